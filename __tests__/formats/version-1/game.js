/* global ROM, PS1_ROM */
const { readFileSync } = require('node:fs');
const { boot } = require('jest-rom');
require('jest-rom/setup');

describe('Héros', () => {
  test('moves & jumps', () => {
    const game = boot(ROM);
    expect(game).toMatchReplay('gba.keys');
    expect(game).toMatchFrameSnapshot();
    expect(game).toMatchFrameSnapshot({ region: { x: 96, y: 96, width: 16, height: 8 } });
    expect(game).toMatchLogSnapshot();
    expect(game).toMatchTraceSnapshot();
    expect(game.press('START')).toMatchAudioSnapshot('tone', { frames: 2 });
  });
});

test('PS1', () => {
  const game = boot(PS1_ROM).play('ps1.keys');
  expect(game).toHaveLogged('colours turned at 166,120');
  expect(game).toMatchTraceSnapshot({ registers: ['GP0', 'GP1'], to: 2 });
});

test.each([
  [ROM, 'sram.sav'],
  [PS1_ROM, 'card.mcd'],
])('save %#', (rom, save) => {
  expect(readFileSync(save).equals(boot(rom, { save }).run(2).save())).toBe(true);
});
