import { Stop } from '../../../../cores/core';
import { Ps1 } from '../../../../cores/ps1/ps1';
import { StateKeeper } from '../../../../cores/state';
import { CODE, DATA, Rig, run, set } from './rig';

const COUNT =
  'li s0, 2000; loop: lw t0, 0(s6); nop; here: addiu t0, t0, 1; sw t0, 0(s6); bnez s0, loop; addiu s0, s0, -1';

test('a BIOS of the wrong size is refused', () => {
  const options = { host: {} as never, engine: 'interpreter', bios: new Uint8Array(0x4000) } as const;
  expect(() => new Ps1({}, options)).toThrow('a PlayStation BIOS has 524288 bytes, not 16384');
});

test("a user's BIOS runs from reset, and the executable takes the place of its shell", () => {
  const rig = new Rig('first: nop');
  expect([rig.core.cpu.pc, rig.core.peek(CODE, 32)]).toEqual([0xbfc00000, 0]);
  expect([rig.runTo('first').get('k0'), rig.get('sp')]).toEqual([0x80030000, 0x801ff000]);
});

test("what a program prints through a user's BIOS reaches the log", () => {
  const call = (vector: number, number: number): string =>
    `li t1, ${number}; li t2, ${vector}; jalr ra, t2; addiu a0, a0, 1;`;
  const returns = 'li t0, 0x03e00008; sw t0, 0xb0(zero); sw zero, 0xb4(zero);';
  expect(run(returns + call(0xb0, 0x3d) + call(0xb0, 0x3c) + call(0x800000b0, 0x3d)).reported('print')).toEqual([
    [1],
    [3],
  ]);
});

test('peeking and poking take no time and report nothing', () => {
  const { core, reports } = run('');
  const { cycles } = core;
  core.poke(0x1f801074, 16, 0x123);
  core.poke(0, 8, 0x45);
  core.poke(0x40000000, 32, 1);
  expect([core.peek(0xbf801074, 32), core.peek(0xa0000000, 8), core.peek(0x40000000, 32)]).toEqual([0x123, 0x45, 0]);
  expect([core.cycles, reports]).toEqual([cycles, []]);
});

test('an observer sees each instruction and access', () => {
  const rig = new Rig('first: sb t0, 1(s6); lw t0, 0(s6)', { engine: 'compiled' }).runTo('first');
  const seen: unknown[] = [];
  rig.core.observer = {
    instruction: (pc) => seen.push(pc - rig.labels.first),
    access: (...access) => seen.push(access),
  };
  rig.runTo();
  expect(seen).toEqual([[DATA + 1, 8, true], 4, [DATA, 32, false], 8]);
});

describe.each(['interpreter', 'compiled'] as const)('on the %s engine', (engine) => {
  test('a breakpoint is told of once each time, also when it is set in hot code', () => {
    const rig = new Rig(COUNT, { engine });
    rig.core.run(20_000);
    rig.runTo('loop');
    const passed = rig.core.peek(DATA, 32);
    let hits = 0;
    rig.onBreakpoint = () => ++hits % 100 === 0 && rig.core.stop();
    rig.core.setBreakpoints([rig.labels.here]);
    while (rig.core.run(100_000) !== Stop.Limit);
    expect(rig.core.peek(DATA, 32)).toBe(2001);
    expect(hits).toBe(2001 - passed);
  });

  test('a restored state runs on the same', () => {
    const { core } = new Rig(set(0x1124, 0) + COUNT, { engine });
    const keeper = new StateKeeper(core);
    core.run(10_001);
    const state = keeper.save();
    const finish = (): number[] => (core.run(30_000), [core.cycles, core.peek(DATA, 32), core.peek(0x1f801120, 16)]);
    const first = finish();
    keeper.restore(state);
    expect(finish()).toEqual(first);
  });

  test('a call from a delay slot leaves the CPU as it was', () => {
    const rig = new Rig('b end; slot: addiu v0, v0, 1; addiu v0, v0, 2; twice: jr ra; addu v0, a0, a0', { engine });
    const { cpu } = rig.runTo('slot').core;
    const context = cpu.enterCall(false);
    cpu.set(4, 21);
    cpu.set(31, cpu.callReturnAddress);
    cpu.jump(rig.labels.twice);
    expect([rig.core.run(Infinity), cpu.pc, cpu.get(2)]).toEqual([Stop.Asked, cpu.callReturnAddress, 42]);
    cpu.leaveCall(context);
    expect([rig.runTo().get('v0'), rig.get('a0')]).toEqual([1, 0]);
  });
});
