import { boot } from '../../harness/api';
import { fixture } from '../support/roms';

describe.each(['gba', 'ps1'])('call on the %s', (name) => {
  const start = () => boot(fixture(`functions-${name}.elf`));

  test('start-up code runs first, as far as main', () => {
    expect(start().call('add_base', -1234)).toBe(-234);
  });

  test('stack arguments and 64-bit values', () => {
    expect(start().call('weigh', 1, 10, 100, 1000, 10_000, -100_000)).toBe(1 + 20 + 300 + 4000 + 50_000 - 600_000);
    expect(start().invoke('add_wide', [-1, 2n ** 40n, -(2n ** 50n)]).value64).toBe(2n ** 40n - 2n ** 50n - 1n);
  });

  test('buffers go in and come back', () => {
    const point = Int16Array.of(3, -4);
    start().call('swap', point);
    expect([...point]).toEqual([-4, 3]);
    expect(start().call('sum_bytes', new Uint8Array(20_000).fill(3), 20_000)).toBe(60_000);
    expect(start().call('sum_bytes', 'AB', 3)).toBe(65 + 66);
  });

  test('memory keeps what a call did, and the program goes on unharmed', () => {
    const [game, untouched] = [start().run(3), start().run(6)];
    expect([game.call('accumulate', 5), game.fork().call('accumulate', 1), game.call('accumulate', 2)]).toEqual([
      5, 6, 7,
    ]);
    expect(game.run(3).read32('started')).toBe(untouched.read32('started'));
  });

  test('cycles grow in step with the work', () => {
    const game = start();
    const [, a, b, c] = [100, 100, 200, 300].map(
      (count) => game.invoke('sum_bytes', [new Uint8Array(300), count]).cycles,
    );
    expect(b - a).toBeGreaterThan(400);
    expect((c - b) / (b - a)).toBeCloseTo(1, 1);
  });

  test('a panic, an endless loop and an exit throw', () => {
    const game = start();
    expect(() => game.call('give_up')).toThrow('panicked at src/math.rs:7:5: gave up');
    expect(game.panic).toBeUndefined();
    expect(() => game.call('spin')).toThrow(/cycle budget[^]*at spin \(functions\.c:\d+/);
    expect(game.call('accumulate', 1)).toBe(1);
    expect(() => game.call('leave')).toThrow('exited with code 7');
  });

  test('wrong calls are refused', () => {
    expect(() => start().call('weight')).toThrow('Nearest: weigh');
    expect(() => start().call('total')).toThrow('a variable, not a function');
    expect(() => start().call('add_base', 1.5)).toThrow('Argument 1 must be a whole number');
  });
});

test('ARM code is called in ARM state', () => {
  expect(boot(fixture('functions-gba.elf')).call('in_arm', 5)).toBe(-5);
});

test('swi gives signed registers, and throws where the call would never return', () => {
  const game = boot(fixture('functions-gba.elf'));
  expect(game.swi(6, { r0: -1234, r1: 10 })).toMatchObject({ r0: -123, r1: -4, r3: 123 });
  expect(() => game.swi(6, { r0: 2, r1: 0 })).toThrow(/zero/);
  expect(game.swi(8, { r0: 144 }).r0).toBe(12);
  expect(() => boot(fixture('functions-ps1.elf')).swi(6)).toThrow('not a GBA');
});
