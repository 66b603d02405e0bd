import { Stop, Writer } from '../../../cores/core';
import { StateKeeper } from '../../../cores/state';
import { Bench, bytesOf, EWRAM, FRAME, IWRAM, ROM, SPIN } from './bench';

const COUNT = [0xe2844001 /* add r4, r4, #1 */, 0xe5854000 /* str r4, [r5] */, 0xeafffffc /* b .-8 */];
const ACKNOWLEDGE = [
  0xe2800c02 /* add r0, r0, #0x200 */, 0xe5901000 /* ldr r1, [r0] */, 0xe5801000 /* str r1, [r0] */,
  0xe0866004 /* add r6, r6, r4 */, 0xe12fff1e /* bx lr */,
];

/** Counts in r4, under timer interrupts that add it to r6, and DMA in each horizontal blank. */
function busy(options = {}): Bench {
  const bench = new Bench(COUNT, options).registers({ 5: EWRAM }).write('WAITCNT', 0x4317).write(0x03007ffc, IWRAM);
  ACKNOWLEDGE.forEach((opcode, i) => bench.write(IWRAM + 4 * i, opcode));
  bench
    .write('DMA3SAD', EWRAM)
    .write('DMA3DAD', EWRAM + 4)
    .write('DMA3CNT_L', 40)
    .write('DMA3CNT_H', 0xa760);
  return bench.write('IE', 8).write('IME', 1).write(0x04000100, 0xc0fe33);
}

const outcome = ({ gba }: Bench) => [gba.cycles, gba.cpu.pc, gba.cpu.get(4), gba.cpu.get(6), gba.peek(EWRAM + 4, 32)];

test('a program starts with the stacks and registers that the BIOS leaves', () => {
  const bench = new Bench([
    0xe321f012 /* msr cpsr_c, #0x12 */,
    0xe1a0000d /* mov r0, sp */,
    0xe321f013 /* msr cpsr_c, #0x13 */,
    SPIN,
  ]);
  const { cpu } = bench.gba;
  expect([cpu.pc, cpu.get(13), cpu.get(25)]).toEqual([ROM, 0x03007f00, 0x1f]);
  expect([bench.read('DISPCNT'), bench.read('POSTFLG'), bench.read('SOUNDBIAS')]).toEqual([0x80, 1, 0x200]);
  bench.run(100);
  expect([cpu.get(0), cpu.get(13)]).toEqual([0x03007fa0, 0x03007fe0]);
});

describe.each(['interpreter', 'compiled'])('on the %s engine a run has the same result', (engine) => {
  let expected: number[];
  beforeAll(() => (expected = outcome(busy().frames(2))));

  test('however it is cut', () => {
    const bench = busy({ engine });
    for (let piece = 1; bench.gba.frame < 2; piece = (piece * 7) % 997) bench.gba.run(bench.gba.cycles + piece);
    expect(outcome(bench)).toEqual(expected);
    expect(expected[3]).toBeGreaterThan(0);
  });

  test('while it is watched, drawn and mixed', () => {
    const bench = busy({ engine });
    Object.assign(bench.gba, { drawing: true, mixing: true, observer: { instruction: () => undefined } });
    expect(outcome(bench.frames(2))).toEqual(expected);
  });

  test('from a restored state', () => {
    const bench = busy({ engine }).frames(1);
    const keeper = new StateKeeper(bench.gba);
    const state = keeper.save();
    bench.write('IME', 0).frames(1);
    keeper.restore(state);
    expect(outcome(bench.frames(1))).toEqual(expected);
  });
});

test('a breakpoint stops before its instruction, which the next run executes without asking again', () => {
  const { gba }: Bench = new Bench(COUNT, { host: { breakpoint: () => gba.stop() } }).registers({ 5: EWRAM });
  gba.setBreakpoints([ROM + 4]);
  const stops = [1, 2].map(() => [gba.run(Infinity), gba.cpu.pc, gba.peek(EWRAM, 32)]);
  expect(stops).toEqual([0, 1].map((stored) => [Stop.Asked, ROM + 4, stored]));
});

test('an observer sees each instruction before it runs, and each access after', () => {
  const seen: unknown[] = [];
  const bench = new Bench(COUNT).registers({ 5: EWRAM });
  bench.gba.observer = { instruction: (pc) => seen.push(pc), access: (...access) => seen.push(access) };
  bench.run(19);
  expect(seen).toEqual([ROM, ROM + 4, [EWRAM, 32, true], ROM + 8]);
});

test('writes to registers are reported with who made them', () => {
  const write = jest.fn();
  const bench = new Bench(
    [0xe1c100b0 /* strh r0, [r1] */, 0xef0b0000 /* swi 0xb0000 */, 0xe88400e0 /* stmia r4, {r5-r7} */, SPIN],
    { host: { write } },
  );
  bench.write(EWRAM + 0x10, 0x55).registers({ 0: EWRAM + 0x10, 1: 0x04000010, 2: 1 });
  bench.registers({ 4: 0x040000d4, 5: EWRAM + 0x10, 6: 0x04000010, 7: 0x80000001 }).run(1000);
  expect(write.mock.calls.filter(([address]) => address === 0x04000010)).toEqual([
    [0x04000010, 0x10, 16, Writer.Cpu, ROM, false],
    [0x04000010, 0x55, 16, Writer.Bios, ROM + 4, false],
    [0x04000010, 0x55, 16, Writer.Dma, ROM + 8, false],
  ]);
});

describe('inside the BIOS', () => {
  const FUNCTION = ROM + 8;
  const halted = (host = {}) =>
    new Bench([0xef020000 /* swi 0x20000 */, SPIN, 0xe2800001 /* add r0, r0, #1 */, 0xe12fff1e /* bx lr */], { host })
      .registers({ 2: 22 })
      .run(500).gba;

  test("the caller's registers are kept", () => {
    const caller = halted().cpu.callerRegisters();
    expect([2, 13, 15, 25].map((register) => caller?.[register])).toEqual([22, 0x03007f00, ROM, 0x1f]);
    expect(new Bench().gba.cpu.callerRegisters()).toBeUndefined();
  });

  test('a call can be made, after which the halt goes on', () => {
    const gba = halted({ breakpoint: () => gba.stop() });
    const { cpu } = gba;
    const registers = () => Array.from({ length: 26 }, (_, register) => cpu.get(register));
    const before = registers();
    const context = cpu.enterCall(false);
    cpu.set(0, 41);
    cpu.set(14, cpu.callReturnAddress);
    cpu.jump(FUNCTION);
    expect([gba.run(Infinity), cpu.pc, cpu.get(0)]).toEqual([Stop.Asked, cpu.callReturnAddress, 42]);
    cpu.leaveCall(context);
    gba.run(Infinity);
    expect(registers()).toEqual(before);
  });
});

test('after an exit the CPU does nothing, and frames go on', () => {
  const exit = jest.fn();
  const { gba, crashes } = new Bench([0xef270000 /* swi 0x270000 */, ...COUNT], { host: { exit } })
    .registers({ 0: 3 })
    .frames(2);
  expect([exit.mock.calls, gba.frame, gba.cpu.get(4), crashes]).toEqual([[[3]], 2, 0, []]);
});

describe("the user's own BIOS", () => {
  const bios = new Uint8Array(0x4000);
  bios.set(
    bytesOf([
      0xe3a0f302 /* mov pc, #0x08000000 */, 0x1234, 0xe51f000c /* ldr r0, [pc, #-12] */, 0xe1b0f00e /* movs pc, lr */,
    ]),
  );

  test('starts at power-on, and serves the calls', () => {
    const bench = new Bench([0xef060000 /* swi 0x60000 */, SPIN], { bios });
    const { gba } = bench;
    expect([gba.cpu.pc, gba.cpu.get(25), gba.scanline, gba.peek(0x04000300, 8)]).toEqual([0, 0xd3, 0, 0]);
    bench.frames(1);
    expect([gba.cpu.get(0), Math.round((228 * gba.cycles) / FRAME), bench.crashes]).toEqual([0x1234, 160, []]);
  });

  test('must have 16 KiB', () => {
    expect(() => new Bench([SPIN], { bios: bios.subarray(1) })).toThrow('16384 bytes, not 16383');
  });
});
