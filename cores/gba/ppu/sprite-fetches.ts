import { asHalfwords } from '../../arena';
import { Video } from '../board';
import type { Memory } from '../bus/memory';
import * as Entry from './oam';
import { Attr0, Oam } from './oam';
import { Dispcnt, Lcd } from './registers';
import { Cycle, SHORT_SPRITE_CYCLES } from './schedule';

/** The reads of OAM for an entry that is on the line: two for its attributes, and four more for a matrix. */
const enum Reads {
  Regular = 2,
  Affine = 6,
}

export const enum Reading {
  Oam,
  Tiles,
}

/** Those of a line, and of the widest sprite that may begin at its end. */
const SLOTS = Video.LineCycles / 2 + 130;
const SLOT_WORDS = Math.ceil(SLOTS / 32);

/**
 * When the sprite unit reads OAM and its tiles. It has a slot every two cycles. One stage reads an entry, and rests
 * while the other fetches the dots of the one before, except in the first and last slots of those.
 */
export class SpriteFetches {
  /** The entry that is being read; those before it are done with. */
  entry = 0;
  /** The cycle of slot 0. */
  private start = -Infinity;
  /** For each `Reading`, a bit for each slot that has it, as far as that has been worked out. */
  private readonly busy = new Int32Array(2 * SLOT_WORDS);
  /** The line that is being prepared. */
  private line = 0;
  private nextRead = 0;
  private readsLeft = 0;
  /** For that entry: the slots that its dots will take, and how many of them come before the first fetch. */
  private slots = 0;
  private idleSlots = 0;
  /** The slot after the last in which tiles are fetched. */
  private tilesTo = 0;
  private readonly io: Uint16Array;
  private readonly oam: Uint16Array;

  constructor(memory: Memory) {
    this.io = memory.io;
    this.oam = asHalfwords(memory.oam);
  }

  /** Whether it may be at work, so many cycles into a frame. */
  isAtWork(position: number): boolean {
    if ((this.io[Lcd.DISPCNT] & (Dispcnt.Obj | Dispcnt.ForcedBlank)) !== Dispcnt.Obj) return false;
    const shifted = position - Cycle.Sprites;
    return shifted < Video.Height * Video.LineCycles || shifted >= (Video.Lines - 1) * Video.LineCycles;
  }

  /** Whether it reads that memory in a `cycle` in which it `isAtWork`. OAM counts as it is when first asked for a slot. */
  reads(memory: Reading, cycle: number, position: number): boolean {
    const shifted = position + Video.FrameCycles - Cycle.Sprites;
    const elapsed = shifted % Video.LineCycles;
    if (cycle - elapsed !== this.start) {
      this.start = cycle - elapsed;
      this.line = (((shifted / Video.LineCycles) | 0) + 1) % Video.Lines;
      this.entry = this.nextRead = this.readsLeft = this.tilesTo = 0;
      this.busy.fill(0);
    }
    return this.readsAt(memory, elapsed);
  }

  /** Whether it has nothing left to read from `cycle` on, in the line that `reads` was last asked about. */
  isDoneBy(cycle: number): boolean {
    return this.entry === Oam.Entries && (cycle - this.start) >> 1 >= Math.max(this.nextRead, this.tilesTo);
  }

  /** The cycles lost by so many accesses in a row from `cycle` on, in the line that `reads` was last asked about. */
  waitsAfter(memory: Reading, cycle: number, accesses: number): number {
    let waits = 0;
    for (let elapsed = (cycle - this.start) | 0, left = accesses; left > 0; left--, elapsed++) {
      if (!this.readsAt(memory, elapsed)) continue;
      waits++;
      elapsed++;
    }
    return waits;
  }

  private readsAt(memory: Reading, elapsed: number): boolean {
    'use inline';
    const slot = elapsed >> 1;
    if (this.nextRead <= slot && this.entry < Oam.Entries) this.readUpTo(slot);
    const isCutShort = (this.io[Lcd.DISPCNT] & Dispcnt.HBlankFree) !== 0 && elapsed >= SHORT_SPRITE_CYCLES;
    return (elapsed & 1) === 0 && !isCutShort && ((this.busy[memory * SLOT_WORDS + (slot >> 5)] >> slot) & 1) !== 0;
  }

  private readUpTo(slot: number): void {
    for (;;) {
      if (this.readsLeft === 0) this.passOthers(slot);
      const read = this.nextRead;
      if (this.entry === Oam.Entries || read > slot) return;
      this.occupy(Reading.Oam, read, read + 1);
      if (this.readsLeft === 0) this.readsLeft = this.examine();
      this.nextRead = Math.max(read + 1, this.tilesTo - 1);
      if (--this.readsLeft > 0) continue;
      this.entry++;
      if (this.slots === 0) continue;
      this.tilesTo = read + 1 + this.slots;
      this.occupy(Reading.Tiles, read + 1 + this.idleSlots, this.tilesTo);
    }
  }

  /** Most entries are hidden or far from the line, and take one read each. */
  private passOthers(slot: number): void {
    const { oam, line, entry: first, nextRead } = this;
    if (nextRead > slot) return;
    // Only the read after the first can be held up by the fetch of tiles.
    const second = Math.max(nextRead + 1, this.tilesTo - 1);
    const end = Math.min(first + 1 + Math.max(slot + 1 - second, 0), Oam.Entries);
    let entry = first;
    while (entry < end && !Entry.mayCover(oam[entry * Oam.EntryHalfwords], line)) entry++;
    if (entry === first) return;
    this.entry = entry;
    this.nextRead = second + entry - first - 1;
    this.occupy(Reading.Oam, nextRead, nextRead + 1);
    this.occupy(Reading.Oam, second, this.nextRead);
  }

  private occupy(memory: Reading, from: number, end: number): void {
    for (let slot = from; slot < end; slot = (slot | 31) + 1) {
      const bits = end > (slot | 31) ? -1 : ~(-1 << end);
      this.busy[memory * SLOT_WORDS + (slot >> 5)] |= bits & (-1 << slot);
    }
  }

  /** Gives the reads that the entry takes. */
  private examine(): number {
    const attr0 = this.oam[this.entry * Oam.EntryHalfwords];
    const attr1 = this.oam[this.entry * Oam.EntryHalfwords + 1];
    const height = Entry.boxHeight(attr0, attr1);
    const dots = Entry.boxWidth(attr0, attr1) + Math.min(Entry.spriteX(attr1), 0);
    this.slots = 0;
    if ((this.line - Entry.boxTop(attr0, height)) >>> 0 >= height || dots <= 0) return 1;
    this.idleSlots = attr0 & Attr0.Affine ? 1 : 0;
    this.slots = attr0 & Attr0.Affine ? 1 + dots : (dots + 1) >> 1;
    return attr0 & Attr0.Affine ? Reads.Affine : Reads.Regular;
  }
}
