import { Rig, run, set } from './rig';

const ADD_TEN = 0x2442000a;
const ROUTINE = 'b end; nop; .align 16; routine: addiu v0, v0, 1; jr ra; nop';
const PATCH = `li t0, routine; li t1, ${ADD_TEN}; sw t1, 0(t0)`;
const CALL = 'jal routine; nop';

/** Runs some code uncached with the cache isolated, and CACHE_CTRL as given. */
const isolated = (control: number, body: string): string => `
  li t0, uncached; lui t1, 0x2000; or t0, t0, t1; jalr s0, t0; nop; b back; nop
  uncached: lui t3, 0xfffe; li t0, ${control}; sw t0, 0x130(t3); lui t0, 1; mtc0 t0, 12; ${body}
  mtc0 zero, 12; li t0, 0x1e988; sw t0, 0x130(t3); jr s0; nop; back:`;

const FLUSH = isolated(0x804, 'li t0, 0xff0; next: sw zero, 0(t0); bnez t0, next; addiu t0, t0, -16');

describe.each(['interpreter', 'compiled'] as const)('on the %s engine', (engine) => {
  test('code that is overwritten runs on from the cache, which is a fault', () => {
    const rig = run(`${CALL}; ${PATCH}; ${CALL}; ${ROUTINE}`, { engine });
    expect(rig.get('v0')).toBe(2);
    expect(rig.reported('fault')).toEqual([['stale-instruction-cache', rig.labels.routine, rig.labels.routine]]);
  });

  test('the usual flush brings the new code, and writes nothing to RAM', () => {
    const rig = run(`${CALL}; ${PATCH}; ${FLUSH} ${CALL}; ${ROUTINE}`, { engine });
    expect([rig.get('v0'), rig.faults]).toEqual([11, []]);
    expect(rig.core.peek(0x80, 32)).not.toBe(0);
  });

  test('a poke takes effect at once', () => {
    const rig = new Rig(`li s0, 3000; loop: ${CALL}; bnez s0, loop; addiu s0, s0, -1; half: ${CALL}; ${ROUTINE}`, {
      engine,
    });
    rig.runTo('half').core.poke(rig.labels.routine, 32, ADD_TEN);
    expect([rig.runTo().get('v0'), rig.faults]).toEqual([3011, []]);
  });
});

test('code that was never fetched, or is fetched uncached, needs no flush', () => {
  expect(run(`${PATCH}; ${CALL}; ${ROUTINE}`).get('v0')).toBe(10);
  const rig = run(`${CALL}; ${PATCH}; lui t1, 0x2000; or t0, t0, t1; jalr ra, t0; nop; ${ROUTINE}`);
  expect([rig.get('v0'), rig.faults]).toEqual([11, []]);
});

test('writing the same code again is no fault', () => {
  expect(run(`${CALL}; li t0, routine; lw t1, 0(t0); nop; sw t1, 0(t0); ${CALL}; ${ROUTINE}`).faults).toEqual([]);
});

test('DMA goes past the cache too', () => {
  const clear = `${set(0x10f0, 0x08000000)} ${set(0x10e0, 'routine')} ${set(0x10e4, 1)} ${set(0x10e8, 0x11000002)}`;
  const rig = run(`${CALL}; ${clear} nop; nop; nop; nop; lw t0, 0x10e8(s7); ${CALL}; ${ROUTINE}`);
  expect([rig.get('v0'), rig.faults]).toEqual([2, ['stale-instruction-cache']]);
});

test('an isolated load in tag mode gives the valid bits, and whether the tag matches', () => {
  const source = `jal entry; nop; ${isolated(0x804, 'li t0, entry; lw v1, 0(t0); nop')} b end; nop; .align 0x400; nop; nop; entry: jr ra; nop`;
  expect(run(source).get('v1') & 0x1f).toBe(0b11100);
});

test('as a data cache, the scratchpad takes a copy of each word loaded', () => {
  const control = (value: number): string => `lui t3, 0xfffe; li t0, ${value}; sw t0, 0x130(t3);`;
  const rig = run(`sw s6, 0x408(s6); ${control(0x1e980)} lb t1, 0x409(s6); ${control(0x1e988)} lw v0, 8(s7)`);
  expect(rig.get('v0')).toBe(0x80100000);
});
