import type { Arena } from '../arena';
import type { Block } from './block';

/** One compiled function. */
export interface Unit {
  readonly tableIndex: number;
  readonly blocks: readonly Block[];
}

/** The writable memory that code can run from, and a byte for each of its words that is not 0 under compiled code. */
export interface CodeMemory {
  readonly ram: Uint8Array;
  readonly codeMap: Uint8Array;
}

/** What a unit was compiled from: runs of words in RAM. */
interface Source {
  readonly unit: Unit;
  readonly runs: readonly { readonly start: number; readonly words: Int32Array }[];
  readonly start: number;
  readonly end: number;
  /** Whether `notePatches` has seen it since it was last watched. */
  isExplained: boolean;
}

/** After this many patches that needed new code, a word is left to the interpreter. */
const PATCH_LIMIT = 6;
/** Where more than one word in this many has changed, the code was not patched but replaced. */
const WORDS_PER_PATCH = 4;

/** Knows which words of RAM compiled code was made from, and whether they still hold the same. */
export class CodeWatch {
  private readonly live = new Set<Source>();
  private readonly sources = new Map<Unit, Source>();
  /** For each word, how often it has been patched. */
  private readonly patches: Uint8Array;
  /** For each word, how many live blocks were made from it. */
  private readonly users: Uint16Array;
  private readonly words: Int32Array;
  private readonly codeMap: Uint8Array;

  constructor(arena: Arena, { ram, codeMap }: CodeMemory) {
    this.patches = arena.shared(ram.length >> 2);
    this.users = new Uint16Array(ram.length >> 2);
    this.words = new Int32Array(ram.buffer, ram.byteOffset, ram.length >> 2);
    this.codeMap = codeMap;
  }

  /** Starts to watch a unit that is new, or that `isIntact` again. */
  add(unit: Unit): void {
    const source = this.sources.get(unit) ?? this.describe(unit);
    if (source.runs.length === 0) return;
    source.isExplained = false;
    this.sources.set(unit, source);
    this.live.add(source);
    this.mark(source, 1);
  }

  remove(units: readonly Unit[]): void {
    for (const unit of units) {
      const source = this.sources.get(unit);
      if (source && this.live.delete(source)) this.mark(source, -1);
    }
  }

  isIntact(unit: Unit): boolean {
    const source = this.sources.get(unit);
    return !source || this.matches(source);
  }

  /** The units that a write has made wrong, if any. `offset` is in the arena. */
  spoiledBy(offset: number, length: number): Unit[] | undefined {
    const start = this.wordAt(offset);
    const end = this.wordAt(offset + length + 3);
    let spoiled: Unit[] | undefined;
    for (const source of this.live) {
      if (source.start < end && source.end > start && !this.matches(source, start, end))
        (spoiled ??= []).push(source.unit);
    }
    return spoiled;
  }

  /** The program is running what it has made of an overwritten unit, and no earlier version is the same. */
  notePatches(unit: Unit): void {
    const source = this.sources.get(unit);
    if (!source || source.isExplained) return;
    source.isExplained = true;
    const changed = new Set<number>();
    let size = 0;
    for (const { start, words } of source.runs) {
      size += words.length;
      for (let i = 0; i < words.length; i++) if (this.words[start + i] !== words[i]) changed.add(start + i);
    }
    if (changed.size > Math.ceil(size / WORDS_PER_PATCH)) return;
    for (const word of changed) this.patches[word] = Math.min(this.patches[word] + 1, PATCH_LIMIT);
  }

  /** Whether the program keeps rewriting the word at this offset in the arena, though not the code around it. */
  isVolatile(offset: number): boolean {
    return this.patches[this.wordAt(offset)] === PATCH_LIMIT;
  }

  clear(): void {
    for (const source of this.live) this.mark(source, -1);
    this.live.clear();
    this.sources.clear();
  }

  private describe(unit: Unit): Source {
    const runs = [];
    let [first, last] = [Infinity, 0];
    for (const { source, length } of unit.blocks) {
      if (source === undefined) continue;
      const start = this.wordAt(source);
      const end = this.wordAt(source + length + 3);
      runs.push({ start, words: this.words.slice(start, end) });
      first = Math.min(first, start);
      last = Math.max(last, end);
    }
    return { unit, runs, start: first, end: last, isExplained: false };
  }

  private matches(source: Source, from = source.start, to = source.end): boolean {
    const ram = this.words;
    for (const { start, words } of source.runs) {
      const end = Math.min(to, start + words.length);
      for (let word = Math.max(from, start); word < end; word++) if (ram[word] !== words[word - start]) return false;
    }
    return true;
  }

  private mark(source: Source, change: number): void {
    const { users, codeMap } = this;
    for (const { start, words } of source.runs) {
      for (let word = start; word < start + words.length; word++) codeMap[word] = Number((users[word] += change) > 0);
    }
  }

  private wordAt(offset: number): number {
    return (offset - this.words.byteOffset) >> 2;
  }
}
