/** What a console does is from the TAG, BLOCK and XYFLIP parts of Amidog's GPU test. */
import { GpuBench, xy } from './bench';

/** 15-bit, at (512, 0). */
const PAGE = 0xe1000108;
const paint = (level: number, width = 64, height = 64) => [0x02000000 | (level << 3), xy(512, 0), xy(width, height)];
const sprite = (width: number, height: number, u = 0) => [0x65000000, 0, u, xy(width, height)];

test.each([
  ['nothing', [], 1],
  ['another blend mode', [PAGE | 0x20], 1],
  ['8 bits and back', [0xe1000088, PAGE], 1],
  ['GP0(01h)', [0x01000000], 2],
  ['another page and back', [PAGE + 1, PAGE], 2],
  ['4 bits and back', [0xe1000008, PAGE], 2],
  ['an upload', [0xa0000000, xy(0, 400), xy(2, 1), 0], 2],
])('a texture that is drawn into, then %s, shows level %j', (_, between, level) => {
  const bench = new GpuBench().send(PAGE, ...paint(1), ...sprite(8, 8), ...paint(2), ...between, ...sprite(8, 8));
  expect(bench.download(7, 7, 1)).toEqual([level]);
  expect(bench.board.faults).toEqual(level === 1 ? ['stale-texture-cache'] : []);
});

test('only the lines that were fetched, and are still there, are stale', () => {
  const bench = new GpuBench().send(PAGE, ...paint(1), ...sprite(36, 1), ...paint(2), ...sprite(8, 2));
  // The ninth line of the row took the place of the first.
  expect(bench.download(3, 0, 2, 2)).toEqual([2, 1, 2, 2]);
});

test('drawing the same texels again, or beside them, is no fault', () => {
  const bench = new GpuBench().send(PAGE, ...paint(1), ...sprite(8, 8), ...paint(1), ...sprite(8, 8));
  bench.send(0x60000010, xy(520, 0), xy(8, 8), ...sprite(16, 8));
  expect([bench.download(7, 0, 2), bench.board.faults]).toEqual([[1, 2], []]);
});

test.each([
  ['the colour that it uses', [9, 2], [], true],
  ['that colour, then GP0(01h)', [9, 2], [0x01000000], false],
  ['another colour', [1, 9], [], false],
  ['nothing', [1, 2], [], false],
])('whether a sprite is stale after an upload to its palette changes %s', (_, colors, between, isStale) => {
  const fromPalette = [0x65000000, 0, (256 << 6) << 16, xy(4, 1)];
  const bench = new GpuBench().upload(0, 256, [[1, 2]]).send(0xe1000008, ...fromPalette);
  bench.upload(0, 256, [colors]).send(...between, ...fromPalette);
  expect(bench.board.faults).toEqual(isStale ? ['stale-texture-cache'] : []);
});

test('a state keeps stale texels', () => {
  const bench = new GpuBench().send(PAGE, ...paint(1), ...sprite(8, 8), ...paint(2));
  const keeper = bench.board.keeperOf(bench.gpu);
  const state = keeper.save();
  bench.send(0x01000000, ...sprite(8, 8), ...paint(3));
  keeper.restore(state);
  expect(bench.send(...sprite(8, 8)).download(0, 0, 1)).toEqual([1]);
});

test('a sprite from an odd u repeats a texel where a line of the cache begins', () => {
  const bench = new GpuBench().send(PAGE).upload(512, 0, [[1, 2, 3, 4, 5, 6, 7, 8]]);
  expect(bench.send(...sprite(6, 1, 1)).download(0, 0, 6)).toEqual([2, 3, 4, 4, 6, 7]);
  expect(bench.send(...sprite(6, 1, 2)).download(0, 0, 6)).toEqual([3, 4, 5, 6, 7, 8]);
});
