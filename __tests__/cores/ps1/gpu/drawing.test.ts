import { seeded } from '../device-board';
import { GP0, GpuBench, rgb15, xy } from './bench';

const WHITE = 0xffffff;
const MASK = 0x8000;
/** The texture page at 64,0, by depth. */
const PAGE = { 4: 1, 8: 1 | (1 << 7), 15: 1 | (2 << 7) };
/** The palette at 0,256. */
const CLUT = (256 << 6) << 16;
const RAW_SPRITE = 0x65000000;

let bench: GpuBench;
beforeEach(() => (bench = new GpuBench()));

describe('polygons', () => {
  test('have their top and left edges, but not their bottom and right', () => {
    bench.send(0x20000000 | WHITE, xy(1, 0), xy(5, 0), xy(1, 4));
    expect(bench.shape(6, 5)).toEqual(['.####.', '.###..', '.##...', '.#....', '......']);
  });

  test('cover the pixels that the edge functions say, up to the largest size', () => {
    const random = seeded(1);
    const SIDE = 24;
    for (let run = 0; run < 200; run++) {
      const reach = run % 2 ? [1023, 511] : [40, 40];
      const corners = [0, 1, 2].map(() => reach.map((size) => random(size) - (size >> 1) + SIDE / 2));
      const cross = ([ax, ay]: number[], [bx, by]: number[], [x, y]: number[]) =>
        (bx - ax) * (y - ay) - (by - ay) * (x - ax);
      const [a, b, c] = corners;
      const edges = cross(a, b, c) > 0 ? [a, b, c, a] : [a, c, b, a];
      // A point just to the right of the pixel's corner, and far less below it, is on no edge.
      const inside = (x: number, y: number) =>
        [0, 1, 2].every((i) => cross(edges[i], edges[i + 1], [x + 2 ** -12, y + 2 ** -24]) > 0);
      const expected = Array.from({ length: SIDE }, (_, y) =>
        Array.from({ length: SIDE }, (_, x) => (inside(x, y) ? '#' : '.')).join(''),
      );
      bench.send(0x02000000, 0, xy(SIDE, SIDE), 0x20000000 | WHITE, ...corners.map(([x, y]) => xy(x, y)));
      expect(bench.shape(SIDE, SIDE).join('\n')).toBe(expected.join('\n'));
      bench.board.pass(1 << 18);
    }
  });

  test('of four corners draw no pixel twice', () => {
    bench.send(0xe1000020, 0x2a000008, xy(0, 0), xy(7, 1), xy(1, 6), xy(8, 8));
    expect(new Set(bench.download(0, 0, 8, 8))).toEqual(new Set([0, 1]));
  });

  test.each([
    [1023, 511, true],
    [1024, 10, false],
    [10, 512, false],
  ])('of %i x %i: drawn is %s', (width, height, drawn) => {
    bench.send(0x20000000 | WHITE, xy(-1, 0), xy(width - 1, 0), xy(-1, height));
    expect(bench.download(0, 0, 1)[0] !== 0).toBe(drawn);
  });

  test('are moved by the offset and cut to the drawing area, corners included', () => {
    bench.send(0xe3000000 | (1 << 10) | 1, 0xe4000000 | (2 << 10) | 3, 0xe5000000 | (0x7f6 << 11) | 0x7f6);
    bench.send(0x28000000 | WHITE, xy(10, 10), xy(20, 10), xy(10, 20), xy(20, 20));
    expect(bench.shape(5, 4)).toEqual(['.....', '.###.', '.###.', '.....']);
  });

  test('wrap from row 512 to the top, where the drawing area goes that far', () => {
    bench.send(0xe4000000 | (1023 << 10) | 1023, 0x28000000 | WHITE, xy(0, 510), xy(1, 510), xy(0, 514), xy(1, 514));
    expect(bench.shape(2, 3)).toEqual(['#.', '#.', '..']);
  });

  test('shade from corner to corner', () => {
    bench.send(0x30000000, xy(0, 0), 0x000080, xy(8, 0), 0x008000, xy(0, 8));
    expect(bench.download(0, 0, 8)).toEqual([0, 2, 4, 6, 8, 10, 12, 14]);
    expect(bench.download(2, 3, 1)).toEqual([rgb15(4, 6, 0)]);
  });

  test('are dithered if they are shaded, and not if they are flat', () => {
    const matrix = [-4, 0, -3, 1, 2, -2, 3, -1, -3, 1, -4, 0, 3, -1, 2, -2];
    bench.send(0xe1000200);
    for (let red = 0x40; red < 0x48; red++) {
      bench.send(0x30000000 | red, xy(0, 0), red, xy(16, 0), red, xy(0, 16));
      expect(bench.download(0, 0, 4, 4)).toEqual(matrix.map((offset) => (red + offset) >> 3));
    }
    bench.send(0x20000040, xy(0, 0), xy(16, 0), xy(0, 16));
    expect(new Set(bench.download(0, 0, 4, 4))).toEqual(new Set([8]));
  });

  test('stretch a texture, and set the texture page', () => {
    bench.upload(64, 0, [[1, 2, 3, 4]]);
    bench.send(0x2d000000, xy(0, 0), 0, xy(8, 0), (PAGE[15] << 16) | 4, xy(0, 1), 0, xy(8, 1), 4);
    expect(bench.download(0, 0, 7)).toEqual([1, 2, 2, 3, 3, 4, 4]);
    expect(bench.status & 0x1ff).toBe(PAGE[15]);
  });
});

describe('lines', () => {
  test('have both ends', () => {
    bench.send(0x40000000 | WHITE, xy(0, 0), xy(6, 2));
    expect(bench.shape(8, 3)).toEqual(['##......', '..###...', '.....##.']);
  });

  test('go on until the end code', () => {
    bench.send(0x48000000 | WHITE, xy(0, 0), xy(2, 0), xy(2, 2), 0x55555555, 0x68000000 | WHITE, xy(0, 2));
    expect(bench.shape(3, 3)).toEqual(['###', '..#', '#.#']);
  });

  test('shade through each corner', () => {
    bench.send(0x58000000, xy(0, 0), 0x20, xy(2, 0), 0x80, xy(4, 0), 0x50005000);
    expect(bench.download(0, 0, 6)).toEqual([0, 2, 4, 10, 16, 0]);
  });
});

describe('textures', () => {
  const sprite = (width: number, texel = 0, command = RAW_SPRITE) =>
    bench.send(command, 0, CLUT | texel, xy(width, 1)).download(0, 0, width);

  test.each([
    [4, [0x0321], [101, 102, 103, 100]],
    [8, [0x0201, 0x00ff], [101, 102, 355, 100]],
    [15, [5, 6, 7, MASK], [5, 6, 7, MASK]],
  ] as const)('of %i bits', (depth, texels, expected) => {
    bench.upload(0, 256, [Array.from({ length: 256 }, (_, index) => 100 + index)]).upload(64, 0, [[...texels]]);
    bench.send(0xe1000000 | PAGE[depth]);
    expect(sprite(4)).toEqual(expected);
  });

  test('keep the old palette until the cache is cleared', () => {
    bench.upload(0, 256, [[1]]).send(0xe1000000 | PAGE[4]);
    sprite(1);
    bench.upload(0, 256, [[2]]);
    expect(sprite(1)).toEqual([1]);
    bench.send(0x01000000);
    expect(sprite(1)).toEqual([2]);
  });

  describe('in direct colour', () => {
    beforeEach(() => bench.send(0xe1000000 | PAGE[15]));

    test('leave out texels of 0, and blend only those with the top bit', () => {
      bench.upload(0, 0, [[20, 20, 20]]).upload(64, 0, [[0, 10, MASK | 10]]);
      expect(sprite(3, 0, 0x67000000)).toEqual([20, 10, MASK | 15]);
    });

    test('are scaled by the colour, with 80h for one', () => {
      bench.upload(64, 0, [[rgb15(20, 20, 20)]]);
      expect(sprite(1, 0, 0x64ff8040)).toEqual([rgb15(10, 20, 31)]);
    });

    test('repeat in a window', () => {
      bench.upload(64 + 16, 8, [[1, 2, 3, 4, 5, 6, 7, 8]]).send(0xe2000000 | (1 << 15) | (2 << 10) | (1 << 5) | 31);
      expect(sprite(4, 6)).toEqual([7, 8, 1, 2]);
    });

    test('can be flipped', () => {
      bench.upload(64, 0, [[1, 2, 3, 4]]).send(0xe1001000 | PAGE[15]);
      expect(sprite(4, 3)).toEqual([4, 3, 2, 1]);
    });

    test('wrap at the right edge of VRAM', () => {
      bench.upload(1022, 1, [[5, 7, 9]]).send(0xe1000000 | (2 << 7) | 15);
      expect(sprite(3, (1 << 8) | 62)).toEqual([5, 7, 9]);
    });
  });
});

test.each([
  ['averages', 0, (back: number, front: number) => (back + front) >> 1],
  ['adds', 1, (back: number, front: number) => Math.min(31, back + front)],
  ['subtracts', 2, (back: number, front: number) => Math.max(0, back - front)],
  ['adds a quarter', 3, (back: number, front: number) => Math.min(31, back + (front >> 2))],
])('blending %s in each channel alone', (_, mode, blend) => {
  const channels = (level: number) => [level, 31 - level, (level * 7) % 32] as const;
  const backs = Array.from({ length: 32 }, (_, level) => channels(level));
  for (const [red, green, blue] of backs) {
    bench.upload(0, 0, [backs.map((back) => MASK | rgb15(...back))]);
    bench.send(0xe1000000 | (mode << 5), 0x62000000 | (red << 3) | (green << 11) | (blue << 19), 0, xy(32, 1));
    expect(bench.download(0, 0, 32)).toEqual(
      backs.map(([r, g, b]) => rgb15(blend(r, red), blend(g, green), blend(b, blue))),
    );
  }
});

describe('the mask bit', () => {
  beforeEach(() =>
    bench
      .upload(0, 0, [[MASK | 5, 5]])
      .upload(0, 1, [[1, 1]])
      .send(0xe6000003),
  );

  test.each([
    ['a rectangle', [0x60000008, 0, xy(2, 1)]],
    ['an upload', [0xa0000000, 0, xy(2, 1), xy(1, 1)]],
    ['a copy', [0x80000000, xy(0, 1), 0, xy(2, 1)]],
  ])('is checked and set by %s', (_, words) => {
    expect(bench.send(...words).download(0, 0, 2)).toEqual([MASK | 5, MASK | 1]);
  });

  test('is ignored by a fill', () => {
    expect(bench.send(0x02000008, 0, xy(2, 1)).download(0, 0, 2)).toEqual([1, 1]);
  });
});

describe('transfers', () => {
  test('a fill works in units of 16 pixels, and wraps', () => {
    bench.send(0x02000008, xy(1023, 511), xy(17, 2));
    expect(bench.download(1007, 0, 34)).toEqual([0, ...Array(32).fill(1), 0]);
  });

  test('an upload of an odd size ignores its last halfword, and wraps', () => {
    bench.send(0xa0000000, xy(1023, 511), xy(3, 1), xy(1, 2), xy(3, 4));
    expect([...bench.download(1023, 511, 1), ...bench.download(0, 511, 3)]).toEqual([1, 2, 3, 0]);
  });

  test('a download of an odd size is filled up from the right', () => {
    bench
      .upload(0, 0, [
        [1, 2],
        [3, 4],
      ])
      .send(0xc0000000, 0, xy(1, 1));
    expect(bench.gpu.read(GP0)).toBe(xy(1, 2));
  });

  test('a copy one row down repeats its first row', () => {
    bench.upload(0, 0, [[1], [2], [3]]).send(0x80000000, 0, xy(0, 1), xy(1, 3));
    expect(bench.download(0, 0, 1, 4)).toEqual([1, 1, 1, 1]);
  });

  test('an upload of all VRAM by DMA arrives whole', () => {
    const words = Int32Array.from({ length: 3 + 512 * 512 }, (_, at) => Math.imul(at, 0x01234567) & 0x7fff7fff);
    words.set([0xa0000000, 0, 0]);
    bench.gpu.dmaWrite(words, 0, words.length, 0);
    expect(Buffer.from(bench.gpu.vram().pixels.buffer).equals(Buffer.from(words.buffer, 12))).toBe(true);
  });
});
