import { load } from './support';

describe.each(['gcc', 'clang'])('C++ by %s', (compiler) => {
  const start = () => load(`names-${compiler}`).run(2);

  test('an index on a pointer to an array counts rows', () => {
    const game = start();
    expect([game.variable('rows[1]'), game.variable('rows[1][2]')]).toEqual([[4, 5, 6], 6]);
  });

  test("a pointer to a base gives the base's member, and the whole object has both", () => {
    const game = start();
    expect(['actor->speed', 'whole->speed', 'boss.Body::health'].map((path) => game.variable(path))).toEqual([
      4, 60, 2,
    ]);
    expect(game.variable('*actor')).toEqual({
      x: 1,
      id: 3,
      health: 50,
      speed: 60,
      'Body::health': 2,
      'Actor::speed': 4,
    });
  });

  test('a cast between a class and its base moves the pointer, unless it reinterprets', () => {
    const game = start();
    expect(game.variable('((Tag *)whole)->id')).toBe(3);
    expect(game.variable('(Tag)boss')).toEqual({ id: 3 });
    expect(game.variable('static_cast<Boss<unsigned short> *>(tag)->health')).toBe(50);
    expect(game.variable('reinterpret_cast<Tag *>(whole)')).toBe(game.addressOf('boss'));
  });

  test('an inline namespace may be left out', () => {
    expect(start().variable('game::lives')).toBe(3);
  });

  test("a method's static variable goes by its class's name too", () => {
    expect(start().variable('Boss::rest::naps')).toBe(7);
  });

  test('each call counts of a function that is left by longjmp', () => {
    const game = start();
    const leave = game.spyOn('leave');
    game.run(3);
    expect(leave).toHaveBeenCalledTimes(3);
  });

  test('a spy has the arguments of an operator, and the calls of one overload', () => {
    const game = start();
    const spies = ['Boss::operator()', 'hurt(int)', 'hurt(short)'].map((name) => game.spyOn(name));
    game.run(1);
    expect(spies.map((spy) => spy.mock.calls)).toEqual([[[1]], [[1]], [[2]]]);
  });

  test('an overload that was inlined still makes its name ambiguous', () => {
    expect(() => start().spyOn('heal')).toThrow(/several functions[^]*heal\(int\)/);
  });

  test('a dropped parameter does not shift the others', () => {
    const game = start();
    const drops = game.spyOn('drops');
    game.run(1);
    expect(drops.mock.calls[0][1]).toBe(2);
    expect(() => game.call('drops', 1, 2, [3])).toThrow('the optimiser changed its parameters');
  });
});

test('LLVM passes nothing in a parameter that is not used', () => {
  const game = load('names-clang').run(2);
  const ignores = game.spyOn('ignores');
  game.run(1);
  expect(() => ignores.mock.calls[0][1]).toThrow('optimised it away');
});

describe('Rust', () => {
  test('Option and Result go into and out of calls, spies and mocks', () => {
    const game = load('heap-gba').runTo('World::step');
    expect(game.call('read_file', 'None')).toEqual({ Err: 'Missing' });
    const read = game.spyOn('read_file');
    game.runTo('World::step');
    expect([read.mock.calls, read.mock.results[0].value]).toEqual([[[{ Some: 7 }]], { Ok: 7 }]);
    read.mockReturnValue({ Err: 'Broken' });
    expect(game.runTo('World::step').variable('LOADED')).toEqual({ Err: 'Broken' });
  });

  test('a function that was changed to take what its reference leads to is not called', () => {
    expect(() => load('heap-gba').call('total', 1, [2, 3])).toThrow('the optimiser changed its parameters');
  });

  test('an extern "C" function with a mangled name is called as C would', () => {
    expect(load('heap-gba').call('slide', [10, 20], 3)).toEqual([13, 17]);
  });
});
