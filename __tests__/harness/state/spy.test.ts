import { reproduce } from '../../../harness/replays/reproduce';
import { ask, sessionOf, started } from '../../support/diagnostics';
import { BUILDS, game, load } from './support';

const steps = (machine, count) => {
  for (let step = 0; step < count; step++) machine.runTo('update');
  return machine;
};

describe.each(BUILDS)('%s', (build) => {
  test("Jest's matchers see typed arguments and results, and watching changes no cycle", () => {
    const machine = game(build);
    const plain = machine.fork();
    const [hurt, roll, drain, handler] = ['hurt', 'roll', 'drain', 'handler'].map((name) => machine.spyOn(name));
    expect(hurt).not.toHaveBeenCalled();
    steps(machine, 8);
    expect(hurt).toHaveBeenCalledTimes(2);
    expect(hurt).toHaveBeenLastCalledWith('PLAYING', -2, { x: 50, y: 20 }, -(2n ** 40n), 60_000);
    expect(roll).toHaveReturnedTimes(8);
    expect(roll).toHaveReturnedWith(5);
    expect(drain).toHaveBeenCalledTimes(8);
    expect(handler).toHaveReturnedTimes(8);
    expect(machine.run(60).cycles).toBe(plain.run(machine.frame - plain.frame).cycles);
  });

  test('recursion, and a result in memory', () => {
    const machine = game(build);
    const [depth, widen] = [machine.spyOn('depth'), machine.spyOn('widen')];
    machine.call('depth', 3);
    expect(depth.mock.calls).toEqual([[3], [2], [1], [0]]);
    expect(depth.mock.results.map(({ value }) => value)).toEqual([7, 3, 1, 0]);
    widen.mockReturnValueOnce({ low: 1, high: 2, count: 3 });
    expect(machine.call('widen', { low: 0, high: 0, count: 0 }, 5)).toEqual({ low: 1, high: 2, count: 3 });
    machine.call('widen', { low: 0, high: 0, count: 0 }, 5);
    expect(widen).toHaveLastReturnedWith({ low: -5, high: 5, count: 1 });
  });

  test('a mock replaces the function until it is restored', () => {
    const machine = game(build);
    const roll = machine.spyOn('roll').mockReturnValue(100).mockReturnValueOnce(-1);
    expect(steps(machine, 3).variable('main::hero.x')).toBe(10 - 1 + 200);
    expect(roll).toHaveNthReturnedWith(1, -1);
    roll.mockRestore();
    expect(steps(machine, 1).variable('main::hero.x')).toBe(209 + 5);
  });

  test('replays and forks reproduce a mock, and what it wrote, without calling it again', () => {
    const machine = game(build);
    const implementation = jest.fn((into) => (machine.write8(into, 42), 1));
    machine.spyOn('load').mockImplementation(implementation);
    const roll = machine.spyOn('roll').mockReturnValue(1).mockReturnValueOnce(7);
    machine.call('roll', 6);
    machine.runTo('roll').run(3).set('player.score', 9).runTo('load');
    const fork = machine.run(2).fork();
    const calls = [implementation.mock.calls.length, roll.mock.calls.length];
    const again = sessionOf(machine).replay(() => undefined);
    const read = (session) =>
      ['loaded', 'main::hero', 'player'].map((path) => session.program.symbols.variables().read(session, path));
    expect(read(again)).toEqual(read(sessionOf(machine)));
    expect([again.core.cycles, read(again)[0], implementation.mock.calls.length]).toEqual([
      machine.cycles,
      42,
      calls[0],
    ]);
    expect([fork.call('roll', 6), roll.mock.calls.length]).toEqual([1, calls[1]]);
    expect(reproduce(sessionOf(machine))).toMatchObject({
      isWhole: false,
      text: expect.stringContaining('mocked roll'),
    });
  });

  test('what a mock throws comes out of the run', () => {
    const machine = game(build);
    const roll = machine.spyOn('roll').mockReturnValueOnce('six');
    expect(() => machine.run(1)).toThrow("Cannot return 'six' from roll");
    roll.mockImplementationOnce(() => machine.run(1));
    expect(() => machine.run(2)).toThrow('but not run it');
    expect(sessionOf(machine).replay(() => undefined).core.cycles).toBe(machine.cycles);
  });

  test('a function whose calls cannot all be seen is refused', () => {
    expect(() => game(build).spyOn('tally')).toThrow('Cannot spy on tally: the compiler inlined it into update');
    expect(() => game(build).spyOn('rol')).toThrow('Nearest: roll');
    expect(() => game(build).spyOn('total')).toThrow('a variable, not a function');
  });
});

test('C++: `this` is the context, and a reference is its value', () => {
  const machine = load('objects-gba').run(1);
  const hit = machine.spyOn('Level::hit');
  machine.run(1);
  expect(hit.mock).toMatchObject({ calls: [[0.5]], contexts: [machine.addressOf('*main::scene')] });
  expect(() => machine.spyOn('pick')).toThrow('pick(bool)');
});

test('Rust', () => {
  const machine = load('heap-gba').runTo('World::step');
  const step = machine.spyOn('World::step');
  machine.runTo('World::step').runTo('World::step');
  expect(step).toHaveBeenCalledWith(machine.addressOf('main::world'), 3);
  expect(step.mock.results).toEqual([
    { type: 'return', value: true },
    { type: 'incomplete', value: undefined },
  ]);
});

test.each(['gba', 'ps1'])('%s: another overlay at the same address is not the function', (console) => {
  const machine = started(`lines/overlays-${console}.elf`);
  const [town, cave] = [machine.spyOn('enter_town').mockImplementation(), machine.spyOn('enter_cave')];
  [2, 3, 2].forEach((request) => ask(machine, request));
  expect([town.mock.calls, cave.mock.calls, machine.panic]).toEqual([[[1]], [[0], [0]], undefined]);
});
