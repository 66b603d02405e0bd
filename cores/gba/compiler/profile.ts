import { Region } from '../bus/memory';

const SLOTS = 1 << 17;
const REGIONS_MASK = 0xffff;
const STARTS_BLOCK = 1 << 16;
const COUNT_SHIFT = 17;

/** Addresses may share a slot; that costs only speed. */
const slotOf = (address: number): number => ((address >> 1) ^ (address >>> 11)) & (SLOTS - 1);

/** A bit for each top byte of an address, as in `Bus.touched`. */
export const regionBit = (region: number): number => 1 << region;

export const DEVICE_REGIONS = regionBit(Region.Eeprom) | regionBit(Region.Save) | regionBit(Region.SaveMirror);

/** How often the interpreter has executed each instruction, and which regions it saw it load from or store to. */
export class Profile {
  private readonly slots = new Int32Array(SLOTS);

  note(address: number, regions: number): void {
    const slot = slotOf(address);
    this.slots[slot] = (this.slots[slot] | regions) + (1 << COUNT_SHIFT);
  }

  noteBlock(address: number): void {
    this.slots[slotOf(address)] |= STARTS_BLOCK;
  }

  /** Whether a block has been compiled that starts there, in some context. */
  startsBlock(address: number): boolean {
    return (this.slots[slotOf(address)] & STARTS_BLOCK) !== 0;
  }

  /** Wraps round. */
  count(address: number): number {
    return this.slots[slotOf(address)] >>> COUNT_SHIFT;
  }

  regions(address: number): number {
    const regions = this.slots[slotOf(address)] & REGIONS_MASK;
    const secondHalfOfRom = regions & regionBit(Region.Rom0 + 1);
    return regions | (secondHalfOfRom >> 1);
  }
}
