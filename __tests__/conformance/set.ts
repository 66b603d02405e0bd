import type { BootOptions, Machine } from '../../harness/api';
import type { Corpus, Row } from './corpus';

export interface Context {
  readonly corpus: Corpus;
  /** Boots a row's file on the chosen engine, with panics allowed. */
  boot(row: Row, options?: BootOptions): Machine;
}

export interface Score {
  readonly passed: number;
  readonly total: number;
  /** What went wrong, or what else is worth a line. */
  readonly note?: string;
}

/** One line of the score table. */
export interface ConformanceSet {
  /** As it is typed on the command line. */
  readonly name: string;
  rows(): Row[];
  check(row: Row, context: Context): Score;
}

export const verdict = (passed: boolean, whyNot?: string): Score => ({
  passed: Number(passed),
  total: 1,
  note: passed ? undefined : whyNot,
});
