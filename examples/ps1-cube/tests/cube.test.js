const { join } = require('node:path');
const { boot } = require('jest-rom');
require('jest-rom/setup');

const ROM = join(__dirname, '../build/cube.exe');
const TURN = join(__dirname, '../replays/turn.keys');

test('the cube spins, stops and turns', () => {
  const game = boot(ROM);

  expect(game).toMatchReplay(TURN);
  expect(game).toHaveLogged(/^stopped at yaw \d+$/);
  expect(game.variable('cube')).toMatchObject({ pitch: 160, spinning: false });
});

test('a frame is a background and the faces that can be seen', () => {
  const game = boot(ROM).run(30);

  expect(game).toHaveWritten('GP0', { command: 'quad', textured: true }, { frame: 30, times: 3 });
  expect(game).toMatchTraceSnapshot({ registers: ['GP0'], from: 30 });
});

test('it keeps 60 frames a second', () => {
  expect(boot(ROM).run(5)).toKeepFrameRate({ frames: 60 });
});

test('faces that point away are not drawn', () => {
  const game = boot(ROM).run(10).press('CROSS').set('cube', { yaw: 0, pitch: 0 }).run(4);

  expect(game.primitives().filter(({ textured }) => textured)).toMatchObject([{ source: { file: 'src/main.c' } }]);
});
