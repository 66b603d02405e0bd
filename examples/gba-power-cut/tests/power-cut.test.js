const { join } = require('node:path');
const { boot } = require('jest-rom');
require('jest-rom/setup');

const rom = (name) => join(__dirname, `../build/${name}.elf`);

const BEFORE = { coins: 80, potions: 2 };
const AFTER = { coins: 70, potions: 3 };
const NEW_GAME = { coins: 100, potions: 0 };

/** Buys a third potion. Gives the bag that the player comes back to, for each moment at which the power could go. */
function bagsAfterPowerCuts(name) {
  const game = boot(rom(name)).run(2).press('A').press('A');
  const from = game.frame;
  const saves = game.press('A').partialSaves({ from });
  return saves.map((save) => boot(rom(name), { save }).run(1).variable('bag'));
}

test.each(['one-slot', 'two-slots'])('%s: a finished save is there after a restart', (name) => {
  const game = boot(rom(name)).run(2).press('A').press('A');
  expect(game.restart().run(1).variable('bag')).toEqual(BEFORE);
});

test('with one slot, a power cut in mid-save loses the game', () => {
  expect(bagsAfterPowerCuts('one-slot')).toContainEqual(NEW_GAME);
});

test('with two slots, every power cut leaves the old save or the new one', () => {
  const bags = bagsAfterPowerCuts('two-slots');
  expect(bags.length).toBeGreaterThan(2);
  expect(bags.pop()).toEqual(AFTER);
  for (const bag of bags) expect(bag).toEqual(BEFORE);
});
