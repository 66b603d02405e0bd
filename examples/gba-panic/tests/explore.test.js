const { join } = require('node:path');
const { boot, explore } = require('jest-rom');
require('jest-rom/setup');

const started = () => boot(join(__dirname, '../build/doors.elf')).run(10);

test('exploring finds the panic, with no hint of what to press', () => {
  // A real test would say expect(started()).toSurviveExploring(), and fail until the bug is mended.
  const [{ script }] = explore(started(), { frames: 3000 }).failures;

  expect(started().play(script)).toHavePanicked({ file: 'src/hall.rs', line: 44 });
});

test('the tower can be opened', () => {
  const until = (game) => game.log.some(({ text }) => text === 'opened the tower');

  expect(explore(started(), { frames: 3000, until }).reached).toBeDefined();
});

test('nothing goes wrong without RIGHT', () => {
  expect(started()).toSurviveExploring({ frames: 500, buttons: ['LEFT', 'A'] });
});

test('with it, the failure has the line and the input', () => {
  expect(() => expect(started()).toSurviveExploring()).toThrow(/index out of bounds[^]*hall\.rs:44[^]*RIGHT/);
});
