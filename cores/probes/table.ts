import { type Arena, asWords } from '../arena';

/** What a full table gives. It has no key. */
export const NO_ENTRY = 0;

const enum Word {
  First,
  Second,
  Third,
  /** The next entry in the same bucket. */
  Next,
  Count,
}

export const MAX_ENTRIES = 1 << 17;
const BUCKET_BITS = 15;
/** The golden ratio's share of 32 bits, whose multiples lie as far apart as can be. */
export const SCATTER = 0x9e3779b1 | 0;

/** Numbers triples of words from 1, in the order in which they are first asked for. */
export class Table {
  size = 1;
  private readonly words: Int32Array;
  private readonly buckets: Int32Array;

  constructor(arena: Arena) {
    this.words = asWords(arena.shared(4 * Word.Count * MAX_ENTRIES));
    this.buckets = asWords(arena.shared(4 << BUCKET_BITS));
  }

  at(first: number, second: number, third: number): number {
    const { words, buckets } = this;
    const bucket = Math.imul((first << 12) ^ (second << 5) ^ third, SCATTER) >>> (32 - BUCKET_BITS);
    for (let entry = buckets[bucket]; entry !== NO_ENTRY; entry = words[Word.Count * entry + Word.Next]) {
      const at = Word.Count * entry;
      if (words[at + Word.Third] === third && words[at + Word.Second] === second && words[at] === first) return entry;
    }
    if (this.size === MAX_ENTRIES) return NO_ENTRY;
    const at = Word.Count * this.size;
    words[at + Word.First] = first;
    words[at + Word.Second] = second;
    words[at + Word.Third] = third;
    words[at + Word.Next] = buckets[bucket];
    return (buckets[bucket] = this.size++);
  }

  /** One of the entry's three words. */
  keyOf(entry: number, index: 0 | 1 | 2): number {
    return this.words[Word.Count * entry + index];
  }

  clear(): void {
    this.buckets.fill(NO_ENTRY);
    this.size = 1;
  }
}
