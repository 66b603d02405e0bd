import type { ReadCode } from './architecture';

/** A jump that is taken only if a condition holds. */
export interface Branch {
  readonly address: number;
  /** Where the program goes on if it is not taken. */
  readonly end: number;
}

/** Those of the function that has the symbol's address `entry`, and ends at `end`. */
export type FindBranches = (read: ReadCode, entry: number, end: number) => Branch[];
