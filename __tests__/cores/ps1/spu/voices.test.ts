import { Irq } from '../../../../cores/ps1/board';
import { block, IRQ_ENABLE, LOOP, LOOP_END, LOOP_REPEAT, LOOP_START, ON, SAMPLES, SpuBench, TICK } from './bench';

const VOICE_1_CAPTURE = 0x800;
/** The four weights of the interpolation add up to this. */
const GAIN = 255 / 256;

let bench: SpuBench;
beforeEach(() => (bench = new SpuBench()));

const near = (value: number, tolerance = 6) => ({
  asymmetricMatch: (actual: number) => Math.abs(actual - value) <= tolerance,
  toAsymmetricMatcher: () => `about ${value}`,
});
const risingCrossings = (wave: number[]) => wave.filter((sample, at) => sample >= 0 && wave[at - 1] < 0).length;
const SQUARE = block(0, LOOP, [...Array(14).fill(4), ...Array(14).fill(-4)]);

describe('a voice', () => {
  test('is scaled by its own volumes and the main one', () => {
    const { left, right } = bench
      .load(SAMPLES, block(0, LOOP, [4]))
      .play(5, { VOL_R: 0x7000 })
      .listen(50);
    expect([left[49], right[49]]).toEqual([near((0x4000 * GAIN) / 4), near((-0x4000 * GAIN) / 8)]);
  });

  test('is silent while the SPU is muted', () => {
    bench.load(SAMPLES, SQUARE).play(0).set({ SPUCNT: 0x8000 });
    expect(new Set(bench.listen(50).left)).toEqual(new Set([0]));
  });

  test.each([
    [1, 60, 0],
    [2, 115, -52],
    [3, 98, -55],
    [4, 122, -60],
  ])('settles where filter %i puts a steady code', (filter, last, beforeLast) => {
    bench
      .load(SAMPLES, block((filter << 4) | 6, LOOP, [4]))
      .play(1)
      .wait(1024);
    const steady = ((4 << 6) * 64) / (64 - last - beforeLast);
    expect(bench.halfwords(VOICE_1_CAPTURE, 512)[511]).toEqual(near(steady * GAIN, 36));
  });

  test.each([
    [0x1000, 100],
    [0x0400, 25],
    [0x2000, 200],
    [0xffff, 400],
  ])('at pitch %i plays %i blocks in 2,800 ticks', (PITCH, blocks) => {
    expect(risingCrossings(bench.load(SAMPLES, SQUARE).play(0, { PITCH }).wait(8).listen(2801).left)).toBe(blocks);
  });

  test('goes half as fast again when the voice before it holds half its range', () => {
    bench.load(SAMPLES, [...SQUARE, ...block(0, LOOP, [4])]).set({ PMON: 1 << 7 });
    bench.play(6, { START: (SAMPLES + 16) >> 3, VOL_L: 0 }).play(7);
    expect(risingCrossings(bench.wait(8).listen(2800).left)).toEqual(near(150, 1));
  });

  test('loops to the block that was marked, and says that it has ended', () => {
    bench
      .load(
        SAMPLES,
        [0, LOOP_START, LOOP_END | LOOP_REPEAT].flatMap((flags) => block(0, flags, [1])),
      )
      .play(2);
    expect(bench.wait(83).get('ENDX')).toBe(0);
    expect(bench.wait(1).get('ENDX')).toBe(1 << 2);
    expect(bench.get('VOICE2_REPEAT')).toBe((SAMPLES + 16) >> 3);
    expect(bench.wait(1000).get('VOICE2_ENVX')).toBeGreaterThan(0x7f00);
    expect(bench.play(2).wait(1).get('ENDX')).toBe(0);
  });

  test('is cut off by an end with no repeat', () => {
    bench.load(SAMPLES, block(0, LOOP_START | LOOP_END, [1])).play(0);
    expect(bench.wait(27).get('VOICE0_ENVX')).toBeGreaterThan(0);
    expect(bench.wait(1).get('VOICE0_ENVX')).toBe(0);
  });

  test('in noise mode gives the shift register', () => {
    bench
      .set({ SPUCNT: ON | (15 << 10), NON: 1 << 1 })
      .play(1, { PITCH: 0 })
      .wait(512);
    let level = 0;
    const expected = Array.from({ length: 512 }, () => {
      level =
        ((level << 1) | (1 ^ [15, 12, 11, 10].reduce((parity, bit) => parity ^ ((level >> bit) & 1), 0))) & 0xffff;
      return near((level << 16) >> 16, 12);
    });
    expect([...bench.halfwords(VOICE_1_CAPTURE, 512)].slice(32)).toEqual(expected.slice(32));
  });
});

describe('an envelope', () => {
  const level = (ticks: number) => bench.wait(ticks).get('VOICE0_ENVX');
  beforeEach(() => bench.load(SAMPLES, SQUARE));

  test.each([
    ['7 << 3 in each tick', 8 << 10, 100, 5600],
    ['4 in every fourth tick', (13 << 10) | (3 << 8), 100, 100],
    ['not at all at the slowest rate', 0x7f << 8, 100_000, 0],
    ['a quarter as fast above 6000h if exponential', 0x8000 | (3 << 8) | (5 << 10), 107, 97 * 256 + 10 * 64],
  ])('attacks by %s', (_, ADSR1, ticks, expected) => {
    bench.play(0, { ADSR1 });
    expect(level(ticks)).toBe(expected);
  });

  test('decays in proportion to its level, as far as the sustain level', () => {
    // Three ticks of attack; then each step of decay takes 8 << 9 in 8000h.
    bench.play(0, { ADSR1: (2 << 4) | 7 });
    expect([level(3), level(1), level(1)]).toEqual([0x7fff, 0x6fff, 0x61ff]);
    expect(level(1000)).toEqual(near(0x7fff * (7 / 8) ** 6));
  });

  test('is released from where it is, and stays at 0', () => {
    bench
      .play(0, { ADSR1: 8 << 10, ADSR2: 9 })
      .wait(100)
      .set({ KOFF: 1 });
    expect([level(100), level(1000)]).toEqual([5600 - 3200, 0]);
  });

  test('of a volume sweeps from the fixed level', () => {
    bench.set({ MAIN_VOL_L: 0xa000 | (10 << 2) }).wait(100);
    expect([bench.get('MAIN_VOLX_L'), bench.wait(2000).get('MAIN_VOLX_L')]).toEqual([0x4000 - 1600, 0]);
  });
});

describe('the interrupt', () => {
  const ticksOfIrqs = () => bench.board.cyclesOf(Irq.Spu).map((cycle) => cycle / TICK);

  test('comes in the tick in which a voice reaches the address, and not again until it is acknowledged', () => {
    bench.load(
      SAMPLES,
      [LOOP_START, ...Array(98).fill(0), LOOP_END].flatMap((flags) => block(0, flags, [0])),
    );
    bench
      .set({ SPU_IRQ_ADDR: (SAMPLES + 50 * 16) >> 3, SPUCNT: ON | IRQ_ENABLE })
      .play(9)
      .board.pass(5000 * TICK);
    expect([ticksOfIrqs(), bench.get('SPUSTAT') & IRQ_ENABLE]).toEqual([[1400], IRQ_ENABLE]);
    bench
      .set({ SPUCNT: ON })
      .set({ SPUCNT: ON | IRQ_ENABLE })
      .board.pass(3000 * TICK);
    expect(ticksOfIrqs()).toEqual([1400, 1400 + 2 * 2800]);
  });

  test('comes from capturing', () => {
    bench.set({ SPU_IRQ_ADDR: (VOICE_1_CAPTURE + 200) >> 3, SPUCNT: ON | IRQ_ENABLE }).board.pass(200 * TICK);
    expect(ticksOfIrqs()).toEqual([101]);
  });

  test('comes from a transfer', () => {
    bench.set({ SPU_IRQ_ADDR: (SAMPLES + 8) >> 3, SPUCNT: ON | IRQ_ENABLE }).load(SAMPLES, SQUARE);
    expect(ticksOfIrqs()).toEqual([0]);
  });
});

test('the busy flag is still up when DMA is asked for its next block', () => {
  bench
    .set({ SPUCNT: ON | 0x20 })
    .wait(1)
    .load(SAMPLES, SQUARE);
  expect(bench.get('SPUSTAT')).toBe(0x420);
  bench.board.pass(bench.spu.dmaReadyAt(true) - bench.board.now);
  expect([bench.get('SPUSTAT'), bench.wait(1).get('SPUSTAT')]).toEqual([0x6a0, 0x2a0]);
});

test('a block of DMA loses what the FIFO cannot hold', () => {
  const stored = new SpuBench().load(SAMPLES, Array(128).fill(1), 32).halfwords(SAMPLES, 64);
  expect([...stored]).toEqual([...Array(32).fill(0x101), ...Array(32).fill(0)]);
});

describe('a write by hand', () => {
  test.each([
    [2, [1, 2, 3, 4, 5, 6, 7, 8]],
    [3, [1, 1, 3, 3, 5, 5, 7, 7]],
    [4, [1, 1, 1, 1, 5, 5, 5, 5]],
    [5, [8, 8, 8, 8, 8, 8, 8, 8]],
  ])('of type %i', (type, expected) => {
    bench.set({ SPU_TRANSFER_CTRL: type << 1, SPU_ADDR: SAMPLES >> 3 });
    for (let value = 1; value <= 8; value++) bench.set({ SPU_DATA: value });
    bench.set({ SPUCNT: ON | 0x10, SPU_TRANSFER_CTRL: 4 });
    expect([bench.get('SPUSTAT'), bench.wait(1).get('SPUSTAT')]).toEqual([0x400, 0x10]);
    expect([...bench.halfwords(SAMPLES, 8)]).toEqual(expected);
  });
});
