const { join } = require('node:path');
const { boot } = require('jest-rom');
require('jest-rom/setup');

const ROM = join(__dirname, '../build/triangle.exe');

test('it draws a shaded triangle', () => {
  const game = boot(ROM).run(5);

  expect(game).toHaveLogged('triangle ready');
  expect(game).toHaveWritten('GP1', { command: 'displayMode', width: 320, height: 240 });
  expect(game).toHaveWritten('GP0', {
    command: 'triangle',
    shaded: true,
    vertices: [
      { x: 160, y: 40, color: '#ff0000' },
      { x: 70, y: 190, color: '#00ff00' },
      { x: 250, y: 190, color: '#0000ff' },
    ],
  });
  expect(game).toMatchFrameSnapshot();
});

test('the pad moves it and turns its colours', () => {
  const game = boot(ROM).run(5).press('RIGHT', 10).press('CROSS');

  expect(game).toHaveLogged('colours turned at 180,120');
  expect(game).toMatchFrameSnapshot();
});
