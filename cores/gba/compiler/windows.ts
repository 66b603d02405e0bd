/** The memory that compiled code runs from, loads from and stores to by itself. All else is the interpreter's. */
import { GPIO_END, NOT_MEMORY } from '../bus/address-space';
import { Io } from '../bus/io-map';
import { type Memory, Offset, Region, Size } from '../bus/memory';

/** A run of addresses that is a run of the arena, with one timing. */
export interface Window {
  readonly start: number;
  readonly size: number;
  readonly offset: number;
  /** It repeats all through its region. */
  readonly mirrored: boolean;
  /** The least that a store can write to it, in bytes. */
  readonly minStore: number;
}

const READ_ONLY = Infinity;
/** The first word after the cartridge's port. */
const ROM_SKIP = GPIO_END;

const ram = (region: Region, size: Size, offset: Offset, minStore: number): Window => ({
  start: region << 24,
  size,
  offset,
  mirrored: region !== Region.Vram,
  minStore,
});

/** Not memory at all: see `Service`. */
export const IO_WINDOW: Window = { start: Io.Base, size: Size.Io, offset: Offset.Io, mirrored: false, minStore: 1 };

export const inBios = (address: number): boolean => address >>> 0 < Size.Bios;
export const regionOf = (window: Window): Region => window.start >>> 24;
export const isReadOnly = (window: Window): boolean => window.minStore === READ_ONLY;
/** Only work RAM is watched for changes to code. */
export const isWorkRam = (window: Window): boolean => window.offset < Offset.Vram;

export class Windows {
  /** Likeliest first. */
  readonly all: readonly Window[];
  /** The BIOS can be read only from inside. */
  readonly allInBios: readonly Window[];

  constructor({ rom, bios }: Memory) {
    const romSize = Math.max(rom.length - ROM_SKIP, 0);
    const readOnly = { mirrored: false, minStore: READ_ONLY };
    this.all = [
      ram(Region.Iwram, Size.Iwram, Offset.Iwram, 1),
      ram(Region.Ewram, Size.Ewram, Offset.Ewram, 1),
      { start: (Region.Rom0 << 24) + ROM_SKIP, size: romSize, offset: rom.byteOffset + ROM_SKIP, ...readOnly },
      ram(Region.Vram, Size.Vram, Offset.Vram, 2),
      ram(Region.Oam, Size.Oam, Offset.Oam, 2),
      ram(Region.Palette, Size.Palette, Offset.Palette, 2),
      IO_WINDOW,
    ];
    this.allInBios = [...this.all, { start: 0, size: Size.Bios, offset: bios.byteOffset, ...readOnly }];
  }

  /** The window in which `length` bytes of code at `address` can be compiled. */
  forCode(address: number, length: number): Window | undefined {
    // A fetch from address 0 is a crash to report.
    const window = address === 0 ? undefined : windowAt(this.allInBios, address, length);
    return window && (isWorkRam(window) || isReadOnly(window)) ? window : undefined;
  }
}

function windowAt(windows: readonly Window[], address: number, length: number): Window | undefined {
  for (const window of windows) if (offsetIn(window, address, length) !== NOT_MEMORY) return window;
  return undefined;
}

/** Where in the arena `length` bytes at `address` are, if they are all in the window. */
export function offsetIn(window: Window, address: number, length: number): number {
  const isMirror = window.mirrored && address >>> 24 === regionOf(window);
  const index = isMirror ? address & (window.size - 1) : (address - window.start) >>> 0;
  return index + length <= window.size ? window.offset + index : NOT_MEMORY;
}
