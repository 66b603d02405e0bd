import { type Arena, asWords } from '../../arena';
import { RAM_SIZE } from '../board';
import { CACHED_MASK, EXPANSION_1 } from './address';
import type { Memory } from './memory';

export const LINE_SIZE = 16;
const CACHE_SIZE = 0x1000;
export const LINES = CACHE_SIZE / LINE_SIZE;
const WORDS_PER_LINE = LINE_SIZE >> 2;

/**
 * A valid word is either `Fresh`, the same as RAM and read from there, or `Held` in `code`: because RAM was written
 * since, or the word came from elsewhere. So a refill copies nothing, and fresh words are safe to compile.
 * In a line with no held word, the fresh ones reach to its end.
 */
export const enum Tag {
  Fresh = 0x0f,
  HeldShift = 4,
  Held = Fresh << HeldShift,
  Page = ~(CACHE_SIZE - 1),
  /** The part of `Page` that tells places in RAM apart, whichever mirror they were fetched from. */
  RamPage = (RAM_SIZE - CACHE_SIZE) | (1 << 31),
  Empty = 1 << 31,
}

/** The BIU and cache configuration register. */
export const enum CacheControl {
  Invalidate = 1 << 1,
  TagTest = 1 << 2,
  DataCache = 1 << 7,
  Scratchpad = (1 << 3) | DataCache,
  WholeLines = 1 << 8,
  ReservedLineSize = 1 << 9,
  Enable = 1 << 11,
  /** Bits 6 and 10 read as zero. */
  Writable = ~0x440,
  /** What must be set for the cache and the scratchpad to act as every program expects. */
  Usual = Scratchpad | WholeLines | Enable,
  AfterBoot = 0x1e988,
}

const TAG_MATCHES = 1 << 4;

export const lineOf = (address: number): number => (address & (CACHE_SIZE - 1)) >> 4;
/** The `Fresh` bit of an address's word. */
export const wordBit = (address: number): number => 1 << ((address >> 2) & 3);
export const pageOf = (address: number): number => address & CACHED_MASK & Tag.Page;

const slotOf = (address: number): number => (address & (CACHE_SIZE - 1)) >> 2;
const validBits = (tag: number): number => (tag | (tag >> Tag.HeldShift)) & Tag.Fresh;

/** Hears of each line that comes to stand for RAM. */
export interface CacheListener {
  noteCached(address: number): void;
}

/** 4 KiB, direct mapped, in lines of four words that are valid one by one. */
export class InstructionCache {
  control: number = CacheControl.AfterBoot;
  readonly tags: Int32Array;
  listener: CacheListener | undefined = undefined;
  private readonly code: Int32Array;

  constructor(
    arena: Arena,
    private readonly ram: Memory,
  ) {
    this.tags = asWords(arena.state(4 * LINES)).fill(Tag.Empty);
    this.code = asWords(arena.state(CACHE_SIZE));
  }

  isFresh(address: number): boolean {
    const bit = wordBit(address);
    return (this.tags[lineOf(address)] & (Tag.Page | bit)) === (pageOf(address) | bit);
  }

  /** Whether the word is valid but not fresh. */
  holds(address: number): boolean {
    const bit = wordBit(address) << Tag.HeldShift;
    return (this.tags[lineOf(address)] & (Tag.Page | bit)) === (pageOf(address) | bit);
  }

  /** A word that it `holds`. */
  held(address: number): number {
    return this.code[slotOf(address)];
  }

  /** What the line was last filled from. */
  addressOf(line: number): number {
    return (this.tags[line] & Tag.Page) | (line * LINE_SIZE);
  }

  /** Whether a write to these whole lines of RAM could concern it. */
  hasAnyOf(offset: number, length: number): boolean {
    for (let at = offset; at < offset + length; at += LINE_SIZE) if (this.isOf(at)) return true;
    return false;
  }

  /** After a miss: from the word to the end of its line, or all of a line that already has the tag. Gives the count. */
  refill(address: number, source: Memory): number {
    const line = lineOf(address);
    const page = pageOf(address);
    const first = (this.tags[line] & Tag.Page) === page ? 0 : (address >> 2) & 3;
    const isShort = !(this.control & CacheControl.WholeLines) && (address & (LINE_SIZE - 1)) === 0;
    const count = isShort ? 2 : WORDS_PER_LINE - first;
    const bits = ((1 << count) - 1) << first;
    if (source === this.ram) this.listener?.noteCached(address);
    if (source === this.ram && !isShort) this.tags[line] = page | bits;
    else {
      this.tags[line] = page | (bits << Tag.HeldShift);
      this.copy(address & -LINE_SIZE, bits, source);
    }
    return count;
  }

  beforeWrite(offset: number): void {
    if (this.isOf(offset)) this.hold(lineOf(offset), wordBit(offset));
  }

  beforeWriteOfRange(offset: number, length: number): void {
    const end = offset + length;
    const { tags } = this;
    const lines = Math.min(((end - 1) >> 4) - (offset >> 4) + 1, tags.length);
    for (let i = 0; i < lines; i++) {
      const line = lineOf(offset + i * LINE_SIZE);
      const start = (tags[line] & Tag.RamPage) | (line * LINE_SIZE);
      const stop = Math.min(start + LINE_SIZE, end);
      for (let at = Math.max(start, offset & ~3); at < stop; at += 4) this.hold(line, wordBit(at));
    }
  }

  /** Makes the cache agree with RAM on one word, taking no time. */
  update(address: number): void {
    const line = lineOf(address);
    const tag = this.tags[line];
    const held = tag & (wordBit(address) << Tag.HeldShift);
    const isOfRam = tag >= 0 && tag < EXPANSION_1;
    if (held === 0 || !isOfRam || ((tag ^ (address & (RAM_SIZE - 1))) & Tag.RamPage) !== 0) return;
    const valid = validBits(tag);
    this.listener?.noteCached(address);
    if (valid === (Tag.Fresh & -(valid & -valid))) this.tags[line] ^= held | (held >> Tag.HeldShift);
    else this.copy(address & -LINE_SIZE, wordBit(address), this.ram);
  }

  flush(): void {
    this.tags.fill(Tag.Empty);
  }

  readIsolated(address: number): number {
    const tag = this.tags[lineOf(address)];
    const bit = wordBit(address);
    const word = tag & bit ? this.ram.read((tag & Tag.Page) | (slotOf(address) << 2), 32) : this.code[slotOf(address)];
    if (!(this.control & CacheControl.TagTest)) return word;
    const matches = (tag & Tag.Page) === pageOf(address) ? TAG_MATCHES : 0;
    return (word & ~(TAG_MATCHES | Tag.Fresh)) | matches | validBits(tag);
  }

  writeIsolated(address: number, value: number): void {
    const line = lineOf(address);
    if (!(this.control & CacheControl.Enable)) return;
    this.hold(line, Tag.Fresh);
    if (this.control & CacheControl.TagTest) this.tags[line] = pageOf(address) | ((value & Tag.Fresh) << Tag.HeldShift);
    else if (this.control & CacheControl.Invalidate) this.tags[line] &= Tag.Page;
    else this.code[slotOf(address)] = value;
  }

  /** A disabled cache keeps its words, but none may pass for a hit. */
  setControl(value: number): void {
    this.control = value & CacheControl.Writable;
    if (!(value & CacheControl.Enable)) for (let line = 0; line < LINES; line++) this.hold(line, Tag.Fresh);
  }

  private isOf(offset: number): boolean {
    return ((this.tags[lineOf(offset)] ^ offset) & Tag.RamPage) === 0;
  }

  /** Turns those of `bits` that are fresh into held words. */
  private hold(line: number, bits: number): void {
    const tag = this.tags[line];
    const fresh = tag & bits;
    if (fresh === 0) return;
    this.copy(this.addressOf(line), fresh, this.ram);
    this.tags[line] = (tag & ~fresh) | (fresh << Tag.HeldShift);
  }

  private copy(lineAddress: number, bits: number, source: Memory): void {
    for (let at = lineAddress; at < lineAddress + LINE_SIZE; at += 4) {
      if (bits & wordBit(at)) this.code[slotOf(at)] = source.read(at, 32);
    }
  }
}
