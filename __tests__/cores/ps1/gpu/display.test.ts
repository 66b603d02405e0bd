import { CYCLES_PER_SECOND, Irq } from '../../../../cores/ps1/board';
import { GP0, GP1, GpuBench, xy } from './bench';

const ENABLE = 0x03000000;
const COMMAND_READY = 1 << 26;
const DOWNLOAD_READY = 1 << 27;
const DMA_READY = 1 << 28;

function screenOf(bench: GpuBench) {
  bench.board.passFrames(1);
  return bench.gpu.screen();
}

test.each([
  ['ntsc', 0x00, 59.826],
  ['ntsc', 0x24, 59.94],
  ['ntsc', 0x08, 50.219],
  ['pal', 0x08, 49.761],
  ['pal', 0x2c, 50],
  ['pal', 0x00, 59.28],
] as const)('a %s console in mode %i has %f frames a second', (region, mode, rate) => {
  const { board } = new GpuBench(region).control(0x08000000 | mode);
  board.passFrames(12);
  expect((10 * CYCLES_PER_SECOND) / (board.frameEnds[11] - board.frameEnds[1])).toBeCloseTo(rate, 2);
  expect(board.cyclesOf(Irq.VBlank)).toEqual(board.frameEnds);
});

test.each([0, 0xfffff, 0x3ff, 0x3ff << 10])('frames still end with the vertical range %i', (range) => {
  const { board } = new GpuBench().control(0x07000000 | range, 0x06000000);
  board.pass(CYCLES_PER_SECOND);
  expect(Math.abs(board.frameEnds.length - 60)).toBeLessThanOrEqual(1);
});

test.each([
  [0x00, 256, 240],
  [0x01, 320, 240],
  [0x02, 512, 240],
  [0x27, 640, 480],
  [0x07, 640, 240],
  [0x40, 364, 240],
])('mode %i shows %i x %i over the usual ranges', (mode, width, height) => {
  expect(screenOf(new GpuBench().control(ENABLE, 0x08000000 | mode))).toMatchObject({ width, height });
});

test('a range of 480 lines without interlace shows only what fits in one field', () => {
  expect(screenOf(new GpuBench().control(ENABLE, 0x08000007, 0x07000000 | (504 << 10) | 24)).height).toBe(263 - 24);
});

test('the screen starts at the display start, has no mask bit, and is black while the display is off', () => {
  const bench = new GpuBench().upload(10, 20, [[0x8123]]).control(0x05000000 | (20 << 10) | 10);
  expect(screenOf(bench).pixels[0]).toBe(0);
  expect(screenOf(bench.control(ENABLE)).pixels[0]).toBe(0x123);
});

test('the screen wraps around both edges of VRAM', () => {
  const bench = new GpuBench()
    .upload(1023, 511, [
      [1, 2],
      [3, 4],
    ])
    .control(ENABLE, 0x05000000 | (511 << 10) | 1023);
  const { pixels, width } = screenOf(bench);
  expect([0, 1, width, width + 1].map((at) => pixels[at])).toEqual([1, 2, 3, 4]);
});

test('two 24-bit pixels lie in three halfwords', () => {
  const screen = screenOf(new GpuBench().upload(0, 0, [[0x2211, 0x4433, 0xe6d5]]).control(ENABLE, 0x08000010));
  expect([screen.depth, ...screen.pixels.slice(0, 2)]).toEqual([24, 0x332211, 0xe6d544]);
});

test('with 480 lines, drawing leaves out the field that is shown (the even one in blank), unless allowed', () => {
  const bench = new GpuBench().control(0x08000024);
  const rowsDrawn = (color: number) => {
    bench.board.passFrames(1);
    bench.board.pass(200_000);
    const rows = bench.send(0x60000000 | (color << 3), 0, xy(1, 2)).download(0, 0, 1, 2);
    return { shown: bench.status >>> 31, drawn: [0, 1].filter((row) => rows[row] === color) };
  };
  const fields = [rowsDrawn(1), rowsDrawn(2)].sort((a, b) => a.shown - b.shown);
  expect(fields).toEqual([
    { shown: 0, drawn: [1] },
    { shown: 1, drawn: [0] },
  ]);
  for (const color of [4, 5]) {
    bench.board.passFrames(1);
    expect(bench.send(0x60000000 | (color << 3), 0, xy(1, 2)).download(0, 1, 1)).toEqual([color]);
  }
  bench.send(0xe1000400);
  expect(rowsDrawn(3).drawn).toEqual([0, 1]);
});

test('the beam goes through each line and each phase in turn', () => {
  const { board, gpu } = new GpuBench();
  const cycles = [0, 0, 0];
  const lines = new Set<number>();
  for (; board.frameEnds.length === 0; board.pass(7)) {
    cycles[gpu.phase] += 7;
    lines.add(gpu.scanline);
  }
  expect([...lines]).toEqual(Array.from({ length: 263 }, (_, line) => (256 + line) % 263));
  const shares = [(240 * 2560) / 3412.5, 240 * (1 - 2560 / 3412.5), 23];
  expect(cycles.map((count) => (263 * count) / board.now)).toEqual(shares.map((share) => expect.closeTo(share, 0)));
});

test('the reverse bit of the display mode is reported', () => {
  expect(new GpuBench().control(0x08000080).board.faults).toEqual(['unsupported']);
});

describe('GPUSTAT', () => {
  test('is 14802000h after a reset', () => {
    expect(new GpuBench().send(0xe10007ff, 0xe6000003).control(ENABLE, 0x0800007f, 0x04000002, 0).status).toBe(
      0x14802000,
    );
  });

  test('is busy with a rectangle for as long as a console', () => {
    // A console draws 400 of 320 x 240 in 7,603 lines of 2,152.6 cycles.
    const cycles = (7603 * 2152.6) / 400;
    const bench = new GpuBench().send(0x60000000, 0, xy(320, 240));
    bench.board.pass(Math.round(cycles * 0.97));
    expect(bench.status & (COMMAND_READY | DMA_READY)).toBe(DMA_READY);
    bench.board.pass(Math.round(cycles * 0.06));
    expect(bench.status & COMMAND_READY).toBe(COMMAND_READY);
  });

  test('offers a download until its last word is read', () => {
    const bench = new GpuBench().send(0xc0000000, 0, xy(3, 1));
    const offered = () => [(bench.status & DOWNLOAD_READY) !== 0, bench.gpu.read(GP0)][0];
    expect([offered(), offered(), offered()]).toEqual([true, true, false]);
  });

  test.each([0x00, 0x24, 0x20])('never changes before the cycle that it promises, in mode %i', (mode) => {
    const bench = new GpuBench().control(0x08000000 | mode).send(0x60000000, 0, xy(99, 99), 0x60000000, 0, xy(9, 9));
    const { board, gpu } = bench;
    while (board.frameEnds.length < 3) {
      const { status } = bench;
      const until = gpu.stableUntil(GP1);
      board.pass((until - board.now) >> 1);
      const halfWay = bench.status;
      board.pass(until - board.now - 1);
      if (halfWay !== status || bench.status !== status) throw new Error(`It changed before cycle ${until}`);
      board.pass(1);
    }
    expect(board.now).toBeGreaterThan(CYCLES_PER_SECOND / 30);
  });
});

test('the interrupt command waits for the drawing before it, and comes once until it is acknowledged', () => {
  const bench = new GpuBench().send(0x60000000, 0, xy(320, 240), 0x1f000000);
  const count = (cycles: number) => (bench.board.pass(cycles), bench.board.cyclesOf(Irq.Gpu).length);
  expect([count(30_000), count(30_000)]).toEqual([0, 1]);
  bench.send(0x1f000000);
  expect(count(0)).toBe(1);
  bench.control(0x02000000).send(0x1f000000);
  expect(count(0)).toBe(2);
});

test('GP1(10h) reads the drawing settings and the version', () => {
  const bench = new GpuBench().send(0xe2012345, 0xe3054321, 0xe5312345);
  const read = (index: number) => bench.control(0x10000000 | index).gpu.read(GP0);
  expect([2, 3, 5, 7, 0].map(read)).toEqual([0x12345, 0x54321, 0x312345, 2, 0]);
});
