import { BUILDS, game, load } from './support';

describe.each(BUILDS)('%s', (build) => {
  test.each([
    ['after', ['TITLE'], 'PLAYING'],
    ['is_over', ['OVER'], true],
    ['invert', [1], 0xfffffffe],
    ['negate', [5], -5n],
    ['same', [-1.5], -1.5],
    ['flip', [{ x: 1, y: -2 }], { x: -2, y: 1 }],
    ['widen', [{ low: 1, high: 2, count: 3 }, 10], { low: -9, high: 12, count: 4 }],
  ])('%s has its types', (name, args, result) => {
    expect(game(build).call(name, ...args)).toEqual(result);
  });

  test('arguments on the stack, and an object behind a pointer', () => {
    const machine = game(build);
    expect(machine.call('hurt', 'OVER', -1, { x: 30, y: 0 }, 400, 5000)).toBeUndefined();
    expect([machine.variable('total'), machine.variable('player.score')]).toEqual([5432, 101]);
    const point = { x: 1, y: 2 };
    machine.call('nudge', point);
    expect(point).toEqual({ x: 2, y: 2 });
  });

  test('wrong arguments are refused', () => {
    expect(() => game(build).call('widen', 1)).toThrow('widen takes 2 arguments (range, by), not 1');
    expect(() => game(build).call('after', 'TITEL')).toThrow('Argument 1: Unknown enumerator "TITEL". Nearest: TITLE');
    expect(() => game(build).call('flip', { x: 1 })).toThrow('y is missing');
  });

  test('a call that waits for an interrupt says how to let it in', () => {
    expect(() => game(build).invoke('await_tick', [], { maxCycles: 10_000 })).toThrow('{ interrupts: true }');
  });
});

test('C++: fixed point, overloads, and objects that stay in memory', () => {
  const machine = load('objects-gba').run(1);
  expect([machine.call('half', -2.5), machine.call('pick(int)', 3)]).toEqual([-1.25, 3]);
  expect([machine.call('next', { count: 4 }), machine.call('pair', -1)]).toEqual([{ count: 5 }, [-1, 0]]);
});

test('Rust: slices and pairs', () => {
  expect(load('heap-gba').run(1).call('split', [1, 2, 9], [4, -1])).toEqual([7, -10]);
});
