const { join } = require('node:path');
const { boot } = require('jest-rom');
require('jest-rom/setup');

const ROM = join(__dirname, '../build/platformer.elf');
const LEVEL_1 = join(__dirname, '../replays/level-1.keys');

const started = () => boot(ROM).run(30);

test('A makes the hero jump', () => {
  const game = started();
  const ground = game.variable('player.pos.y');

  game.press('A').run(20);

  expect(game.variable('player.state')).toBe('AIRBORNE');
  expect(game.variable('player.pos.y')).toBeLessThan(ground);
  expect(game).toHaveLogged('jump', { times: 1 });
  expect(game).toHaveWritten('SOUND1CNT_X');
  expect(game).toMatchFrameSnapshot('mid-jump');
});

test('the level scrolls, and only during vertical blank', () => {
  const game = started().hold('RIGHT');

  expect(game).toHaveWritten('BG0HOFS', 20, { during: 'vblank', within: 60 });
  expect(game).not.toHaveWritten('BG0HOFS', { during: 'draw' });
});

test('walking into a slime costs a life', () => {
  const game = started().hold('RIGHT');

  expect(game).toHaveLogged('life lost', { within: 120 });
  expect(game.variable('player.lives')).toBe(2);
});

test('level 1 can be finished', () => {
  const game = boot(ROM);

  expect(game).toMatchReplay(LEVEL_1);
  expect(game.variable('player')).toMatchObject({ state: 'FINISHED', coins: 9, lives: 3 });
  expect(game).toMatchLogSnapshot();
  expect(game).not.toHaveFaulted();
});

test('it keeps 60 frames a second with time to spare', () => {
  expect(started().hold('RIGHT')).toKeepFrameRate({ frames: 60, maxLoad: 0.5 });
});
