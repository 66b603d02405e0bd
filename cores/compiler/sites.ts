import { type Arena, asWords } from '../arena';

/**
 * A place where compiled code can start: a guest address, and a context number that holds all else the code may take
 * for granted there (instruction set, state of the bus). It is the index of the site's first word in `Sites.words`.
 */
export type Site = number;

export const NO_SITE = 0;

/** The words of a site. */
export const enum Field {
  Address,
  Context,
  /** The next site in the same bucket. */
  Next,
  /** The compiled function's place in the table, or 0 if there is none. */
  Function,
  /** Which of that function's blocks starts here. */
  Block,
  /** What a computed jump to here costs; negative if such a jump has to go through the interpreter. */
  JumpCycles,
  /** Counts the interpreter's visits; once there is code, the dispatcher counts `Thresholds.crossings` down in it. */
  Heat,
  /** For the console's own use; 0 at first. */
  Note,
  Count,
}

export const MAX_SITES = 1 << 17;
const BUCKET_BITS = 15;
export const BUCKETS = 1 << BUCKET_BITS;

export const enum Hash {
  /** No instruction is shorter than two bytes. */
  AddressShift = 1,
  /** An interrupt's vector has a site for each context in which it has come, so contexts are scattered too. */
  ContextFactor = 0x61c88647,
  ContextShift = 32 - BUCKET_BITS,
}

const bucketOf = (address: number, context: number): number =>
  ((address >> Hash.AddressShift) ^ (Math.imul(context, Hash.ContextFactor) >>> Hash.ContextShift)) & (BUCKETS - 1);

/** A hash table of sites, in the arena so that the dispatcher can search it too. */
export class Sites {
  readonly words: Int32Array;
  readonly buckets: Int32Array;
  private end = Field.Count;

  constructor(arena: Arena) {
    this.words = asWords(arena.shared(4 * MAX_SITES * Field.Count));
    this.buckets = asWords(arena.shared(4 * BUCKETS));
  }

  get room(): number {
    return MAX_SITES - ((this.end / Field.Count) | 0);
  }

  /** Both numbers are signed 32-bit. */
  find(address: number, context: number): Site {
    const { words } = this;
    let site = this.buckets[bucketOf(address, context)];
    while (site !== NO_SITE && (words[site + Field.Address] !== address || words[site + Field.Context] !== context)) {
      site = words[site + Field.Next];
    }
    return site;
  }

  /** Finds the site, or adds it. */
  at(address: number, context: number): Site {
    return this.find(address, context) || this.add(address, context);
  }

  address(site: Site): number {
    return this.words[site + Field.Address];
  }

  context(site: Site): number {
    return this.words[site + Field.Context];
  }

  isCompiled(site: Site): boolean {
    return this.words[site + Field.Function] !== 0;
  }

  clear(): void {
    this.words.fill(0, 0, this.end);
    this.buckets.fill(0);
    this.end = Field.Count;
  }

  private add(address: number, context: number): Site {
    const { words, buckets } = this;
    const site = this.end;
    const bucket = bucketOf(address, context);
    this.end += Field.Count;
    words[site + Field.Address] = address;
    words[site + Field.Context] = context;
    words[site + Field.Next] = buckets[bucket];
    return (buckets[bucket] = site);
  }
}
