import { type Arena, asWords } from '../arena';
import { MAX_ENTRIES, SCATTER } from './table';

/** Hears how the program spends its time. Times are in cycles; a level is a depth of interrupts, 0 for the main code. */
export interface PaceListener {
  /** The code went round and round the same few runs. `id` is an address in the loop, and the same each time. */
  loop(level: number, id: number, start: number, end: number): void;
  /** The CPU was halted. */
  rest(level: number, start: number, end: number): void;
  /** A handler has run at this level. */
  interrupt(level: number, start: number, end: number): void;
}

/** The longest turn of a loop, in jumps: more than any that idle skipping takes on. */
export const MAX_TURN = 128;
/** A shorter loop is not reported. */
const MIN_CYCLES = 100;
/** A loop of fewer jumps may be part of each turn of a longer one, so what came before it is not forgotten. */
const MAX_INNER_JUMPS = 24;
/** The main code, and the handlers that can be under way at once. */
export const LEVELS = 5;
const NO_LOOP = -1;

/** Finds loops, as stretches in which every run has been made shortly before. Each level has its own. */
export class Loops {
  listener: PaceListener | undefined = undefined;
  /** Changes with each run that is new. Wraps round. */
  novelties = 0;
  /** For each level: a count of its jumps, which leaps when all is to be forgotten; and its loop. */
  private readonly serials = new Int32Array(LEVELS);
  private readonly ids = new Int32Array(LEVELS).fill(NO_LOOP);
  private readonly firstSerials = new Int32Array(LEVELS);
  private readonly starts = new Float64Array(LEVELS);
  private readonly ends = new Float64Array(LEVELS);
  /** For each run, the serial that it last had. */
  private readonly seen: Int32Array;
  private leap = 0;

  constructor(arena: Arena) {
    this.seen = asWords(arena.shared(4 * MAX_ENTRIES));
  }

  /** A run has ended before the address `end`. */
  pass(level: number, run: number, end: number, now: number): void {
    const { serials, seen, ids } = this;
    if (((serials[level] - seen[run]) | 0) >>> 0 >= MAX_TURN) {
      this.novelties = (this.novelties + 1) | 0;
      if (ids[level] !== NO_LOOP && ((serials[level] - this.firstSerials[level]) | 0) > MAX_INNER_JUMPS)
        this.forget(level);
      else this.close(level);
    } else {
      if (ids[level] === NO_LOOP) {
        this.starts[level] = now;
        this.firstSerials[level] = serials[level];
      }
      if (end >>> 0 < ids[level] >>> 0) ids[level] = end;
      this.ends[level] = now;
    }
    seen[run] = serials[level] = (serials[level] + 1) | 0;
  }

  /** The last `length` runs, none of them new, are made so many times more in `cycles`. */
  repeat(level: number, runs: Int32Array, length: number, times: number, cycles: number): void {
    const serial = (this.serials[level] = (this.serials[level] + Math.imul(length, times)) | 0);
    for (let i = 0; i < length; i++) this.seen[runs[i]] = (serial - (length - 1 - i)) | 0;
    this.ends[level] += cycles;
  }

  /** Ends the level's loop, if it is in one, and makes every run new. */
  forget(level: number): void {
    this.close(level);
    this.serials[level] = this.leap = (this.leap + SCATTER) | 0;
  }

  tellOfRest(level: number, start: number, end: number): void {
    'use javascript';
    this.listener?.rest(level, start, end);
  }

  tellOfInterrupt(level: number, start: number, end: number): void {
    'use javascript';
    this.listener?.interrupt(level, start, end);
  }

  private close(level: number): void {
    const { ids, starts, ends } = this;
    if (ids[level] !== NO_LOOP && ends[level] - starts[level] >= MIN_CYCLES)
      this.tellOfLoop(level, ids[level], starts[level], ends[level]);
    ids[level] = NO_LOOP;
  }

  private tellOfLoop(level: number, id: number, start: number, end: number): void {
    'use javascript';
    this.listener?.loop(level, id >>> 0, start, end);
  }
}
