import { Mark } from '../../../../cores/gba/compiler/profile';
import { StateKeeper } from '../../../../cores/state';
import { Pair } from './pair';
import { IWRAM, ROM, wordsOf } from './scenario';

const FRAME = 280_896;
const CODE = IWRAM + 0x1000;

function inRam(code: number[], registers: Record<number, number> = {}): Pair {
  const pair = new Pair({ segments: [{ address: CODE, bytes: wordsOf(code) }], entry: CODE }, { first: 0 });
  for (const [register, value] of Object.entries(registers)) pair.both(({ cpu }) => cpu.set(Number(register), value));
  return pair;
}

function runFrames(pair: Pair, frames: number): number {
  return pair.interpretedShare(() => {
    for (let frame = 0; frame < frames; frame++) pair.run(FRAME);
  });
}

const COUNT = [
  0xe2800001, // add r0, r0, #1
  0xe0811000, // add r1, r1, r0
  0xe0222001, // eor r2, r2, r1
  0xeafffffb, // b   the top
];
const ADD_TWO = 0xe2800002;

describe('compiled code', () => {
  test('takes over from the interpreter, and keeps its time', () => {
    const pair = inRam(COUNT);
    expect(runFrames(pair, 3)).toBeLessThan(0.02);
    // From IWRAM, three instructions of one cycle and a branch of three.
    const { cycles, cpu } = pair.compiled.gba;
    expect(cpu.get(0)).toBe(Math.ceil(cycles / 6));
  });

  test('runs from the cartridge with the prefetcher on', () => {
    const rom = new Uint8Array(0x200);
    // muls r0, r1; ldr r2, [r3]; adds r1, #77; adds r0, #1; b the top
    rom.set(new Uint8Array(Uint16Array.of(0x4348, 0x681a, 0x314d, 0x3001, 0xe7fa).buffer), 0x100);
    const pair = new Pair({ rom, segments: [], entry: ROM + 0x101 }, { first: 0 });
    pair.both((gba) => gba.poke(0x04000204, 16, 0x4317));
    pair.both(({ cpu }) => cpu.set(3, 0x02000000));
    expect(runFrames(pair, 3)).toBeLessThan(0.1);
  });

  test('is dropped when a debugger or DMA overwrites it', () => {
    const pair = inRam(COUNT);
    runFrames(pair, 1);
    pair.both((gba) => gba.poke(CODE, 32, ADD_TWO));
    runFrames(pair, 1);
    pair.both((gba) => {
      gba.poke(IWRAM, 32, 0xe2800003);
      gba.poke(0x040000d4, 32, IWRAM);
      gba.poke(0x040000d8, 32, CODE);
      gba.poke(0x040000dc, 32, 0x84000001);
    });
    runFrames(pair, 1);
    expect(pair.compiled.gba.peek(CODE, 32)).toBe(0xe2800003);
  });

  test('is dropped when a restored state holds other code', () => {
    const pair = inRam(COUNT);
    const keepers = [pair.reference, pair.compiled].map(({ gba }) => new StateKeeper(gba));
    const first = keepers.map((keeper) => keeper.save());
    pair.both((gba) => gba.poke(CODE, 32, ADD_TWO));
    runFrames(pair, 1);
    const second = keepers.map((keeper) => keeper.save());
    for (const states of [first, second, first]) {
      keepers.forEach((keeper, index) => keeper.restore(states[index]));
      expect(runFrames(pair, 2)).toBeLessThan(0.05);
    }
  });

  test.each([
    ['already fetched', 4],
    ['not yet fetched', 12],
  ])('sees a store to an instruction that is %s as the pipeline would', (_, offset) => {
    const code = [
      0xe5843000, // str r3, [r4]
      0xe2800001, // add r0, r0, #1
      0xe2233003, // eor r3, r3, #3
      0xe2800001, // add r0, r0, #1
      0xeafffffa, // b   the top
    ];
    const pair = inRam(code, { 3: ADD_TWO, 4: CODE + offset });
    runFrames(pair, 2);
    pair.expectSameMemory();
  });

  test('stops at a breakpoint that is set later', () => {
    const pair = inRam(COUNT);
    runFrames(pair, 1);
    pair.both((gba) => gba.setBreakpoints([CODE + 8]));
    pair.run(6 * 1000);
    expect(pair.compiled.reports.filter(([name]) => name === 'breakpoint')).toHaveLength(1000);
  });

  test('is made again for a pointer that moves to other memory', () => {
    const pair = inRam([0xe5930000, ...COUNT.slice(0, 3), 0xeafffffa], { 3: IWRAM }); // ldr r0, [r3]
    runFrames(pair, 1);
    pair.both(({ cpu }) => cpu.set(3, 0x02000000));
    runFrames(pair, 1);
    expect(runFrames(pair, 1)).toBeLessThan(0.01);
  });

  test('pushes the program counter as twelve bytes past the instruction', () => {
    const pair = inRam([0xe8838001, ...COUNT.slice(0, 3), 0xeafffffa], { 3: IWRAM }); // stmia r3, {r0, pc}
    expect(runFrames(pair, 2)).toBeLessThan(0.1);
    expect(pair.compiled.gba.peek(IWRAM + 4, 32)).toBe(CODE + 12);
  });

  describe('that calls another unit', () => {
    /** Units are dealt 32 blocks each by address, so a chain of branches puts what follows it into another. */
    const CHAIN = Array(40).fill(0xeaffffff);
    const BACK_TO_TOP = 0xeafffffd - CHAIN.length;
    const CALL_PAST_CHAIN = 0xeb000000 + CHAIN.length;

    test('comes back in the same time, and sees the function overwritten', () => {
      const pair = inRam([CALL_PAST_CHAIN, ...CHAIN, BACK_TO_TOP, COUNT[0], 0xe12fff1e]); // bx lr
      expect(runFrames(pair, 2)).toBeLessThan(0.1);
      pair.both((gba) => gba.poke(CODE + 4 * (CHAIN.length + 2), 32, ADD_TWO));
      runFrames(pair, 1);
    });

    test('need never come back', () => {
      const callTop = 0xebfffffb - CHAIN.length;
      const pair = inRam([CALL_PAST_CHAIN, ...CHAIN, BACK_TO_TOP, COUNT[0], callTop, ...CHAIN], { 0: 0 });
      // The chain is run once, so that it is compiled along with the calls.
      pair.both((gba) => gba.poke(CODE, 32, 0xe1a00000));
      runFrames(pair, 1);
      pair.both((gba) => gba.poke(CODE, 32, CALL_PAST_CHAIN));
      runFrames(pair, 2);
      expect(pair.compiled.gba.cpu.get(0)).toBeGreaterThan(70_000);
    });
  });

  test('reports the stack growing past its limit', () => {
    const pair = inRam([0xe92d0001, ...COUNT.slice(0, 3), 0xeafffffa]); // push {r0}
    pair.both((gba) => (gba.stackLimit = IWRAM + 0x3000));
    pair.run(45_000);
    pair.run(5000);
    const { gba } = pair.compiled;
    expect([gba.cpu.get(13) < gba.stackLimit, gba.board.faults.count]).toEqual([true, 1]);
  });
});

describe('a polling loop', () => {
  const IO = 0x04000000;
  /** Waits until the halfword at r3 equals r4, and then until it does not; r1 counts. */
  const poll = (load = 0xe1d300b0, extra = 0xe1a02002): number[] => [
    ...[load, extra, 0xe1500004, 0x1afffffb], // ldrh r0, [r3]; cmp r0, r4; bne
    ...[load, extra, 0xe1500004, 0x0afffffb], // beq
    ...[0xe2811001, 0xe5851000, 0xeafffff4], // add r1, r1, #1; str r1, [r5]; b the top
  ];
  const REPORT = IO + 0x10;

  test.each([
    ['VCOUNT', IO + 6, 100],
    ['DISPSTAT', IO + 4, 2],
  ])('on %s is skipped to the cycle', (_, address, value) => {
    const pair = inRam(poll(), { 3: address, 4: value, 5: REPORT });
    expect(runFrames(pair, 4)).toBeLessThan(0.15);
    expect(pair.compiled.gba.cpu.get(1)).toBeGreaterThanOrEqual(3);
  });

  test('that is first found idle in its middle comes to skip its own turns all the same', () => {
    const pair = inRam(poll(undefined, 0xe1a02000), { 3: IO + 6, 4: 100, 5: REPORT }); // mov r2, r0
    // As where an interrupt has often returned.
    pair.compiled.gba.board.engine?.profile.mark(CODE + 8, Mark.StartsBlock);
    pair.both(({ cpu }) => cpu.jump(CODE + 4));
    runFrames(pair, 2);
    // A proof on each line would take 1.4%.
    expect(runFrames(pair, 2)).toBeLessThan(0.008);
  });

  test('on the buttons is skipped until they change', () => {
    const pair = inRam(poll(), { 3: IO + 0x130, 4: 0x3fe, 5: REPORT });
    for (const pressed of [0, 1, 0]) {
      pair.both((gba) => gba.setButtons(0, pressed));
      expect(runFrames(pair, 1)).toBeLessThan(0.01);
    }
    expect(pair.compiled.gba.cpu.get(1)).toBe(1);
  });

  test('on a timer is not skipped past the value that it waits for', () => {
    const pair = inRam(poll(), { 3: IO + 0x100, 4: 0xff80, 5: REPORT });
    pair.both((gba) => gba.poke(IO + 0x100, 32, 0x0081ff00));
    runFrames(pair, 2);
    expect(pair.compiled.gba.cpu.get(1)).toBeGreaterThan(10);
  });

  test.each([
    ['counts in a register', poll(undefined, 0xe2822001)], // add r2, r2, #1
    ['writes to a register', poll(undefined, 0xe5852000)], // str r2, [r5]
    ['faults', poll(undefined, 0xe5962001)], // ldr r2, [r6, #1]
    ['counts in memory', [0xe5962000, 0xe2822001, 0xe5862000, 0xe3a02000, 0xeafffffa]],
  ])('that %s is not skipped', (_, code) => {
    const pair = inRam(code, { 3: IO + 6, 4: 130, 5: REPORT, 6: IWRAM });
    pair.run(20_000);
    pair.expectSameMemory();
  });
});
