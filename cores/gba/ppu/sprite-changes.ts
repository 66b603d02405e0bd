import { type Memory, Offset } from '../bus/memory';
import { Cycle } from './schedule';

/** A bus cycle changes one halfword of a tile or a matrix at most. */
const CAPACITY = Cycle.HBlank - Cycle.Sprites;

/**
 * The changes to sprites' tiles and matrices since the sprite unit began on the next line. We draw that line all at
 * once, so they are taken back first, and made again as the drawing comes to their time.
 */
export class SpriteChanges {
  private count = 0;
  /** How many of them memory has now. */
  private made = 0;
  /** For each: its halfword in the arena, the cycles since the unit began, and the value that memory does not have. */
  private readonly places = new Int32Array(CAPACITY);
  private readonly times = new Uint16Array(CAPACITY);
  private readonly values = new Uint16Array(CAPACITY);
  private readonly halfwords: Uint16Array;
  private readonly oamCopy: number;

  /** `oamCopy` is what the line is drawn from. */
  constructor(memory: Memory, oamCopy: Uint16Array) {
    this.halfwords = memory.halfwords;
    this.oamCopy = oamCopy.byteOffset;
  }

  get areAllMade(): boolean {
    return this.made === this.count;
  }

  /** Unless `areAllMade`. */
  get nextTime(): number {
    return this.times[this.made];
  }

  /** Before the halfword at `offset` in the arena changes. */
  note(offset: number, time: number): void {
    const { count } = this;
    if (count === CAPACITY) return;
    this.places[count] = (offset < Offset.Oam ? offset : offset - Offset.Oam + this.oamCopy) >> 1;
    this.times[count] = time;
    this.values[count] = this.halfwords[offset >> 1];
    this.made = this.count = count + 1;
  }

  takeBack(): void {
    while (this.made > 0) this.swap(--this.made);
  }

  makeUpTo(time: number): void {
    while (!this.areAllMade && this.nextTime <= time) this.swap(this.made++);
  }

  /** Makes the rest, and forgets them all. */
  finish(): void {
    this.makeUpTo(CAPACITY);
    this.made = this.count = 0;
  }

  private swap(index: number): void {
    const { halfwords, places, values } = this;
    const value = values[index];
    values[index] = halfwords[places[index]];
    halfwords[places[index]] = value;
  }
}
