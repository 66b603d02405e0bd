/** The memory that compiled code runs from, loads from and stores to by itself. All else is the interpreter's. */
import { GPIO_END, NOT_MEMORY } from '../bus/address-space';
import { type Memory, Offset, Region, Size } from '../bus/memory';
import { TOUCHED_MIRROR } from '../bus/mirrors';

/** A run of addresses that is a run of the arena, with one timing. Likeliest first. */
export const enum Window {
  None = -1,
  Iwram,
  Ewram,
  /** IWRAM's last mirror, which programs use on purpose. An access to any other mirror may be a fault. */
  IwramMirror,
  Rom,
  Vram,
  Oam,
  Palette,
  /** Not memory at all: see `Service`. */
  Io,
  /** It can be read only from inside. */
  Bios,
  Count,
}

const REGIONS = [
  Region.Iwram,
  Region.Ewram,
  Region.Iwram,
  Region.Rom0,
  Region.Vram,
  Region.Oam,
  Region.Palette,
  Region.Io,
  Region.Bios,
];
/** The first word after the cartridge's port. */
const ROM_SKIP = GPIO_END;

export const inBios = (address: number): boolean => address >>> 0 < Size.Bios;
export const regionOf = (window: Window): Region => REGIONS[window];
export const startOf = (window: Window): number =>
  window === Window.IwramMirror
    ? (Region.Io << 24) - Size.Iwram
    : (regionOf(window) << 24) + (window === Window.Rom ? ROM_SKIP : 0);
/** Its bit in `Bus.touched`. */
export const bitOf = (window: Window): number =>
  window === Window.IwramMirror ? TOUCHED_MIRROR : 1 << regionOf(window);
export const isReadOnly = (window: Window): boolean => window === Window.Rom || window === Window.Bios;
/** Only work RAM is watched for changes to code. */
export const isWorkRam = (window: Window): boolean => window >= Window.Iwram && window <= Window.IwramMirror;
export const isVideo = (window: Window): boolean => window >= Window.Vram && window <= Window.Palette;
/** Whether its size is a power of two, of which its start is a multiple. */
export const isAligned = (window: Window): boolean =>
  isWorkRam(window) || window === Window.Oam || window === Window.Palette;

/** Whether a store of so many bytes simply writes them. */
export const takesStore = (window: Window, unit: number): boolean =>
  isWorkRam(window) || window === Window.Io || (unit > 1 && !isReadOnly(window));

export class Windows {
  /** By window. The offsets are in the arena. */
  readonly sizes: Int32Array;
  readonly offsets: Int32Array;

  constructor({ rom, bios }: Memory) {
    const romSize = Math.max(rom.length - ROM_SKIP, 0);
    const romOffset = rom.byteOffset + ROM_SKIP;
    this.sizes = Int32Array.of(
      Size.Iwram,
      Size.Ewram,
      Size.Iwram,
      romSize,
      Size.Vram,
      Size.Oam,
      Size.Palette,
      Size.Io,
      Size.Bios,
    );
    this.offsets = Int32Array.of(
      Offset.Iwram,
      Offset.Ewram,
      Offset.Iwram,
      romOffset,
      Offset.Vram,
      Offset.Oam,
      Offset.Palette,
      Offset.Io,
      bios.byteOffset,
    );
  }

  /** The window in which `length` bytes of code at `address` can be compiled, if any. */
  forCode(address: number, length: number): Window {
    // A fetch from address 0 is a crash to report.
    for (let window = Window.Iwram; window < Window.Count && address !== 0; window++) {
      const holdsCode = isWorkRam(window) || isReadOnly(window);
      if (holdsCode && this.offsetIn(window, address, length) !== NOT_MEMORY) return window;
    }
    return Window.None;
  }

  /** Where in the arena `length` bytes at `address` are, if they are all in the window. */
  offsetIn(window: Window, address: number, length: number): number {
    const size = this.sizes[window];
    const index = (address - startOf(window)) | 0;
    return index >= 0 && index <= size - length ? this.offsets[window] + index : NOT_MEMORY;
  }
}
