const { join } = require('node:path');
const { boot, link } = require('jest-rom');
require('jest-rom/setup');

const ROM = join(__dirname, '../build/tug-of-war.elf');

function twoPlayers() {
  const [left, right] = [boot(ROM), boot(ROM)];
  const cable = link(left, right);
  left.run(10);
  return { left, right, cable };
}

test('alone, it waits for a partner', () => {
  expect(boot(ROM).run(10).variable('state')).toBe('ALONE');
});

test('both consoles see each pull', () => {
  const { left, right } = twoPlayers();

  left.press('A').press('A');
  right.press('A').run(2);

  expect([left.variable('lead'), right.variable('lead')]).toEqual([1, 1]);
});

test('five pulls ahead wins', () => {
  const { left, right } = twoPlayers();

  for (let pull = 0; pull < 5; pull++) right.press('A');
  right.run(3);

  expect([left.variable('state'), right.variable('state')]).toEqual(['LOST', 'WON']);
  expect(right).toHavePixel(220, 76, 0x7fff);
});

test('a cable that is pulled out is noticed, and the game goes on once it is back', () => {
  const { left, right, cable } = twoPlayers();
  left.press('A');

  cable.unplug();
  expect([left, right].map((game) => game.run(12).variable('state'))).toEqual(['ALONE', 'ALONE']);

  link(left, right);
  left.run(3);
  expect([right.variable('state'), right.variable('lead')]).toEqual(['PULLING', 1]);
});

test('a console that is switched off is noticed', () => {
  expect(boot(ROM)).toMatchReplay(join(__dirname, '../replays/power-off.keys'));
});
