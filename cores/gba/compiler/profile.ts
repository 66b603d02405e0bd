import { type Arena, asWords } from '../../arena';
import { Region } from '../bus/memory';

const SLOTS = 1 << 17;

const enum Slot {
  Regions = 0xffff,
  /** It has been to a new region since the compiler last looked. */
  HasNews = 1 << 18,
  CountShift = 20,
}

/** What the compiler notes of an address. */
export const enum Mark {
  /** A block has been compiled that starts there, in some context. */
  StartsBlock = 1 << 16,
  /** A transfer that has been compiled. */
  Assumed = 1 << 17,
  /** A block that starts there goes on past other sites, such as those to which interrupts have returned. */
  WholeLoop = 1 << 19,
}

/** Addresses may share a slot; that costs only speed. */
const slotOf = (address: number): number => ((address >> 1) ^ (address >>> 11)) & (SLOTS - 1);

/** A bit for each top byte of an address, as in `Bus.touched`. */
const regionBit = (region: number): number => 1 << region;

export const DEVICE_REGIONS = regionBit(Region.Eeprom) | regionBit(Region.Save) | regionBit(Region.SaveMirror);

/** How often the interpreter has executed each instruction, and which regions it saw it load from or store to. */
export class Profile {
  private readonly slots: Int32Array;

  constructor(arena: Arena) {
    this.slots = asWords(arena.shared(4 * SLOTS));
  }

  note(address: number, regions: number): void {
    const slot = slotOf(address);
    const old = this.slots[slot];
    this.slots[slot] = (regions & ~old ? old | regions | Slot.HasNews : old) + (1 << Slot.CountShift);
  }

  mark(address: number, mark: Mark): void {
    this.slots[slotOf(address)] |= mark;
  }

  has(address: number, mark: Mark): boolean {
    return (this.slots[slotOf(address)] & mark) !== 0;
  }

  /** Code is being compiled for the regions that are known now. */
  assume(address: number): void {
    const slot = slotOf(address);
    this.slots[slot] = (this.slots[slot] | Mark.Assumed) & ~Slot.HasNews;
  }

  /** Whether the transfer has been to a region that its compiled code knows nothing of. */
  isOutdated(address: number): boolean {
    return this.has(address, Mark.Assumed) && (this.slots[slotOf(address)] & Slot.HasNews) !== 0;
  }

  /** Wraps round. */
  count(address: number): number {
    return this.slots[slotOf(address)] >>> Slot.CountShift;
  }

  regions(address: number): number {
    const regions = this.slots[slotOf(address)] & Slot.Regions;
    const secondHalfOfRom = regions & regionBit(Region.Rom0 + 1);
    return regions | (secondHalfOfRom >> 1);
  }
}
