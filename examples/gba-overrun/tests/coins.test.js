const { join } = require('node:path');
const { boot } = require('jest-rom');
require('jest-rom/setup');

const ROM = join(__dirname, '../build/coins.gba');

function withCoins(count) {
  const game = boot(ROM, { sanitize: true }).run(2);
  for (let coin = 0; coin < count; coin++) game.press('A');
  return game;
}

test('four coins fit in the bag', () => {
  const game = withCoins(4);

  expect(game.variable('pockets')).toEqual([10, 10, 10, 10]);
  expect(game).not.toHaveFaulted();
});

// Without the last assertion, which claims the report, this test fails and prints it.
test('the fifth coin overruns the bag, and is caught at its line', () => {
  const game = withCoins(5);

  expect(game.variable('lives')).toBe(10);
  expect(game.faults).toMatchObject([{ kind: 'buffer-overflow', source: { file: 'src/main.c', line: 18 } }]);
  expect(game).toHavePanicked({ message: 'just past the end of `pockets` (int[4]), onto `lives`' });
});
