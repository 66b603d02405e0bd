import { type Arena, asWords } from '../../arena';
import type { Width } from '../../core';
import type { ReadListener } from '../bus/io';
import { MAX_RUN_CYCLES } from './cells';

/** The words of an entry. */
export const enum Entry {
  /** Physical. */
  Address,
  /** In bytes; 0 if the entry is empty. */
  Size,
  Value,
  /** The value holds while the budget is above this. */
  Until,
  Count,
}

const ENTRIES = 16;
export const ENTRY_MASK = ENTRIES - 1;
export const ENTRY_SHIFT = 4;
/** Folds an address so that the registers which are polled together get entries of their own. */
export const FOLD_SHIFT = 6;

/** The last values of on-chip registers that cannot have changed, so that compiled code can poll them unaided. */
export class RegisterCache implements ReadListener {
  readonly words: Int32Array;
  private readonly stableUntil = new Float64Array(ENTRIES);
  /** A bit for each entry. */
  private used = 0;

  constructor(arena: Arena) {
    this.words = asWords(arena.shared(ENTRIES << ENTRY_SHIFT));
  }

  remember(address: number, width: Width, value: number, stableUntil: number): void {
    const index = ((address ^ (address >> FOLD_SHIFT)) >> 2) & ENTRY_MASK;
    const entry = index * Entry.Count;
    this.words[entry + Entry.Address] = address;
    this.words[entry + Entry.Size] = width >> 3;
    this.words[entry + Entry.Value] = value;
    this.stableUntil[index] = stableUntil;
    this.used |= 1 << index;
  }

  forget(): void {
    for (let left = this.used; left !== 0; left &= left - 1) {
      this.words[(31 - Math.clz32(left & -left)) * Entry.Count + Entry.Size] = 0;
    }
    this.used = 0;
  }

  /** Before compiled code runs on a budget that ends at `deadline`. */
  prepare(deadline: number): void {
    for (let left = this.used; left !== 0; left &= left - 1) {
      const index = 31 - Math.clz32(left & -left);
      const until = Math.max(deadline - this.stableUntil[index], 0);
      this.words[index * Entry.Count + Entry.Until] = Math.min(Math.ceil(until), 2 * MAX_RUN_CYCLES);
    }
  }
}
