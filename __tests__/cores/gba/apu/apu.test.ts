import { EWRAM } from '../bench';
import { idleGba } from '../idle-gba';

const SECOND = 1 << 24;
const SAMPLE = 512;
const RESTART = 0x8000;
const USE_LENGTH = 0x4000;
/** Full volume on one channel is 15 x 8 of the mixer's 512, and the host's samples are 64 times as large. */
const LOUDEST = 120 * 64;

function sound(registers = {}, mixing = true) {
  const rig = idleGba();
  rig.gba.mixing = mixing;
  rig.bench.frames(1);
  rig.set({ SOUNDCNT_X: 0x80, SOUNDCNT_L: 0xff77, SOUNDCNT_H: 2, ...registers });
  rig.samples.length = 0;
  return {
    ...rig,
    /** The left side from the start on, for so many more frames. */
    listen: (frames) => (rig.bench.frames(frames), rig.samples.map(([left]) => left)),
    playing: () => rig.gba.peek(0x04000084, 16) & 15,
  };
}

/** Each value in turn, with the number of samples that it lasts; without the first and the last, which are cut. */
function stretches(samples) {
  const all = [];
  for (const sample of samples) {
    if (all.at(-1)?.[0] !== sample) all.push([sample, 0]);
    all.at(-1)[1]++;
  }
  return all.slice(1, -1);
}

test('silence is zeros, 32,768 a second', () => {
  const samples = sound().listen(32);
  expect(samples).toHaveLength((32 * 280896) / SAMPLE);
  expect(new Set(samples)).toEqual(new Set([0]));
});

describe('square waves', () => {
  // 131072 / (2048 - 1920) is 1,024 Hz: 32 samples.
  test.each([
    [0, 4],
    [1, 8],
    [2, 16],
    [3, 24],
  ])('duty %i is high for %i samples of 32', (duty, high) => {
    const samples = sound({ SOUND2CNT_L: 0xf000 | (duty << 6), SOUND2CNT_H: RESTART | 1920 }).listen(1);
    expect(stretches(samples).slice(0, 2)).toEqual([
      [-LOUDEST, 32 - high],
      [LOUDEST, high],
    ]);
  });

  test('an envelope steps 64 times a second', () => {
    const samples = sound({ SOUND1CNT_H: 0xf280, SOUND1CNT_X: RESTART | 1920 }).listen(32);
    expect(stretches(samples.map(Math.abs))).toEqual(Array.from({ length: 14 }, (_, i) => [(14 - i) * 512, 1024]));
  });

  test('each side has its own volume and channels', () => {
    const { listen, samples } = sound({ SOUNDCNT_L: 0x1031, SOUND1CNT_H: 0xf080, SOUND1CNT_X: RESTART });
    listen(1);
    expect(samples[10]).toEqual([LOUDEST / 2, 0]);
  });

  test('a falling sweep halves the frequency value', () => {
    const samples = sound({ SOUND1CNT_L: 0x79, SOUND1CNT_H: 0xf080, SOUND1CNT_X: RESTART | 1024 }).listen(9);
    // Half a wave of (2048 - n) / 131072 seconds.
    expect(stretches(samples).map(([, length]) => length)).toEqual(expect.arrayContaining([128, 192, 224]));
  });
});

describe.each([true, false])('what the program sees, with mixing %s', (mixing) => {
  test('a length ends a channel', () => {
    const { bench, playing } = sound({ SOUND4CNT_L: 0xf000 | 62, SOUND4CNT_H: RESTART | USE_LENGTH }, mixing);
    bench.wait(SECOND / 256 - 10);
    expect(playing()).toBe(8);
    bench.wait(SECOND / 256 + 10);
    expect(playing()).toBe(0);
  });

  test('a sweep past the top ends channel 1', () => {
    const { bench, playing } = sound({ SOUND1CNT_L: 0x11, SOUND1CNT_H: 0xf000, SOUND1CNT_X: RESTART | 700 }, mixing);
    // 700, then 1050, then 1575, after which would come 2362.
    bench.wait(SECOND / 128 - 10);
    expect(playing()).toBe(1);
    bench.wait(SECOND / 128 + 10);
    expect(playing()).toBe(0);
  });

  test('a FIFO takes four words from DMA for each sixteen samples', () => {
    const { bench, set } = sound({ SOUNDCNT_H: 0x0b04 }, mixing);
    set({ DMA1SAD: EWRAM, DMA1DAD: 0x040000a0, DMA1CNT_H: 0xf600, TM0CNT_L: -1000, TM0CNT_H: 0x80 });
    let transfers = 0;
    for (let sample = 0; sample < 200; sample++) {
      bench.wait(990);
      if (sample >= 40 && bench.read('IF') & 0x200) transfers++;
      bench.write('IF', 0x200);
    }
    expect(transfers).toBe(10);
  });
});

test('a FIFO plays signed bytes, lowest first, one for each overflow of its timer', () => {
  const { bench, set, listen } = sound({ SOUNDCNT_H: 0x6008 });
  bench.write('FIFO_B', 0x807f0201).write('FIFO_B', 0x03030305);
  set({ TM1CNT_L: -4 * SAMPLE, TM1CNT_H: 0x80 });
  expect(stretches(listen(1))).toEqual([1, 2, 127, -128, 5].map((byte) => [byte * 256, 4]));
});

test('the mixer clips', () => {
  const { bench, set, listen } = sound({ SOUNDCNT_H: 0x220c });
  bench.write('FIFO_A', 0x7f7f7f7f).write('FIFO_B', 0x7f7f7f7f);
  set({ TM0CNT_L: -SAMPLE, TM0CNT_H: 0x80 });
  expect(listen(1).at(-1)).toBe(511 * 64);
});

test('the wave channel plays the bank that the program does not see, high digit first', () => {
  const { bench, set, listen } = sound({ SOUND3CNT_L: 0x40, WAVE_RAM0: 0x3412 });
  set({ SOUND3CNT_L: 0x80, SOUND3CNT_H: 0x2000, SOUND3CNT_X: RESTART | (2048 - 128) });
  expect(bench.read('WAVE_RAM0')).toBe(0);
  const digits = stretches(listen(1)).map(([level, length]) => [(level / 512 + 15) / 2, length]);
  const from = digits.findIndex(([digit]) => digit === 0);
  expect(digits.slice(from, from + 5)).toEqual([
    [0, 56],
    [1, 2],
    [2, 2],
    [3, 2],
    [4, 2],
  ]);
});

test('wave RAM is left turned by the digits that were played', () => {
  const { bench, set } = sound({ SOUND3CNT_L: 0x40, WAVE_RAM0: 0x78563412 }, false);
  set({ SOUND3CNT_L: 0x80, SOUND3CNT_X: RESTART | (2048 - 128) });
  bench.wait(3.5 * 128 * 8);
  set({ SOUND3CNT_L: 0x40 });
  expect([bench.read('WAVE_RAM0'), bench.read('WAVE_RAM3')]).toEqual([0x00806745, 0x23010000]);
});

test.each([
  [7, 8, 0x60],
  [15, 0, 0x6000],
])('noise of %i bits follows its shift register', (bits, flag, feedback) => {
  // 524288 / 4 / 2^2 is one step for each sample.
  const heard = sound({ SOUND4CNT_L: 0xf000, SOUND4CNT_H: RESTART | 0x14 | flag }).listen(1);
  let register = 1 << (bits - 1);
  const expected = Array.from({ length: 400 }, () => {
    const carry = register & 1;
    register = (register >> 1) ^ (carry * feedback);
    return carry;
  });
  expect(heard.map((level) => Number(level > 0)).join('')).toContain(expected.join(''));
});

test('the sound does not depend on when the listening began', () => {
  const notes = {
    SOUND1CNT_L: 0x7f,
    SOUND1CNT_H: 0xf780,
    SOUND1CNT_X: 0x86a3,
    SOUND4CNT_L: 0xa700,
    SOUND4CNT_H: 0x8023,
  };
  const late = sound(notes, false);
  late.listen(5);
  late.gba.mixing = true;
  const lastFrames = late.listen(2);
  expect(sound(notes).listen(7).slice(-lastFrames.length)).toEqual(lastFrames);
});

test('turning sound off clears the channels and locks their registers', () => {
  const { bench, set, playing } = sound({ SOUND2CNT_L: 0xf080, SOUND2CNT_H: RESTART });
  set({ SOUNDCNT_X: 0, SOUND1CNT_H: 0xf080 });
  const names = ['SOUND1CNT_H', 'SOUND2CNT_L', 'SOUNDCNT_L', 'SOUNDCNT_H'];
  expect([playing(), ...names.map((name) => bench.read(name))]).toEqual([0, 0, 0, 0, 2]);
});
