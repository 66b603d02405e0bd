import { type Arena, asWords } from '../arena';
import { MAX_ENTRIES, NO_ENTRY, Table } from './table';

/** In a run's start or end: it was not a jump that began or ended it, but the harness. */
export const CUT = 1;

/**
 * Instructions that were executed one after the other: from where a jump led, to the next jump that was taken.
 * An interrupt does not part them.
 */
export interface Run {
  readonly start: number;
  /** Just past its last instruction, which on MIPS is a delay slot. Not above `start` if it has none. */
  readonly end: number;
  /** Whether a jump began it, and whether one ended it. Otherwise it is a piece, left by a pause in the counting. */
  readonly isEntered: boolean;
  readonly isLeft: boolean;
  /** Its chain of calls: see `Calls.callOf`. */
  readonly node: number;
  readonly count: number;
  /** Of all those times together, without halts and interrupts. */
  readonly cycles: number;
}

const floats = (arena: Arena): Float64Array =>
  new Float64Array(arena.buffer, arena.shared(8 * MAX_ENTRIES).byteOffset, MAX_ENTRIES);

/** How often each run was made, and how long it took. */
export class Runs {
  readonly table: Table;
  private readonly counts: Float64Array;
  private readonly cycles: Float64Array;
  /** Those whose count is not 0. */
  private readonly made: Int32Array;
  private madeCount = 0;

  constructor(arena: Arena) {
    this.table = new Table(arena);
    this.counts = floats(arena);
    this.cycles = floats(arena);
    this.made = asWords(arena.shared(4 * MAX_ENTRIES));
  }

  /** Whether to `drain` it soon, since what does not fit is lost. */
  get isCrowded(): boolean {
    return this.table.size > MAX_ENTRIES / 2;
  }

  add(run: number, count: number, cycles: number): void {
    if (this.counts[run] === 0) this.made[this.madeCount++] = run;
    this.counts[run] += count;
    this.cycles[run] += cycles;
  }

  /** Shows each run that was made since the last call, in the order of their first times. */
  drain(visit: (run: Run) => void): void {
    const { table, counts, cycles } = this;
    for (const entry of this.made.subarray(0, this.madeCount)) {
      const start = table.keyOf(entry, 1);
      const end = table.keyOf(entry, 2);
      if (entry !== NO_ENTRY) {
        visit({
          start: (start & ~CUT) >>> 0,
          end: (end & ~CUT) >>> 0,
          isEntered: (start & CUT) === 0,
          isLeft: (end & CUT) === 0,
          node: table.keyOf(entry, 0),
          count: counts[entry],
          cycles: cycles[entry],
        });
      }
      counts[entry] = cycles[entry] = 0;
    }
    this.madeCount = 0;
    if (this.isCrowded) table.clear();
  }
}
