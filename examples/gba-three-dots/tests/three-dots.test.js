const { join } = require('node:path');
const { boot } = require('jest-rom');
require('jest-rom/setup');

const ROM = join(__dirname, '../build/three-dots.gba');

test('it turns on the bitmap mode', () => {
  const game = boot(ROM).run(1);

  expect(game).toHaveWritten('DISPCNT', 0x0403);
  expect(game).toHaveWritten('DISPCNT', { mode: 3, bg2: true }, { times: 1 });
});

test('it draws three dots', () => {
  const game = boot(ROM).run(2);

  expect(game).toHavePixel(120, 80, '#ff0000');
  expect(game).toHavePixel(136, 80, '#00ff00');
  expect(game).toHavePixel(120, 96, '#0000ff');
  expect(game).toMatchFrameSnapshot();
});
