import { createHash } from 'node:crypto';
import { Brush } from '../../../../cores/ps1/gpu/brush';
import { packetLength } from '../../../../cores/ps1/gpu/commands';
import { seeded } from '../device-board';
import { GpuBench, xy } from './bench';

const digest = (pixels: Uint16Array | Uint32Array): string => createHash('sha1').update(pixels).digest('hex');
const look = ({ gpu }: GpuBench): string[] => [digest(gpu.vram().pixels), digest(gpu.screen().pixels)];

/** Commands of every kind in one small corner, so that they keep hiding and reading each other. */
function randomCommand(random: (limit: number) => number): number[] {
  const place = () => xy(16 * random(6) - 16, 8 * random(5) - 8);
  const size = () => xy(16 + 16 * random(4), 8 + 8 * random(4));
  const color = random(1 << 24);
  switch (random(12)) {
    case 0:
      return [0xe1000000 | (random(1 << 14) & ~0x1f) | [0, 0, 15][random(3)]];
    case 1:
      return [[0x01000000, 0xe6000000 | random(4), 0xe6000000, 0xe2000000 | random(1 << 20), 0xe2000000][random(5)]];
    case 2:
      return [0x80000000, place(), place(), size()];
    case 3:
      return [0xa0000000, place(), xy(16, 8), ...Array.from({ length: 64 }, () => random(2 ** 32))];
    case 4:
    case 5:
      return [0x02000000 | color, place(), size()];
    case 6:
      return [0x60000000 | (random(4) << 24) | color, place(), size()];
    case 7:
      return [0x64000000 | (random(4) << 24) | color, place(), (random(32) << 22) | (random(2 ** 16) & 0x1f3f), size()];
    case 8:
      return [0x28000000 | color, xy(0, 0), xy(48, 0), xy(0, 24), xy(48, 24)];
    case 10:
      return [0x64808080 | (random(2) << 25), xy(0, 0), random(2) << 22, xy(64, 64)];
    case 9:
      return [0x40000000 | color, place(), place()];
    default: {
      const command = ((0x20 + random(32)) << 24) | color;
      // As a texture word each of these names page 0, in any depth.
      return [
        command,
        ...Array.from({ length: packetLength(command) - 1 }, () => xy(random(64), random(2) * 32 + random(4) * 128)),
      ];
    }
  }
}

test.each([1, 2, 3, 4])(
  'VRAM and the screen are the same whether or not each command is looked at (seed %i)',
  (seed) => {
    const random = seeded(seed);
    const [lazy, eager] = [new GpuBench(), new GpuBench()];
    // Odd seeds show 480 lines, so that drawing leaves out one field.
    for (const bench of [lazy, eager]) bench.control(0x03000000, seed % 2 ? 0x08000024 : 0x08000000);
    for (let round = 0; round < 15; round++) {
      for (let count = random(round === 0 ? 1500 : 60); count >= 0; count--) {
        const words = randomCommand(random);
        const endsFrame = random(40) === 0;
        for (const bench of [lazy, eager]) bench.send(...words).board.passFrames(Number(endsFrame));
        eager.download(0, 0, 1);
      }
      expect(look(lazy)).toEqual(look(eager));
    }
  },
);

/** A sprite from page 8 in 15 or 4 bits, whose texture has a hole, between things that may or may not keep it alive. */
test.each([
  ['nothing', [], 1],
  ['a change of its texture', [0x01000000, 0x60000000, xy(512, 0), xy(8, 8)], 2],
  ['a copy from it', [0x80000000, xy(0, 0), xy(0, 100), xy(16, 16)], 2],
  ['a mark on it', [0x62123456, xy(2, 2), xy(20, 20)], 1],
  ['a change of its palette', [0x60000000, xy(0, 480), xy(16, 1), 0x01000000], 1],
])('a sprite that is drawn again after %s is the same, and may be drawn once', (_, between, times) => {
  for (const mode of [0xe1000108, 0xe1000008]) {
    const [lazy, eager] = [new GpuBench(), new GpuBench()];
    const sprite = [0x65000000, xy(0, 0), 480 << 22, xy(64, 64)];
    for (const bench of [lazy, eager]) {
      bench.send(mode, 0x60102030, xy(512, 0), xy(60, 64), 0x60405060, xy(0, 480), xy(16, 1)).gpu.vram();
    }
    eager.send(...sprite).gpu.vram();
    const expected = look(eager.send(...between, ...sprite));
    const draws = jest.spyOn(Brush.prototype, 'box');
    expect(look(lazy.send(...sprite, ...between, ...sprite))).toEqual(expected);
    if (mode === 0xe1000108) expect(draws.mock.calls.filter((box) => box[3] === 64)).toHaveLength(times);
    draws.mockRestore();
  }
});

test('of a picture that fades, only the last shade is drawn', () => {
  const corner = (x: number, y: number, page = 0): number[] => [xy(x, y), x | (y << 8) | (page << 16)];
  const quad = (shade: number): number[] => [
    0x2c000000 | (0x010101 * shade),
    ...corner(0, 0),
    ...corner(64, 0, 0x108),
    ...corner(0, 64),
    ...corner(64, 64),
  ];
  const [lazy, eager] = [new GpuBench(), new GpuBench()];
  for (const bench of [lazy, eager]) bench.send(0x60102030, xy(512, 0), xy(60, 64)).gpu.vram();
  eager.send(...quad(0x40)).gpu.vram();
  const expected = look(eager.send(...quad(0xc0)));
  const draws = jest.spyOn(Brush.prototype, 'begin');
  expect(look(lazy.send(...quad(0x40), ...quad(0xc0)))).toEqual(expected);
  expect(draws).toHaveBeenCalledTimes(1);
  draws.mockRestore();
});

test('a state keeps the commands that still wait', () => {
  const bench = new GpuBench().send(0x60000008, 0, xy(2, 1));
  const keeper = bench.board.keeperOf(bench.gpu);
  const state = keeper.save();
  for (let count = 0; count < 1000; count++) bench.send(0x68000010, xy(count % 3, 0));
  expect(bench.download(0, 0, 3)).toEqual([2, 2, 2]);
  keeper.restore(state);
  expect(bench.download(0, 0, 3)).toEqual([1, 1, 0]);
});

test('a state does not grow with drawing that nothing ever covers', () => {
  const bench = new GpuBench().send(0xe1000020);
  const words = Int32Array.of(0x6a000008, 0);
  const sizeAfter = (count: number) => {
    for (; count > 0; count--) bench.gpu.dmaWrite(words, 0, words.length, 0);
    return bench.board.keeperOf(bench.gpu).save().pages.length;
  };
  expect(sizeAfter(30_000)).toBe(sizeAfter(60_000));
});

test('the screen is VRAM as it was when the frame ended', () => {
  const bench = new GpuBench().control(0x03000000).send(0x02000008, 0, xy(16, 1));
  bench.board.passFrames(1);
  bench.send(0x02000010, 0, xy(16, 1));
  expect([bench.gpu.screen().pixels[0], bench.gpu.vram().pixels[0]]).toEqual([1, 2]);
});
