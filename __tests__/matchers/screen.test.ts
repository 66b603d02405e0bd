import { PNG } from 'pngjs';
import { boot } from '../../harness/api';
import '../../matchers/setup';
import { example, failureOf, fileWith, probe } from '../support/roms';

/** What the probe shows, drawn here: a red dot and a white one. */
function expectedPng(change = {}, options = {}) {
  const png = new PNG({ width: 240, height: 160 });
  for (let i = 3; i < png.data.length; i += 4) png.data[i] = 255;
  for (const [place, rgb] of Object.entries({ '120,80': [255, 0, 0], '100,100': [255, 255, 255], ...change })) {
    const [x, y] = place.split(',').map(Number);
    png.data.set(rgb, 4 * (240 * y + x));
  }
  return fileWith('screen.png', PNG.sync.write(png, options));
}

describe('toHavePixel', () => {
  test('takes a 15-bit number or #rrggbb', () => {
    const game = probe().run(3);
    expect(game).toHavePixel(120, 80, 0x001f);
    expect(game).toHavePixel(120, 80, '#FF0000');
    expect(game).toHavePixel(120, 80, '#f80000');
    expect(game).not.toHavePixel(120, 80, 0x001e);
  });

  test('fails both ways', () => {
    const game = probe().run(3);
    expect(failureOf(() => expect(game).toHavePixel(120, 80, '#0000ff'))).toContain(
      'Expected: 0x7C00 (#0000ff)\nReceived: 0x001F (#ff0000)',
    );
    expect(failureOf(() => expect(game).not.toHavePixel(120, 80, 31))).toContain('has that colour in frame 3');
  });

  test('within stops at the first frame that holds, and runs no further than it may', () => {
    const game = probe();
    expect(() => expect(game).toHavePixel(5, 5, 0x03e0, { within: 9 })).toThrow('by frame 9');
    expect(game).toHavePixel(5, 5, 0x03e0, { within: 50 });
    expect(game.frame).toBe(10);
  });

  test('under .not, within runs all its frames and remembers one in the middle', () => {
    const game = probe();
    expect(() => expect(game).not.toHavePixel(5, 5, 0x03e0, { within: 30 })).toThrow('in frame 10');
    expect(game.frame).toBe(30);
  });

  test.each([
    [[240, 0, 0], 'x must be a whole number from 0 to 239'],
    [[0, -1, 0], 'y must be'],
    [[0, 0, 0xff0000], 'A 15-bit colour must be'],
    [[0, 0, 'red'], "or '#rrggbb'"],
    [[0, 0, 1, { whithin: 5 }], 'Nearest: within'],
    [[0, 0, 1, { within: NaN }], 'within must be'],
  ])('%j cannot pass under .not', (args, message) => {
    expect(() => expect(probe().run(2)).not.toHavePixel(...args)).toThrow(message);
  });

  test('there is no picture before the first frame', () => {
    expect(() => expect(probe()).toHavePixel(0, 0, 0)).toThrow('no picture yet');
  });
});

describe('toMatchImage', () => {
  const game = probe().run(3);

  test('compares at the depth of the console', () => {
    expect(game).toMatchImage(expectedPng());
    expect(game).toMatchImage(expectedPng({ '120,80': [248, 0, 0] }, { colorType: 2 }));
    expect(() => expect(game).not.toMatchImage(expectedPng())).toThrow('Frame 3 is the same as');
  });

  test('one step of one channel of one pixel fails, with the count and the box', () => {
    const message = failureOf(() => expect(game).toMatchImage(expectedPng({ '7,9': [0, 0, 8] })));
    expect(message).toContain('1 pixel differs, of 38,400, within { x: 7, y: 9, width: 1, height: 1 }');
  });

  test('region, mask and maxDiffPixels leave out only what they name', () => {
    const path = expectedPng({ '7,9': [0, 0, 8], '8,9': [0, 0, 8] });
    expect(game).toMatchImage(path, { region: { x: 9, y: 0, width: 231, height: 160 } });
    expect(game).not.toMatchImage(path, { region: { x: 8, y: 0, width: 232, height: 160 } });
    expect(game).toMatchImage(path, { mask: [{ x: 7, y: 9, width: 2, height: 1 }] });
    expect(game).not.toMatchImage(path, { mask: { x: 7, y: 9, width: 1, height: 1 } });
    expect(game).toMatchImage(path, { maxDiffPixels: 2 });
    expect(game).not.toMatchImage(path, { maxDiffPixels: 1 });
  });

  test('within waits for the picture', () => {
    const fresh = probe();
    expect(fresh).toMatchImage(expectedPng({ '5,5': [0, 255, 0] }), { within: 20 });
    expect(fresh.frame).toBe(10);
  });

  test('a picture of another size fails', () => {
    const triangle = boot(example('ps1-triangle/build/triangle.elf')).run(10);
    expect(() => expect(triangle).toMatchImage(expectedPng())).toThrow('expected 240 x 160, received 320 x 240');
  });

  test('what cannot be compared cannot pass under .not', () => {
    const path = expectedPng();
    const not = expect(game).not;
    expect(() => not.toMatchImage('nowhere.png')).toThrow('nowhere.png: no such file');
    expect(() => not.toMatchImage(fileWith('a.png', 'version https://git-lfs.github.com/spec/v1\n'))).toThrow(
      'Git LFS pointer',
    );
    expect(() => not.toMatchImage(path, { region: { x: 200, y: 0, width: 41, height: 1 }, within: 2 })).toThrow(
      'region.width',
    );
    expect(() => not.toMatchImage(path, { mask: { x: 0, y: 0, width: 240, height: 160 } })).toThrow(
      'covers every pixel',
    );
  });
});
