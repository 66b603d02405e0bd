import { GUESS_SIZE, type Round } from './round';

const SLOTS = 32;
const slotOf = (entry: number): number => ((entry >> 2) ^ (entry >> 7)) & (SLOTS - 1);

/**
 * What was found out about the loops that were skipped lately, by the address at which they were entered. It only saves
 * the rounds of finding that out again: each skip still has its own proof.
 */
export class KnownLoops {
  private readonly entries = new Int32Array(SLOTS);
  private readonly tops = new Int32Array(SLOTS);
  private readonly periods = new Int32Array(SLOTS);
  private readonly lengths = new Int32Array(SLOTS);
  private readonly guesses = new Int32Array(SLOTS * GUESS_SIZE);

  constructor(private readonly round: Round) {}

  /** After a round that took `period` cycles and was proven. */
  add(entry: number, top: number, period: number): void {
    const slot = slotOf(entry);
    this.entries[slot] = entry;
    this.tops[slot] = top;
    this.periods[slot] = period;
    this.lengths[slot] = this.round.length;
    this.round.saveGuess(this.guesses, slot * GUESS_SIZE);
  }

  /** The cycles of a round, or 0 if the loop is not known. */
  periodOf(entry: number): number {
    return this.entries[slotOf(entry)] === entry ? this.periods[slotOf(entry)] : 0;
  }

  /** The instructions of a known loop's round. */
  lengthOf(entry: number): number {
    return this.lengths[slotOf(entry)];
  }

  /** Readies the round for a known loop, and gives its top. */
  recall(entry: number): number {
    this.round.loadGuess(this.guesses, slotOf(entry) * GUESS_SIZE);
    return this.tops[slotOf(entry)];
  }
}
