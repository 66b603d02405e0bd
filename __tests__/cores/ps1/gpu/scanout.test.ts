import { GpuBench, xy } from './bench';

const TOP_LINE = 16;
const fill = (level: number, x = 0, y = 0, height = 240) => [0x02000000 | (level << 3), xy(x, y), xy(256, height)];

/** Shows level 1, beside a buffer of level 2, from the start of a vertical blank. */
function showing(mode = 0) {
  const bench = new GpuBench().send(0xe1000400, ...fill(1, 0, 0, 480), ...fill(2, 256, 0, 480));
  bench.control(0x08000000 | mode, 0x03000000).board.passFrames(2);
  bench.board.findsWarnings = true;
  return bench;
}

/** To the blank before this line of the picture. */
function toLine(bench: GpuBench, line: number) {
  while (bench.gpu.scanline !== TOP_LINE + line) bench.board.pass(50);
  return bench;
}

/** The first column, as [level, rows] runs. */
function runs({ board, gpu }: GpuBench) {
  board.passFrames(1);
  const { pixels, width, height } = gpu.screen();
  const found = [];
  for (let y = 0; y < height; y++) {
    if (found.at(-1)?.[0] === pixels[y * width]) found.at(-1)[1]++;
    else found.push([pixels[y * width], 1]);
  }
  return found.map(([level, rows]) => `${level}x${rows}`).join(' ');
}

test('a late flip tears that frame alone', () => {
  const bench = toLine(showing(), 100).control(0x05000100);
  expect([runs(bench), runs(bench), bench.board.faults]).toEqual(['1x100 2x140', '2x240', ['tearing']]);
});

test.each([
  [-5, 0, '2x240', []],
  [2, 0, '1x2 2x238', ['tearing']],
  [2, 0x20, '2x240', []],
  [6, 0x20, '1x6 2x234', ['tearing']],
])('a flip at line %i of mode %i shows %s', (line, mode, shown, warnings) => {
  const bench = toLine(showing(mode), line).control(0x05000100);
  expect([runs(bench), bench.board.faults]).toEqual([shown, warnings]);
});

test('drawing into the shown buffer shows from the beam down', () => {
  const bench = toLine(showing(), 50).send(...fill(3));
  toLine(bench, 200).send(...fill(4));
  expect([runs(bench), bench.board.faults]).toEqual(['1x50 3x150 4x40', ['tearing', 'tearing']]);
});

test('drawing ahead of the beam, or into the other buffer, is fine', () => {
  const bench = toLine(showing(), 50).send(...fill(3, 0, 100, 10), ...fill(4, 256));
  expect([runs(bench), bench.board.faults]).toEqual(['1x100 3x10 1x130', []]);
});

test('an upload behind the beam shows in the next frame', () => {
  const bench = toLine(showing(), 50).upload(0, 10, [[5]]);
  expect([runs(bench), runs(bench)]).toEqual(['1x240', '1x10 5x1 1x229']);
});

test('the display goes off from the beam down', () => {
  expect(runs(toLine(showing(), 60).control(0x03000001))).toBe('1x60 0x180');
});

test('with 480 lines, drawing the hidden field tears nothing', () => {
  const bench = toLine(showing(0x24), 100).send(0xe1000000, ...fill(3, 0, 0, 2));
  expect(runs(bench)).toMatch(/^(3x1 1x479|1x1 3x1 1x478)$/);
  expect(bench.board.faults).toEqual([]);
});

test('a look at VRAM, and a copy of the state, in mid-frame keep the tear', () => {
  const bench = toLine(showing(), 100).send(...fill(3));
  bench.gpu.vram();
  const keeper = bench.board.keeperOf(bench.gpu);
  const state = keeper.save();
  runs(bench);
  keeper.restore(state);
  expect(runs(bench)).toBe('1x100 3x140');
});

test.each([
  ['a polygon too wide', [0x20000000, xy(-600, 0), xy(600, 0), xy(0, 9)], ['oversized-primitive']],
  ['a line too high', [0x40000000, xy(0, -300), xy(0, 300)], ['oversized-primitive']],
  ['the widest polygon', [0x20000000, xy(0, 0), xy(1023, 0), xy(0, 9)], []],
  ['an upload past the right edge', [0xa0000000, xy(1023, 0), xy(2, 1), 0], ['unportable']],
  ['an upload past the bottom', [0xa0000000, xy(0, 511), xy(1, 2), 0], ['unportable']],
  ['an upload into the corner', [0xa0000000, xy(1022, 511), xy(2, 1), 0], []],
])('the warnings for %s', (_, words, warnings) => {
  expect(showing().send(...words).board.faults).toEqual(warnings);
  expect(new GpuBench().send(...words).board.faults).toEqual([]);
});
