/** What a console does is from psx-spx, Amidog's GPU test, and gpu/dma-node and gpu/dma-dreq of pcsx-redux/nugget. */
import { GP0, GpuBench, xy } from './bench';

const COMMAND_READY = 1 << 26;
const HAS_ROOM = 1 << 25;
const LONG_FILL = [0x02000000, xy(0, 256), xy(1008, 255)];
const LONG_BOX = [0x60000000, xy(0, 256), xy(256, 200)];
const LONG_ENOUGH = 100_000;

const dots = (count: number) => Array.from({ length: count }, (_, x) => [0x68000008, xy(x, 0)]).flat();
const drawn = (bench: GpuBench, width: number) => (bench.board.pass(LONG_ENOUGH), bench.shape(width, 1)[0]);

test('one command and 16 words can wait behind a drawing, and do so', () => {
  const bench = new GpuBench().write(...LONG_FILL, ...dots(9));
  expect([bench.gpu.vram().pixels[0], bench.status & COMMAND_READY]).toEqual([0, 0]);
  expect(drawn(bench, 10)).toBe('#########.');
  expect([bench.board.faults, bench.status & COMMAND_READY]).toEqual([[], COMMAND_READY]);
});

test('more words overwrite the oldest, which is reported once', () => {
  const bench = new GpuBench().write(...LONG_FILL, ...dots(12));
  expect(drawn(bench, 12)).toBe('#...########');
  expect(bench.board.faults).toEqual(['gpu-overflow']);
});

test('an upload that overflows loses its first words', () => {
  const pixels = Array.from({ length: 20 }, (_, word) => xy(word + 1, 0));
  const bench = new GpuBench().write(...LONG_BOX, 0xa0000000, 0, xy(40, 1), ...pixels);
  bench.board.pass(LONG_ENOUGH);
  expect([bench.download(0, 0, 10), bench.board.faults]).toEqual([
    [17, 0, 18, 0, 19, 0, 20, 0, 5, 0],
    ['gpu-overflow'],
  ]);
});

test('one block of DMA overflows as the CPU does, and the same words in small blocks do not', () => {
  const whole = new GpuBench().sendBlock(...LONG_BOX, ...dots(12));
  expect([drawn(whole, 12), whole.board.faults]).toEqual(['#...########', ['gpu-overflow']]);
  const split = new GpuBench().send(...LONG_BOX, ...dots(12));
  expect([drawn(split, 12), split.board.faults]).toEqual(['#'.repeat(12), []]);
});

test('a long block loses nothing while the GPU keeps up', () => {
  const bench = new GpuBench().sendBlock(0xa0000000, 0, xy(400, 1), ...Array(200).fill(xy(1, 1)));
  expect([drawn(bench, 400), bench.board.faults]).toEqual(['#'.repeat(400), []]);
});

test.each([
  ['a triangle', 2, [0x20000000, 0], false],
  ['a polyline', 2, [0x48000000, 0, 1], false],
  ['a rectangle', 2, [0x60000000, 0], true],
  ['a triangle', 1, [0x20000000, 0], true],
])('whether the GPU asks for the rest of %s in DMA direction %i', (_, direction, words, asks) => {
  const { gpu, board } = new GpuBench().control(0x04000000 | direction).send(...words);
  expect([gpu.dmaReadyAt() < Infinity, board.faults]).toEqual([asks, asks ? [] : ['bad-dma']]);
});

test('an upload that overflows behind a fill is reported, and kept', () => {
  const bench = new GpuBench().write(...LONG_FILL, 0xa0000000, 0, xy(40, 1), ...Array(20).fill(xy(1, 1)));
  expect([drawn(bench, 41), bench.board.faults]).toEqual([`${'#'.repeat(40)}.`, ['gpu-overflow']]);
});

test('a program that waits for room loses nothing', () => {
  const bench = new GpuBench().control(0x04000001).write(...LONG_FILL);
  for (const word of dots(30)) {
    while (!(bench.status & HAS_ROOM)) bench.board.pass(100);
    bench.write(word);
  }
  expect([drawn(bench, 30), bench.board.faults]).toEqual(['#'.repeat(30), []]);
});

test('GP1(01h) drops what waits', () => {
  expect(drawn(new GpuBench().write(...LONG_FILL, ...dots(3)).control(0x01000000), 3)).toBe('...');
});

test('the trace is told where packets begin among words that wait', () => {
  const bench = new GpuBench().write(...LONG_FILL);
  const words = [...dots(1), 0xa0000000, 0, xy(2, 1), 0x68000000, 0x48000000, 0, 1, 2, 0x55555555, 0xe1000000];
  const begins = words.map((word) => [!bench.gpu.inPacket, bench.write(word)][0]);
  expect(begins.flatMap((first, at) => (first ? [at] : []))).toEqual([0, 2, 6, 11]);
});

test('a command waits for a download, which keeps the old pixels', () => {
  const bench = new GpuBench().send(0x60000008, 0, xy(64, 1));
  bench.board.pass(LONG_ENOUGH);
  bench.write(0xc0000000, 0, xy(64, 1), 0x02000010, 0, xy(64, 1));
  expect(Array.from({ length: 32 }, () => bench.gpu.read(GP0))).toEqual(Array(32).fill(xy(1, 1)));
  expect(bench.download(63, 0, 1)).toEqual([2]);
});

test('a read past the end of a download repeats its first word', () => {
  const bench = new GpuBench().upload(0, 0, [[1, 2, 3, 4]]);
  bench.download(0, 0, 4);
  expect(bench.gpu.read(GP0)).toBe(xy(1, 2));
});

test('DMA that asks for more drawing than any frame could finish is reported', () => {
  const bench = new GpuBench();
  for (let count = 0; count < 100; count++) bench.send(0x60000000, 0, xy(1023, 511));
  expect(bench.board.faults).toContain('gpu-overflow');
});

test("GPUSTAT has a polygon's texture page before its last vertex", () => {
  expect(new GpuBench().write(0x24000000, 0, 0, 0, 0x0105 << 16).status & 0x1ff).toBe(0x105);
});
