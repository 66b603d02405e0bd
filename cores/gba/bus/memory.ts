import { Arena, asHalfwords, asWords } from '../../arena';
import { PROBES_ARENA_SIZE } from '../../probes/probes';

/** The top byte of an address. */
export const enum Region {
  Bios = 0x0,
  Ewram = 0x2,
  Iwram = 0x3,
  Io = 0x4,
  Palette = 0x5,
  Vram = 0x6,
  Oam = 0x7,
  Rom0 = 0x8,
  Rom1 = 0xa,
  Rom2 = 0xc,
  Eeprom = 0xd,
  Save = 0xe,
  SaveMirror = 0xf,
}

export const enum Size {
  Bios = 0x4000,
  Ewram = 0x40000,
  Iwram = 0x8000,
  Io = 0x400,
  Palette = 2 * 512,
  Vram = 0x18000,
  Oam = 8 * 128,
  Rom = 0x2000000,
}

/** Where each memory lies in the arena: fixed, so that an access is one mask and one addition. */
export const enum Offset {
  /** The CPU's words come first, where the host's code reaches them by a one-byte displacement. */
  Ewram = 0x80,
  Iwram = Ewram + Size.Ewram,
  Vram = Iwram + Size.Iwram,
  Palette = Vram + Size.Vram,
  Oam = Palette + Size.Palette,
  Io = Oam + Size.Oam,
  End = Io + Size.Io,
}

/** What a flash cart's menu may leave its own data in. The BIOS clears the top of IWRAM whenever it starts a program. */
export const FRESH_RAM = [
  { start: Region.Ewram << 24, size: Size.Ewram },
  { start: Region.Iwram << 24, size: Size.Iwram - 0x200 },
];

/** Room for what devices and the compiler keep in the arena. Untouched pages cost nothing. */
const SPARE_BYTES = 0x800000;

/** The console's memories, as views of one arena. */
export class Memory {
  readonly arena: Arena;
  /** The whole arena, to be indexed by `Offset`. */
  readonly bytes: Uint8Array;
  readonly halfwords: Uint16Array;
  readonly words: Int32Array;

  /** Those that compiled code uses most: the registers, then the words of `StackWatch` and of `FlagWord`. */
  readonly registers: Int32Array;
  readonly stackWatch: Int32Array;
  readonly flags: Int32Array;

  readonly ewram: Uint8Array;
  readonly iwram: Uint8Array;
  readonly vram: Uint8Array;
  readonly palette: Uint8Array;
  readonly oam: Uint8Array;
  /** What was last written to each halfword of I/O space. */
  readonly io: Uint16Array;
  /** Shared by all machines. The ROM is padded to a whole number of words. */
  readonly bios: Uint8Array;
  readonly rom: Uint8Array;

  constructor(rom: Uint8Array) {
    const romSize = (rom.length + 3) & ~3;
    const arena = (this.arena = new Arena(2 * Offset.End + Size.Bios + PROBES_ARENA_SIZE + SPARE_BYTES, romSize));
    this.bytes = new Uint8Array(arena.buffer);
    this.halfwords = asHalfwords(this.bytes);
    this.words = asWords(this.bytes);
    this.registers = asWords(arena.state(0x40));
    this.stackWatch = asWords(arena.state(0x10));
    this.flags = asWords(arena.state(0x30));
    this.ewram = arena.state(Size.Ewram);
    this.iwram = arena.state(Size.Iwram);
    this.vram = arena.state(Size.Vram);
    this.palette = arena.state(Size.Palette);
    this.oam = arena.state(Size.Oam);
    this.io = asHalfwords(arena.state(Size.Io));
    this.bios = arena.shared(Size.Bios);
    this.rom = arena.rom;
    this.rom.set(rom);
  }
}

/** VRAM's 96 KiB repeat every 128 KiB; the last 32 KiB mirror the sprite tiles. */
export function vramOffset(address: number): number {
  const offset = address & 0x1ffff;
  return offset < Size.Vram ? offset : offset - 0x8000;
}

/** Whether an offset in the arena is one of VRAM, the palette or OAM. */
export const isVideoMemory = (offset: number): boolean => offset >= Offset.Vram && offset < Offset.Io;

export const isRom = (region: number): boolean => region >= Region.Rom0 && region < Region.Save;
