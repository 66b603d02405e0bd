import { run, set } from './rig';

const [RTPS, RTPT, NCCT, MVMVA_V1] = [0x180001, 0x280030, 0x118043f, 0x8012];

/** Often enough to be cached, and compiled; each round has new values in `s1`. */
const repeated = (body: string) => `li s1, 40; again: ${body}; addiu s1, s1, -1; bnez s1, again; nop`;

describe.each(['interpreter', 'compiled'] as const)('on the %s engine', (engine) => {
  const kinds = (source: string, options = {}) => [...new Set(run(source, { engine, ...options }).faults)];

  test.each([
    ['LZCR straight after LZCS', 'mtc2 s1, 30; mfc2 v0, 31', true],
    ['a store of it one cycle later', 'mtc2 s1, 30; nop; swc2 31, 0(s6)', true],
    ['the same after two nops', 'mtc2 s1, 30; nop; nop; mfc2 v0, 31', false],
    ['a read of another register', 'mtc2 s1, 30; mfc2 v0, 1', false],
    ['a command straight after its input', `mtc2 s1, 1; cop2 ${RTPS}`, true],
    ['the same after a nop', `mtc2 s1, 1; nop; cop2 ${RTPS}`, false],
    ['a command after what it does not read', `mtc2 s1, 3; cop2 ${RTPS}`, false],
    ['MVMVA after the vector that it names', `mtc2 s1, 3; cop2 ${MVMVA_V1}`, true],
    ['the next colour while NCCT runs', `cop2 ${NCCT}; nop; nop; mtc2 s1, 6`, true],
    ['the same once a result has been read', `cop2 ${NCCT}; mfc2 v0, 22; mtc2 s1, 6`, false],
    ['the next first vertex while RTPT runs', `cop2 ${RTPT}; mtc2 s1, 0`, false],
  ])('GTE: %s', (_, body, isHazard) => expect(kinds(repeated(body))).toEqual(isHazard ? ['gte-hazard'] : []));

  test.each([
    ['the program', 0x80210000, true],
    ["the kernel's memory", 0x80200100, true],
    ['the stack', 0x803ff010, true],
    ["the arguments' place above a stack at the top of RAM", 0x80200004, false],
    ['free memory', 0x80700000, false],
  ])('a store through a mirror onto %s', (_, address, isFault) => {
    const source = `li t0, ${address}; lw t1, 0(t0); ${repeated('sw t1, 0(t0)')}`;
    expect(kinds(source)).toEqual(isFault ? ['mirrored-access'] : []);
  });

  test('a stack at the top of 8 MB is no fault', () => {
    expect(kinds(`li sp, 0x807ffff0; ${repeated('addiu sp, sp, -8; sw s1, 0(sp)')}`)).toEqual([]);
  });

  test("DMA and the kernel's calls through a mirror are faults too", () => {
    const clearTable = `${set(0x10f0, 0x08000000)} ${set(0x10e0, 0x200400)} ${set(0x10e4, 4)} ${set(0x10e8, 0x11000002)}`;
    expect(kinds(`${clearTable} ${repeated('nop')}`)).toEqual(['mirrored-access']);
    const bzero = 'li a0, 0x8020f000; li a1, 8; li t1, 0x28; li t2, 0xa0; jalr ra, t2; nop';
    expect(kinds(bzero, { kernel: true })).toEqual(['mirrored-access']);
  });
});

test("COP0's trace breakpoint is reported as not emulated", () => {
  expect(run('li t0, 0x10800000; mtc0 t0, 7').faults).toEqual(['unsupported']);
});
