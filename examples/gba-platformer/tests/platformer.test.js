const { join } = require('node:path');
const { boot } = require('jest-rom');
require('jest-rom/setup');

const ROM = join(__dirname, '../build/platformer.elf');
const LEVEL_1 = join(__dirname, '../replays/level-1.keys');
const DIGITS = { image: join(__dirname, 'digits.png'), width: 16, height: 16, characters: '0123456789' };
const HEART_TILE = 48;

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

test('a slime takes a life, and a heart off the screen', () => {
  const game = started().set('player.lives', 2);
  const loseLife = game.spyOn('lose_life');

  game.hold('RIGHT').runTo('lose_life').release().run(2);

  expect(loseLife).toHaveBeenCalledTimes(1);
  expect(game.history('player.lives').at(-1)).toMatchObject({ from: 2, to: 1, source: { file: 'src/world.c' } });
  expect(game.sprites().filter(({ tile }) => tile === HEART_TILE)).toHaveLength(1);
});

test('the coins are counted on screen', () => {
  const game = started().set('player.coins', 42);

  expect(game).toShowText('42', { font: DIGITS, within: 2 });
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
