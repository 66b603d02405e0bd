import type { Host, Width } from '../../core';
import type { Faults } from '../faults';
import { spriteTilesOf } from '../ppu/registers';
import { type Memory, Offset, Region, Size } from './memory';

const REGION_BYTES = 1 << 24;
/** In IWRAM. */
const BIOS_VARIABLES = 0x7ff0;

/** In `Bus.touched`, for any mirror: the bit of a region that has no memory. */
export const TOUCHED_MIRROR = 1 << 1;

/** By the top byte of an address: where its memory ends, and the first mirror begins. */
const ENDS = new Int32Array(256).fill(REGION_BYTES);
ENDS[Region.Ewram] = Size.Ewram;
ENDS[Region.Iwram] = Size.Iwram;
ENDS[Region.Palette] = Size.Palette;
ENDS[Region.Vram] = Size.Vram;
ENDS[Region.Oam] = Size.Oam;

export const isInMirror = (address: number): boolean => (address & (REGION_BYTES - 1)) >= ENDS[address >>> 24];

/** Programs use this one on purpose, by a negative offset from the next region: 0x03FFFFFC holds their handler. */
const isInLastMirror = (address: number): boolean =>
  REGION_BYTES - (address & (REGION_BYTES - 1)) <= ENDS[address >>> 24];

export const isPastEnd = (address: number): boolean => isInMirror(address) && !isInLastMirror(address);

const MESSAGES: Readonly<Record<number, string>> = {
  [Region.Ewram]: 'EWRAM has 256 KiB: an address past its end lands on other data at its start',
  [Region.Iwram]: 'IWRAM has 32 KiB: an address past its end lands on other data at its start',
  [Region.Palette]: 'The palette has 512 colours: an address past its end lands on those at its start',
  [Region.Vram]: 'VRAM has 96 KiB: an address past its end lands on other tiles or pixels',
  [Region.Oam]: 'OAM has 128 sprites: an address past its end lands on those at its start',
};

export interface MirrorBoard {
  readonly memory: Memory;
  readonly faults: Faults;
  readonly host: Host;
}

/** Tells an overrun from a program that keeps something of its own behind a mirror. */
export class Mirrors {
  /** What was last left in each byte through a mirror. Absent until then, as most programs never use one. */
  private left: Uint8Array | undefined = undefined;
  private wasStoredThrough = false;

  constructor(private readonly board: MirrorBoard) {}

  /** What memory holds now is nobody's data. */
  noteNoise(): void {
    this.left = this.board.memory.bytes.slice(0, Offset.Io);
  }

  /** Before a load. `offset` is where `address` lands in the arena; negative if nowhere. */
  checkLoad(address: number, offset: number, width: Width, pc: number): void {
    if (offset < 0) return;
    const isBlank = !this.wasStoredThrough && this.board.memory.words[offset >> 2] === 0;
    if (!isBlank && !isMeant(address, pc)) this.compare(address, offset, width, pc);
  }

  checkStore(address: number, offset: number, width: Width, value: number, pc: number): void {
    'use javascript';
    if (isMeant(address, pc)) return;
    const { bytes } = this.board.memory;
    const left = (this.left ??= new Uint8Array(Offset.Io));
    this.wasStoredThrough = true;
    let [changes, isInUse] = [false, this.showsAsZero(offset)];
    const size = width >> 3;
    for (let index = 0, at = offset & -size; index < size; index++, at++) {
      const byte = (value >> (8 * index)) & 0xff;
      changes ||= byte !== bytes[at];
      isInUse ||= this.holdsOtherData(at);
      left[at] = byte;
    }
    if (!changes) return;
    if (isInUse) return this.report(address, pc);
    if (offset >= Offset.Vram) return;
    const region = address >>> 24;
    const home = (region << 24) + ((address % ENDS[region]) & -size);
    this.board.host.overrun?.({ message: MESSAGES[region], address, home, size, value, pc: pc >>> 0 });
  }

  private compare(address: number, offset: number, width: Width, pc: number): void {
    'use javascript';
    const size = width >> 3;
    for (let index = 0, at = offset & -size; index < size; index++, at++)
      if (this.holdsOtherData(at)) return this.report(address, pc);
  }

  private holdsOtherData(offset: number): boolean {
    return this.board.memory.bytes[offset] !== (this.left?.[offset] ?? 0);
  }

  /** A pixel, a map, a colour or a sprite. Not a sprite's tile: their numbers wrap just as the mirror does. */
  private showsAsZero(offset: number): boolean {
    return (
      offset >= Offset.Palette || (offset >= Offset.Vram && offset < Offset.Vram + spriteTilesOf(this.board.memory.io))
    );
  }

  private report(address: number, pc: number): void {
    this.board.faults.report('mirrored-access', MESSAGES[address >>> 24], address, pc);
  }
}

/** The BIOS's variables are reached through any mirror, and code that runs in a mirror was linked for it. */
const isMeant = (address: number, pc: number): boolean =>
  (address >>> 24 === Region.Iwram && (address & (Size.Iwram - 1)) >= BIOS_VARIABLES) ||
  (isInMirror(pc) && pc >>> 24 === address >>> 24);
