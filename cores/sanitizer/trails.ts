/** Where each pointer came from. With no gaps between variables, nothing else tells an overrun from a fair access. */
import { UNMARKABLE } from '../probes/board';
import type { Shadow } from '../probes/shadow';
import { hashOf, type SanitizerBoard } from './board';
import { type Operation, Slot } from './operation';

export const enum Trail {
  /** Nothing is known. */
  None,
  Constant,
  /** Constants have been added, as when a compiler reaches several variables from one address. */
  Moved,
  /** One pointer less another, which leads from one object to the next. */
  Distance,
  /** A variable has been added. This and those after it are checked, and have its bit. */
  Indexed,
  /** One instruction has added to it twice. */
  Walking,
  /** It was an argument, and so pointed into its object or just past it. */
  Given,
}

/** The words that describe a value. They hold only while its register or its word of memory has that value. */
export const enum Tag {
  Value,
  Origin,
  Place,
  /** A `Trail`, and above that the steps. */
  State,
  /** In memory alone. */
  Address,
  Count,
}

const STEP_SHIFT = 3;
const MAX_STEPS = 0x10000;
export const STORED_BITS = 11;

/** A tag is taken into this object's fields, changed there, and given to a register. */
export class Trails {
  trail = Trail.None;
  /** The pointer less all that was variable. Of a number that is no pointer, the constants that were added to it. */
  origin = 0;
  /** An instruction that has added to it, to see whether it does so again. For `Trail.Given`, the call. */
  place = 0;
  steps = 0;
  /** Those of the registers. */
  readonly tags: Int32Array;
  /** Those of words in memory. A later one may push one out. */
  readonly stored: Int32Array;

  constructor(
    private readonly board: SanitizerBoard,
    shadow: Shadow,
    private readonly op: Operation,
  ) {
    this.tags = shadow.keptWords(Slot.Count * Tag.Count);
    this.stored = shadow.keptWords(Tag.Count << STORED_BITS);
  }

  isPointer(value: number): boolean {
    return value >= this.board.lowestPointer && value < this.board.highestPointer;
  }

  trailOf(register: number): Trail {
    const { tags } = this;
    const at = register * Tag.Count;
    if (register === Slot.None) return Trail.Constant;
    const trail: Trail = tags[at + Tag.State] & ((1 << STEP_SHIFT) - 1);
    return trail === Trail.Constant || tags[at + Tag.Value] === this.op.valueIn(register) ? trail : Trail.None;
  }

  originOf(register: number): number {
    return this.tags[register * Tag.Count + Tag.Origin];
  }

  take(register: number): void {
    const { tags } = this;
    const at = register * Tag.Count;
    const value = this.op.valueIn(register);
    const trail = (this.trail = this.trailOf(register));
    this.origin = trail > Trail.Constant ? tags[at + Tag.Origin] : this.isPointer(value) ? value : 0;
    this.place = tags[at + Tag.Place];
    this.steps = trail === Trail.None ? 0 : tags[at + Tag.State] >> STEP_SHIFT;
  }

  give(register: number, value: number): void {
    const { tags } = this;
    const at = register * Tag.Count;
    if (register === Slot.None) return;
    tags[at + Tag.Value] = value;
    tags[at + Tag.Origin] = this.origin;
    tags[at + Tag.Place] = this.place;
    tags[at + Tag.State] = this.trail === Trail.None ? Trail.None : this.trail | (this.steps << STEP_SHIFT);
  }

  /** For `Trail.None` and `Trail.Constant`. */
  reset(register: number, trail: Trail): void {
    if (register !== Slot.None) this.tags[register * Tag.Count + Tag.State] = trail;
  }

  /** The instruction at `place` adds a constant, or with 0 a variable. Loops are found by Brent's method. */
  advance(place: number, constant: number): void {
    const { trail, steps } = this;
    if (trail === Trail.Given) this.steps = 1;
    if (trail === Trail.Distance || trail >= Trail.Walking) return;
    if (steps !== 0 && this.place === place) {
      this.trail = this.isPointer(this.origin) ? Trail.Walking : Trail.None;
      return;
    }
    if (trail === Trail.None) this.trail = Trail.Moved;
    this.origin = (this.origin + constant) | 0;
    if (steps < MAX_STEPS) this.steps = steps + 1;
    if ((steps & (steps + 1)) === 0) this.place = place;
  }

  /** A constant stays one only where its register is merely saved: a variable that holds one may be any index. */
  store(register: number, address: number, isSaved: boolean): void {
    const { tags, stored } = this;
    const from = register * Tag.Count;
    const to = hashOf(address, STORED_BITS) * Tag.Count;
    const trail = this.trailOf(register);
    const value = this.op.valueIn(register);
    const isKept = trail === Trail.Constant ? isSaved : trail > Trail.Moved || (trail > 0 && this.isPointer(value));
    if (!isKept || this.board.locate(address) === UNMARKABLE) {
      if (stored[to + Tag.Address] === address) stored[to + Tag.Address] = 0;
      return;
    }
    stored[to + Tag.Value] = value;
    for (let word = Tag.Origin; word < Tag.Address; word++) stored[to + word] = tags[from + word];
    stored[to + Tag.Address] = address;
  }

  load(register: number, address: number): void {
    const { tags, stored } = this;
    const from = hashOf(address, STORED_BITS) * Tag.Count;
    const isKnown = stored[from + Tag.Address] === address && stored[from + Tag.Value] === this.board.peekWord(address);
    if (!isKnown || register === Slot.None) return this.reset(register, Trail.None);
    for (let word = 0; word < Tag.Address; word++) tags[register * Tag.Count + word] = stored[from + word];
  }
}
