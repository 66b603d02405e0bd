/** Programs that come with a picture of what they must draw. */
import { dirname, join } from 'node:path';
import type { Screen } from '../../../harness/api';
import { readPng } from '../../../harness/picture/png';
import { readList } from '../corpus';
import { type ConformanceSet, type Score, verdict } from '../set';

const FRAMES = 120;

/** How PeterLemon's pictures widen a channel. */
const CURVE = Array.from({ length: 32 }, (_, level) =>
  level < 6 ? [0, 23, 47, 63, 79, 95][level] : level < 20 ? 55 + 8 * level : 131 + 4 * level,
);
const SHIFTED = Array.from({ length: 32 }, (_, level) => level << 3);

/** The PNG must equal the top rows of `actual`, with each channel mapped through `levels`. */
function compare(actual: Screen, path: string, levels: readonly number[]): Score {
  const { width, height, pixels } = readPng(path, 24);
  if (actual.width !== width || actual.height < height) {
    return verdict(false, `${actual.width} x ${actual.height}, not ${width} x ${height}`);
  }
  const wrong = [...pixels.keys()].filter((at) => {
    const pixel = actual.pixel(at % width, Math.floor(at / width));
    return pixels[at] !== (levels[pixel & 31] | (levels[(pixel >> 5) & 31] << 8) | (levels[pixel >> 10] << 16));
  });
  return verdict(
    wrong.length === 0,
    `${wrong.length} pixels differ, the first at ${wrong[0] % width},${Math.floor(wrong[0] / width)}`,
  );
}

export const PETER_LEMON_PS1: ConformanceSet = {
  name: 'ps1-peterlemon',
  rows: () => readList('ps1-tests.tsv').filter(({ check }) => check === 'curve-png'),
  check(row, { boot, corpus }) {
    const png = corpus.find({ repo: row.repo, path: row.path.replace(/\.exe$/, '.png') });
    return compare(boot(row).run(FRAMES).screen(), png, CURVE);
  },
};

export const VRAM_PICTURES: ConformanceSet = {
  name: 'ps1-vram',
  rows: () => readList('ps1-tests.tsv').filter(({ check }) => check === 'vram-png'),
  check(row, { boot, corpus }) {
    const png = corpus.find({ repo: row.repo, path: join(dirname(row.path), 'vram.png') });
    return compare(boot(row).run(FRAMES).vram(), png, SHIFTED);
  },
};

export const MDEC_PICTURES: ConformanceSet = {
  name: 'ps1-mdec',
  rows: () => readList('ps1-devices.tsv').filter(({ check }) => check === 'mdec-png'),
  check(row, { boot, corpus }) {
    const png = corpus.find({ repo: row.repo, path: row.path.replace(/mdec-(\w+)\.exe$/, 'vram-$1.png') });
    return compare(boot(row).run(FRAMES).vram(), png, SHIFTED);
  },
};
