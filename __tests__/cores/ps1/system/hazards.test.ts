import { DATA, Rig, run, set } from './rig';

const [RTPS, RTPT, NCCT, MVMVA_V1, SQR] = [0x180001, 0x280030, 0x118043f, 0x8012, 0x28];

/** Often enough to be cached, and compiled; each round has new values in `s1`. */
const repeated = (body: string) => `li s1, 40; again: ${body}; addiu s1, s1, -1; bnez s1, again; nop`;

describe.each(['interpreter', 'compiled'] as const)('on the %s engine', (engine) => {
  const kinds = (source: string, options = {}) => [...new Set(run(source, { engine, ...options }).faults)];

  test.each([
    ['LZCR straight after LZCS', 'mtc2 s1, 30; mfc2 v0, 31', true],
    ['a store of it one cycle later', 'mtc2 s1, 30; nop; swc2 31, 0(s6)', true],
    ['the same after two nops', 'mtc2 s1, 30; nop; nop; mfc2 v0, 31', false],
    ['a read after a write in a delay slot', 'b over; mtc2 s1, 30; over: mfc2 v0, 31', true],
    ['a read of another register', 'mtc2 s1, 30; mfc2 v0, 1', false],
    ['IR1 two cycles after IRGB', 'mtc2 s1, 28; nop; nop; mfc2 v0, 9', true],
    ['IR3 as soon', 'mtc2 s1, 28; nop; nop; mfc2 v0, 11', false],
    ['a command one cycle after its first input', `ctc2 s1, 7; nop; cop2 ${RTPS}`, true],
    ['the same after two nops', `ctc2 s1, 7; nop; nop; cop2 ${RTPS}`, false],
    ['a command straight after what it reads late', `mtc2 s1, 0; mtc2 s1, 1; cop2 ${RTPS}`, false],
    ['a vector in the order in which it is read', `mtc2 s1, 9; mtc2 s1, 10; mtc2 s1, 11; cop2 ${SQR}`, false],
    ['the same backwards', `mtc2 s1, 11; mtc2 s1, 10; mtc2 s1, 9; cop2 ${SQR}`, true],
    ['a value that the register has already', `ctc2 zero, 7; cop2 ${RTPS}`, false],
    ['MVMVA after the vector that it names', `mtc2 s1, 2; cop2 ${MVMVA_V1}`, true],
    ['MVMVA after another', `mtc2 s1, 0; cop2 ${MVMVA_V1}`, false],
    ['the next colour while NCCT runs', `cop2 ${NCCT}; nop; nop; mtc2 s1, 6`, true],
    ['the same once a result has been read', `cop2 ${NCCT}; mfc2 v0, 22; mtc2 s1, 6`, false],
    ['the next first vertex while RTPT runs', `cop2 ${RTPT}; mtc2 s1, 0`, false],
  ])('GTE: %s', (_, body, isHazard) =>
    expect(kinds(repeated(`${body}; mfc2 v1, 7`))).toEqual(isHazard ? ['gte-hazard'] : []),
  );

  // As the gte/store-delay test of pcsx-redux/nugget recorded.
  test.each([
    ['', 3],
    ['nop;', 4],
    ['nop; nop;', 9],
  ])('SQR after a 3 has replaced a 2, with "%s" between, leaves %i', (gap, square) => {
    const body = `li t0, 2; li t1, 3; mtc2 t0, 9; nop; nop; mtc2 t1, 9; ${gap} cop2 ${SQR}; mfc2 v0, 9`;
    expect(run(repeated(body), { engine }).get('v0')).toBe(square);
  });

  test('a command takes an input that is written before it has read it', () => {
    // With nothing else set up, RTPT's screen X is OFX.
    const screenX = (gap: string) => {
      const body = `lui t0, 7; ctc2 zero, 24; nop; nop; cop2 ${RTPT}; ${gap} ctc2 t0, 24; mfc2 v0, 14`;
      return run(repeated(body), { engine }).get('v0');
    };
    expect([screenX(''), screenX('nop; '.repeat(5))]).toEqual([7, 0]);
  });

  test.each([
    [0, ['gte-hazard']],
    [1, ['gte-hazard']],
    [2, []],
    [3, []],
  ])(
    'in code that runs once, from word %i of a line, a cache miss stands for one nop and never two',
    (word, withOne) => {
      const found = (gap: string) => kinds(`${'nop; '.repeat(word)} mtc2 s6, 30; ${gap} mfc2 v0, 31`);
      expect(['', 'nop;'].map(found)).toEqual([['gte-hazard'], withOne]);
    },
  );

  test('uncached code needs one nop', () => {
    const uncached = 'li t0, there; lui t1, 0x2000; or t0, t0, t1; jr t0; nop; there:';
    const found = (gap: string) => kinds(`${uncached} mtc2 s6, 30; ${gap} mfc2 v0, 31; li t0, end; jr t0; nop`);
    expect(['', 'nop;'].map(found)).toEqual([['gte-hazard'], []]);
  });

  test.each([
    ['the program', 0x80210000, true],
    ["the kernel's memory", 0x80200100, true],
    ['the stack', 0x803ff010, true],
    ["the arguments' place above a stack at the top of RAM", 0x80200004, false],
    ['free memory', 0x80700000, false],
  ])('an access through a mirror onto %s', (_, address, isFault) => {
    for (const access of ['lw t1, 0(t0); li t1, 1', 'sw zero, 0(t0)']) {
      const source = `li t0, ${address}; ${repeated(access)}`;
      expect(kinds(source)).toEqual(isFault ? ['mirrored-access'] : []);
    }
  });

  test('a load through a mirror is no fault where it looks for what was just stored', () => {
    const source = (more: string) => `li t0, 0x1234; sw t0, 0(s6); ${more} lui t1, 0xa030; lw v0, 0(t1)`;
    expect([kinds(source('')), kinds(source('li t0, 0;'))]).toEqual([[], []]);
    expect(kinds(source('li t0, 0; sw zero, 0x4000(s6);'))).toEqual(['mirrored-access']);
  });

  test('a store through a mirror onto what was stored without one', () => {
    const store = (address: number) => `li t0, ${address}; sw t0, 0(t0);`;
    expect(kinds(store(0x80100000) + store(0x80300000))).toEqual(['mirrored-access']);
    expect(kinds(store(0x80100100) + store(0x80700000))).toEqual(['mirrored-access']);
    expect(kinds(store(0x80300000) + store(0x80300000))).toEqual([]);
  });

  test('a stack at the top of 8 MB is no fault', () => {
    expect(kinds(`li sp, 0x807ffff0; ${repeated('addiu sp, sp, -8; sw s1, 0(sp)')}`)).toEqual([]);
  });

  test("DMA and the kernel's calls through a mirror are faults too", () => {
    const clearTable = `${set(0x10f0, 0x08000000)} ${set(0x10e0, 0x200400)} ${set(0x10e4, 4)} ${set(0x10e8, 0x11000002)}`;
    expect(kinds(`${clearTable} ${repeated('nop')}`)).toEqual(['mirrored-access']);
    const upload = `${set(0x1814, 0x04000002)} ${set(0x10f0, 0x800)} ${set(0x10a0, 0x200400)} ${set(0x10a4, 0x10001)}`;
    expect(kinds(`${upload} ${set(0x10a8, 0x01000201)} ${repeated('nop')}`)).toEqual(['mirrored-access']);
    const bzero = 'li a0, 0x8020f000; li a1, 8; li t1, 0x28; li t2, 0xa0; jalr ra, t2; nop';
    expect(kinds(bzero, { kernel: true })).toEqual(['mirrored-access']);
  });
});

test("COP0's trace breakpoint is reported as not emulated", () => {
  expect(run('li t0, 0x10800000; mtc0 t0, 7').faults).toEqual(['unsupported']);
});

const toGpu = (blocks: number, mode: number) =>
  `${set(0x1814, 0x04000002)} ${set(0x10f0, 0x800)} ${set(0x10a0, DATA)} ${set(0x10a4, blocks)} ${set(0x10a8, mode)}`;
const listOf = (words: number) => `li t0, ${words * 2 ** 24 + 0xffffff}; sw t0, 0(s6); ${toGpu(0, 0x01000401)}`;
const toSoundRamsEnd = (halfwords: number) =>
  `li t0, 0xffff; sh t0, 0x1da6(s7); ${'sh t0, 0x1da8(s7); '.repeat(halfwords)} li t0, 0x8010; sh t0, 0x1daa(s7);`;
const kernelCall = (number: number) => `li t1, ${number}; li t2, 0xa0; jalr ra, t2; nop;`;

test('DMA that is forced on the GPU is a fault only while its direction is off', () => {
  const forced = toGpu(4, 0x11000001);
  expect([run(forced).faults, run(forced.replace(`${0x04000002}`, `${0x04000000}`)).faults]).toEqual([[], ['bad-dma']]);
});

test.each([
  ['DMA blocks of 16 words', toGpu(0x10010, 0x01000201), false],
  ['DMA blocks of 32 words', toGpu(0x10020, 0x01000201), true],
  ['a packet of 16 words', listOf(16), false],
  ['a packet of 17 words', listOf(17), true],
  ['an upload to the end of sound RAM', toSoundRamsEnd(4), false],
  ['an upload past it', toSoundRamsEnd(5), true],
  ['rand', kernelCall(0x2f), true],
  ['rand after srand', kernelCall(0x30) + kernelCall(0x2f), false],
])('whether %s is unportable', (_, source, warns) => {
  const rig = new Rig(`${source} ${repeated('nop')}`, { kernel: true });
  rig.core.findsWarnings = true;
  expect(rig.runTo().faults).toEqual(warns ? ['unportable'] : []);
});
