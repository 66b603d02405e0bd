/** JaCzekanski's tests print a line for each verdict. */
import { readList } from '../corpus';
import { type ConformanceSet, verdict } from '../set';

const FRAMES = 300;

export const TTY_TESTS: ConformanceSet = {
  name: 'ps1-tty',
  rows: () => readList('ps1-tests.tsv').filter(({ check }) => check === 'tty-lines'),
  check(row, { boot }) {
    const lines = boot(row)
      .run(FRAMES)
      .log.map(({ text }) => text);
    const failure = lines.find((line) => line.includes('fail - '));
    const passes = lines.filter((line) => line.includes('pass - ')).length;
    // A program that hangs half way has printed no failure either.
    const finished = lines.some((line) => line.startsWith('Done'));
    return verdict(passes > 0 && finished && !failure, failure ?? `it stopped after ${passes} passes`);
  },
};
