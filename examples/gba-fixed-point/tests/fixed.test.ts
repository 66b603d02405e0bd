import * as fc from 'fast-check';
import { boot } from 'jest-rom';
import { fixed } from 'jest-rom/property';
import 'jest-rom/setup';
import { join } from 'node:path';

const game = boot(join(__dirname, '../build/puck.elf'));
const Q8 = fixed({ bits: 16, fraction: 8 });

const roundsTowardZero = (name: string) =>
  fc.property(Q8.arbitrary(), Q8.arbitrary(), (a, b) => {
    expect(game.call(name, a, b)).toBe(Q8.mul(a, b, 'trunc'));
  });

test('fixed_mul rounds toward zero', async () => {
  await Q8.assert(roundsTowardZero('fixed_mul'), { seed: 1 });
});

test('the same property catches the multiply that shifts', async () => {
  const check = async () => await Q8.assert(roundsTowardZero('fixed_mul_by_shift'), { seed: 1 });

  // The least step below zero stays there, so a puck that slides left would never stop.
  await expect(check).rejects.toThrow('Expected: 0 (0)\n  Received: -1 (-0.00390625)');
});

test('fixed_div is exact', async () => {
  const isExact = fc.property(Q8.arbitrary(), Q8.arbitrary(), (a, b) => {
    fc.pre(b !== 0);
    expect(game.call('fixed_div', a, b)).toBe(Q8.div(a, b));
  });

  await Q8.assert(isExact, { seed: 1 });
});

test.each(['LEFT', 'RIGHT'])('friction stops the puck after a push to the %s', (button) => {
  const puck = game.fork().press(button, 20).run(100);
  const atRest = puck.screen().png();

  // A speed of one raw step would move it by a pixel in this time.
  expect(puck.run(300).screen().png()).toEqual(atRest);
  expect(puck).not.toHavePixel(120, 80, '#ffffff');
});
