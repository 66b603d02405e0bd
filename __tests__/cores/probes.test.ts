import { Writer } from '../../cores/core';
import { Mark } from '../../cores/probes/shadow';
import { StateKeeper } from '../../cores/state';
import { Bench, EWRAM, IWRAM, ROM } from './gba/bench';
import { DATA, Rig, set } from './ps1/system/rig';

const ENGINES = ['interpreter', 'compiled'] as const;

function runsOf({ probes: { flow }, cpu }, options, play) {
  const runs = [];
  flow.begin(cpu.pc, options);
  play();
  flow.end(cpu.pc);
  flow.runs.drain((run) => runs.push(run));
  return runs;
}

describe.each(ENGINES)('on the %s engine', (engine) => {
  test('runs are counted and timed, in a loop that is skipped and one that is not', () => {
    const rig = new Rig(
      'li t0, 500; a: addu t1, t1, t0; addiu t0, t0, -1; bnez t0, a; nop; li t0, 9000; b: addiu t0, t0, -1; bnez t0, b; nop',
      { engine },
    );
    const { core, labels } = rig;
    const start = core.cycles;
    const runs = runsOf(core, {}, () => rig.runTo());
    // The first turn is part of the run that falls into the loop, and the last of the one that falls out.
    expect(runs).toContainEqual(
      expect.objectContaining({ start: labels.a, end: labels.a + 16, count: 498, cycles: 4 * 498 }),
    );
    expect(runs).toContainEqual(
      expect.objectContaining({ start: labels.b, end: labels.b + 12, count: 8998, cycles: 3 * 8998 }),
    );
    expect(runs.reduce((sum, { cycles }) => sum + cycles, 0)).toBe(core.cycles - start);
  });

  test('an interrupt parts no run', () => {
    const tick = `${set(0x1128, 997)} ${set(0x1124, 0x58)} ${set(0x1074, 0x40)} li t0, 0x401; mtc0 t0, 12`;
    const rig = new Rig(`${tick}; li t0, 2000; a: addu t1, t1, t0; addiu t0, t0, -1; bnez t0, a; nop`, { engine });
    const runs = runsOf(rig.core, {}, () => rig.runTo()).filter(
      ({ start }) => start >= rig.labels.a && start < rig.labels.end,
    );
    expect(rig.get('gp')).toBeGreaterThan(6);
    expect(runs.filter(({ isLeft }) => isLeft)).toMatchObject([{ start: rig.labels.a, count: 1998 }]);
  });

  test('a store sets what was unset in silence, and a new stack frame is unset', () => {
    const rig = new Rig(
      'li t0, 50; a: sb t0, 1(s6); addiu s6, s6, 4; addiu sp, sp, -8; addiu t0, t0, -1; bnez t0, a; sw t0, 0(sp)',
      { engine },
    );
    const { shadow } = rig.core.probes;
    const marksAt = (address) => shadow.marksOf(shadow.offsetOf(address), 4);
    rig.core.probes.sanitizer.start();
    shadow.mark(DATA | 0, 200, Mark.Unset, 0);
    rig.runTo();
    expect(rig.reported('access')).toEqual([]);
    expect([marksAt(DATA + 196), marksAt(rig.get('sp')), marksAt(rig.get('sp') + 4)]).toEqual([
      0x04040004, 0, 0x04040404,
    ]);
    expect(shadow.lowestStack >>> 0).toBe(0x801ff000 - 400);
  });
});

test('the PS1 tells of the very bytes of SWL, of DMA and of the kernel', () => {
  const orderingTable = `${set(0x10f0, 0x08000000)} ${set(0x10e0, DATA + 0x1c)} ${set(0x10e4, 4)} li at, 0x11000002; dma: sw at, 0x10e8(s7)`;
  const memset = 'addiu a0, s6, 0x20; li a1, 7; li a2, 8; li t2, 0xa0; fill: jalr ra, t2; addiu t1, zero, 0x2b';
  const rig = new Rig(`li t0, 0x11223344; part: swl t0, 1(s6); swl t0, 5(s6); ${orderingTable}; ${memset}`, {
    kernel: true,
  });
  const { shadow } = rig.core.probes;
  shadow.isOn = true;
  for (const offset of [1, 6, 0x14, 0x23]) shadow.mark((DATA + offset) | 0, 1, Mark.WatchWrite, 0);
  const { labels } = rig.runTo();
  expect(
    rig.reported('access').map(([address, size, , value, by, pc]) => [+address & 0xff, size, value, by, pc]),
  ).toEqual([
    [0, 2, 0x1122, Writer.Cpu, labels.part],
    [0x14, 4, 0x100010, Writer.Dma, labels.dma],
    [0x23, 1, 7, Writer.Bios, labels.fill],
  ]);
});

test('the GBA tells of the one unit of a DMA that is marked, at each end and through a mirror', () => {
  const seen = [];
  const { gba } = new Bench(undefined, { host: { access: (access) => seen.push(access) } });
  gba.probes.shadow.isOn = true;
  gba.probes.shadow.mark(EWRAM + 0x41, 1, Mark.WatchRead, 0);
  gba.probes.shadow.mark(IWRAM + 0x8000 + 0x82, 1, Mark.WatchWrite, 0);
  gba.poke(EWRAM + 0x40, 32, 5);
  gba.poke(EWRAM + 0x80, 32, 6);
  [EWRAM, IWRAM, 0x84000040].forEach((value, index) => gba.poke(0x040000d4 + 4 * index, 32, value));
  gba.run(5000);
  expect(seen).toMatchObject([
    { address: EWRAM + 0x40, size: 4, isWrite: false, value: 5, by: Writer.Dma, pc: ROM },
    { address: IWRAM + 0x80, size: 4, isWrite: true, value: 6, by: Writer.Dma },
  ]);
});

test('marks are in the states of a machine that keeps them, and in no other', () => {
  const { gba } = new Bench();
  const { shadow } = gba.probes;
  const keeper = new StateKeeper(gba);
  const plain = keeper.save();
  gba.probes.sanitizer.start();
  shadow.mark(IWRAM, 1, Mark.Freed, 0);
  const marked = keeper.save();
  const after = (state) => (keeper.restore(state), [shadow.isKept, shadow.marks[shadow.offsetOf(IWRAM)]]);
  expect([plain, marked].map(after)).toEqual([
    [false, 0],
    [true, Mark.Freed],
  ]);
  expect(plain.pages.length).toBeLessThan(marked.pages.length);
});
