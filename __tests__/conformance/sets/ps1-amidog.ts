/** Amidog's CPU test fills the screen with a table, in which red is an error. */
import type { Screen } from '../../../harness/api';
import { readList } from '../corpus';
import { type ConformanceSet, verdict } from '../set';

const MAX_FRAMES = 600;
const FRAMES_TO_REDRAW = 120;
const TEXT_HEIGHT = 8;

const isRed = (pixel: number): boolean => pixel >= 16 && pixel < 32;

function redRows(screen: Screen): number[] {
  const columns = [...Array(screen.width).keys()];
  return [...Array(screen.height).keys()].filter((y) => columns.some((x) => isRed(screen.pixel(x, y))));
}

export const AMIDOG: ConformanceSet = {
  name: 'ps1-amidog',
  rows: () => readList('ps1-tests.tsv').filter(({ check }) => check === 'no-red'),
  check(row, { boot }) {
    const machine = boot(row);
    const result = () => machine.log.find(({ text }) => text.startsWith('Result: '));
    const rows = redRows(
      machine
        .runUntil(() => result() !== undefined, { within: MAX_FRAMES })
        .run(FRAMES_TO_REDRAW)
        .screen(),
    );
    if (rows.length === 0) return verdict(false, 'the legend is missing');
    // The legend is the last line, and has a red entry of its own.
    const firstError = machine.log.find(({ text }) => text.includes('error'));
    return verdict(rows[rows.length - 1] - rows[0] < TEXT_HEIGHT, `${result()?.text}; ${firstError?.text ?? 'red'}`);
  },
};
