import { createHash } from 'node:crypto';
import { seeded } from '../device-board';
import { block, IRQ_ENABLE, LOOP, LOOP_END, LOOP_START, ON, REVERB, SAMPLES, SpuBench, TICK } from './bench';

const SECTOR = 2352;
const peakAt = (wave: number[]) => wave.indexOf(Math.max(...wave));

describe('the reverb', () => {
  /** A plain delay: in at one place of the work area, and out 100 units later. Each all-pass adds one more. */
  const DELAY = {
    ...{ mBASE: 0xf000, vLOUT: 0x7fff, vLIN: 0x7fff, vIIR: 0x7fff, vCOMB1: 0x7fff, dAPF1: 1, dAPF2: 1 },
    ...{ mLSAME: 0x400, mLCOMB1: 0x400 - 100, mLDIFF: 0x600, mLAPF1: 0x700, mLAPF2: 0x800 },
  };
  function echoOfClick(SPUCNT: number, EON: number): number[] {
    const bench = new SpuBench().set({ ...DELAY, SPUCNT, EON });
    bench.load(SAMPLES, [
      ...block(0, 0, [...Array(10).fill(0), 1, 2, 4, 6, 7, 6, 4, 2, 1, ...Array(9).fill(0)]),
      ...block(0, LOOP, [0]),
    ]);
    return bench.play(0).listen(1200).left;
  }

  test('gives a sound back after its delay, and the 38 ticks of its two filters', () => {
    const wave = echoOfClick(ON | REVERB, 1);
    const echo = 100 + peakAt(wave.slice(100));
    // A unit is four samples of 22,050 Hz.
    expect(echo - peakAt(wave.slice(0, 100))).toBe(102 * 4 * 2 + 38);
    expect(wave[echo] / Math.max(...wave.slice(0, 100))).toBeCloseTo(1, 1);
  });

  test.each([
    ['it is off', ON, 1],
    ['the voice is not sent to it', ON | REVERB, 2],
  ])('gives nothing if %s', (_, control, voices) => {
    expect(new Set(echoOfClick(control, voices).slice(100))).toEqual(new Set([0]));
  });
});

describe('the CD', () => {
  const open = () => new SpuBench().set({ SPUCNT: ON | 1, CD_VOL_L: 0x4000, CD_VOL_R: 0x4000 });
  const cdda = new Uint8Array(Int16Array.from({ length: SECTOR / 2 }, (_, at) => (at % 2 ? -8 : 4) * (at >> 1)).buffer);

  test('plays a sector of audio, sample for sample, and then nothing', () => {
    const bench = open().wait(10);
    bench.cd.playCdda(cdda);
    const { left, right } = bench.listen(590);
    expect(left).toEqual([...Array(588).keys(), 0, 0]);
    expect(right[100]).toBe(-200);
  });

  test('goes through the volume matrix of the drive, and is captured before the volume of the SPU', () => {
    const bench = open();
    bench.cd.setVolume(0, 0x80, 0, 0x40);
    bench.cd.playCdda(cdda);
    const captured = bench.wait(200).halfwords(0, 1024);
    expect([captured[100], captured[512 + 100]]).toEqual([-400, 400]);
  });

  test.each([
    ['mono', 0x00, 4704, 0x2000],
    ['stereo', 0x01, 2352, -0x1000],
    ['stereo at half the rate', 0x05, 4704, -0x1000],
    ['8-bit stereo', 0x11, 1176, -0x1000],
  ])('plays XA in %s', (_, coding, ticks, rightLevel) => {
    const sector = new Uint8Array(SECTOR);
    sector[19] = coding;
    const bytes = coding & 0x10 ? [0x20, 0xf0] : coding & 1 ? [0xf2] : [0x22];
    for (let at = 0; at < 18 * 128; at++) if (at % 128 >= 16) sector[24 + at] = bytes[at % bytes.length];
    const bench = open();
    bench.cd.playXa(sector);
    const { left, right } = bench.listen(5000);
    expect(left.findLastIndex((sample) => sample !== 0)).toBe(ticks - 1);
    // Each row of the resampling table adds up to about 0.906.
    expect(left[1000] / (0x2000 / 4)).toBeCloseTo(0.906, 1);
    expect(right[1000] / (rightLevel / 4)).toBeCloseTo(0.906, 1);
  });
});

/** Random settings and data, with voices that run into the capture rings and the reverb's work area. */
function playAtRandom(seed: number, pass: (bench: SpuBench, ticks: number) => void) {
  const random = seeded(seed);
  const bench = new SpuBench();
  const data = (blocks: number) =>
    Array.from({ length: 16 * blocks }, (_, at) => (at % 16 === 1 && random(6) ? 0 : random(256)));
  bench.load(SAMPLES, data(64)).load(0x7fc00, data(64)).set({ mBASE: 0xff80, vLOUT: 0x3000 });
  for (let address = 0x1f801dc0; address < 0x1f801e00; address += 2) bench.spu.write(address, random(0x10000));
  const seen = [];
  for (let step = 0; step < 40; step++) {
    const any = () => random(0x10000);
    const place = () => [SAMPLES >> 3, SAMPLES >> 3, 0x100, 0xff70][random(4)] + 2 * random(64);
    bench.play(random(8), {
      START: place() & 0xffff,
      PITCH: random(0x5000),
      ADSR1: any() & 0xafff,
      ADSR2: any(),
      VOL_L: any(),
    });
    bench.set({ SPUCNT: ON, SPU_IRQ_ADDR: place(), KOFF: 1 << random(16), EON: any(), NON: any() & any() & any() });
    bench.set({ SPUCNT: ON | IRQ_ENABLE | (any() & (0x3f00 | REVERB)), PMON: any() & any() & any() });
    pass(bench, random(700));
    for (let address = 0x1f801c00; address < 0x1f801e20; address += 2) seen.push(bench.spu.read(address));
  }
  const ram = createHash('sha1')
    .update(bench.halfwords(0, 0x800))
    .update(bench.halfwords(0x7fc00, 0x200))
    .digest('hex');
  bench.board.samples.length = 0;
  return { seen: seen.join(), ram, irqs: bench.board.raised, sound: bench.listen(100) };
}

test.each([1, 2, 3])('mixing tick by tick and not mixing at all leave the same SPU (seed %i)', (seed) => {
  const unheard = playAtRandom(seed, (bench, ticks) => bench.board.pass(ticks * TICK));
  const heard = playAtRandom(seed, (bench, ticks) => {
    bench.board.mixing = true;
    while (ticks-- > 0) bench.wait(1);
  });
  expect(unheard.irqs.length).toBeGreaterThan(3);
  expect(new Set(unheard.sound.left).size).toBeGreaterThan(10);
  expect(heard).toEqual(unheard);
});

test('a state holds the sound that is playing', () => {
  const bench = new SpuBench()
    .load(SAMPLES, block(0x16, LOOP, [7, 3, -2, -8, 0]))
    .play(0)
    .wait(40);
  const keeper = bench.board.keeperOf(bench.spu);
  const state = keeper.save();
  const first = bench.listen(200);
  bench.set({ KOFF: 1 }).wait(100);
  keeper.restore(state);
  expect(bench.listen(200)).toEqual(first);
});

test('silence that was left to pile up ends as it does when it is mixed', () => {
  const [unheard, heard] = [false, true].map((mixing) => {
    const bench = new SpuBench().load(SAMPLES, [...block(0x16, LOOP_START, [7, -8]), ...block(0x16, LOOP_END, [3])]);
    bench.board.mixing = mixing;
    bench.set({ MAIN_VOL_L: 0x8058 }).play(1, { PITCH: 0x777 });
    for (let run = 0; run < 100; run++) {
      bench.board.pass(735 * TICK);
      bench.spu.keepUp();
    }
    bench.board.samples.length = 0;
    return [bench.halfwords(0, 0x800), bench.set({ NON: 1 }).play(0).listen(300)];
  });
  expect(unheard).toEqual(heard);
});
