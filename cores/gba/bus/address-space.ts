import { type Host, type Width, Writer } from '../../core';
import { type CartridgeDevice, type Devices, NO_ANSWER } from '../board';
import type { Faults } from '../faults';
import { spriteTilesOf } from '../ppu/registers';
import { type IoSpace, ioOffset } from './io';
import { isRom, type Memory, Offset, Region, Size, vramOffset } from './memory';
import { isPastEnd, Mirrors } from './mirrors';

const GPIO_START = 0xc4;
export const GPIO_END = 0xcc;

export const NOT_MEMORY = -1;

export interface SpaceBoard {
  readonly memory: Memory;
  readonly io: IoSpace;
  readonly cartridge: CartridgeDevice;
  readonly devices: Devices;
  readonly faults: Faults;
  readonly host: Host;
  /** Whether the CPU is executing the BIOS. */
  readonly inBios: boolean;
  readonly biosLatch: number;
  /** The word that floats on the bus when nothing drives it. */
  openBus(): number;
  ramChanged(offset: number, length: number): void;
}

/** The part of a word that an access at `address` takes. A word is signed, as everywhere on this bus. */
const lane = (word: number, address: number, width: Width): number =>
  width === 32 ? word | 0 : (word >>> ((address & 3 & -(width >> 3)) << 3)) & ((1 << width) - 1);

/** What is at each address; takes no time. The low bits of a misaligned address reach only the save chip. */
export class AddressSpace {
  private readonly memory: Memory;
  readonly mirrors: Mirrors;
  /** A view's own fields are slow to read. */
  private readonly romOffset: number;
  private readonly romLength: number;
  private readonly biosOffset: number;

  constructor(private readonly board: SpaceBoard) {
    const { rom, bios } = (this.memory = board.memory);
    this.mirrors = new Mirrors(board);
    this.romOffset = rom.byteOffset;
    this.romLength = rom.length;
    this.biosOffset = bios.byteOffset;
  }

  /** Where in the arena an address of RAM, video memory or plain ROM lies, or `NOT_MEMORY`. */
  locate(address: number): number {
    const region = address >>> 24;
    switch (region) {
      case Region.Ewram:
        return Offset.Ewram + (address & (Size.Ewram - 1));
      case Region.Iwram:
        return Offset.Iwram + (address & (Size.Iwram - 1));
      case Region.Palette:
        return Offset.Palette + (address & (Size.Palette - 1));
      case Region.Vram: {
        // The mirror leads to the sprite unit, which cannot reach the bank that a bitmap mode takes from it.
        const offset = vramOffset(address);
        return (address & 0x1ffff) >= Size.Vram && offset < this.spriteTiles ? NOT_MEMORY : Offset.Vram + offset;
      }
      case Region.Oam:
        return Offset.Oam + (address & (Size.Oam - 1));
      default: {
        const offset = address & (Size.Rom - 1);
        const plain = isRom(region) && region !== Region.Eeprom && (offset >= GPIO_END || offset < GPIO_START);
        return plain && offset < this.romLength ? this.romOffset + offset : NOT_MEMORY;
      }
    }
  }

  /** As `locate`, but for the BIOS too; and quick where programs run. */
  locateCode(address: number): number {
    'use inline';
    if (address >>> 24 === Region.Iwram) return Offset.Iwram + (address & (Size.Iwram - 1));
    const inRom = (address - (Region.Rom0 << 24)) | 0;
    if (inRom >= GPIO_END && inRom < this.romLength) return this.romOffset + inRom;
    return address >>> 0 < Size.Bios ? this.biosOffset + address : this.locate(address);
  }

  /** The bytes from an address of plain ROM to the GPIO port or the ROM's end. */
  plainRomAfter(address: number): number {
    const offset = address & (Size.Rom - 1);
    return Math.min(offset < GPIO_START ? GPIO_START : Size.Rom, this.romLength) - offset;
  }

  isMapped(address: number): boolean {
    const region = address >>> 24;
    if (region === Region.Io) {
      const offset = ioOffset(address);
      return offset < 0 ? this.board.io.read(address & ~1, 16) !== NO_ANSWER : this.board.faults.isRegister(offset, 8);
    }
    if (isRom(region)) return this.romHalfword(address & ~1, undefined) !== NO_ANSWER;
    return address >>> 0 < Size.Bios || (region >= Region.Ewram && region <= Region.SaveMirror);
  }

  /** A load, with its side effects. Faults are reported unless it is by DMA, which is checked when it is set up. */
  read(address: number, width: Width, by: Writer): number {
    const offset = this.locate(address);
    const { board } = this;
    if (offset !== NOT_MEMORY) {
      if (isPastEnd(address) && by !== Writer.Dma) this.mirrors.checkLoad(address, offset, width, board.faults.pc);
      return this.load(offset, width);
    }
    const region = address >>> 24;
    const aligned = address & -(width >> 3);
    if (region === Region.Io) {
      const value = board.io.load(aligned, width);
      if (by !== Writer.Dma) board.faults.checkIoRead(aligned, width, value === NO_ANSWER);
      return value === NO_ANSWER ? lane(board.openBus(), address, width) : value | 0;
    }
    if (region >= Region.Ewram && region <= Region.SaveMirror) return this.readOther(address, width, by);
    if (address >>> 0 < Size.Bios && board.inBios) return this.readBios(address, width);
    if (by !== Writer.Dma) board.faults.unmapped(address, false, board.faults.pc);
    return lane(address >>> 0 < Size.Bios ? board.biosLatch : board.openBus(), address, width);
  }

  /** As `Core.peek`, but a word is signed. */
  peek(address: number, width: Width): number {
    const offset = this.locate(address);
    if (offset !== NOT_MEMORY) return this.load(offset, width);
    if (address >>> 24 === Region.Io) return this.board.io.peek(address & -(width >> 3), width) | 0;
    if (address >>> 0 < Size.Bios) return this.readBios(address, width);
    return this.isMapped(address) ? this.readOther(address, width, undefined) : 0;
  }

  /** A store. With no writer, nobody is told of it. */
  write(address: number, width: Width, value: number, by: Writer | undefined, pc: number): void {
    const { board } = this;
    const region = address >>> 24;
    const blames = by !== undefined && by !== Writer.Dma;
    if (region === Region.Io) {
      board.io.write(address & -(width >> 3), width, value, by, pc);
    } else if (region < Region.Ewram || region > Region.SaveMirror) {
      if (blames) board.faults.unmapped(address, true, pc);
    } else if (region >= Region.Save) {
      if (blames && width !== 8) board.faults.wideSaveAccess(address, true, pc);
      board.cartridge.writeSave(address, lane(value, address & ((width >> 3) - 1), 8), by);
    } else if (isRom(region)) {
      if (!this.writeRom(address, width, value, by) && by !== undefined) board.faults.romWrite(address, pc);
    } else if (width === 8 && region >= Region.Palette) {
      if (blames) board.faults.byteToVideo(address, pc);
      // Video memory has no byte lanes: backgrounds and palette take the byte twice, and sprites not at all.
      const taken = region === Region.Palette || (region === Region.Vram && vramOffset(address) < this.spriteTiles);
      if (taken) this.store(address, 16, value * 0x101, by !== undefined, pc);
    } else {
      this.store(address, width, value, by !== undefined, pc);
    }
  }

  private readBios(address: number, width: Width): number {
    return this.load(this.biosOffset + address, width);
  }

  private get spriteTiles(): number {
    return spriteTilesOf(this.memory.io);
  }

  private load(offset: number, width: Width): number {
    const { memory } = this;
    return width === 32
      ? memory.words[offset >> 2]
      : width === 16
        ? memory.halfwords[offset >> 1]
        : memory.bytes[offset];
  }

  private store(address: number, width: Width, value: number, isByProgram: boolean, pc: number): void {
    const offset = this.locate(address & -(width >> 3));
    if (offset === NOT_MEMORY) return;
    if (isByProgram && isPastEnd(address)) this.mirrors.checkStore(address, offset, width, value, pc);
    const { ppu } = this.board.devices;
    if (offset >= Offset.Vram) ppu.noteStore(offset);
    if (isByProgram && offset >= Offset.Vram) {
      ppu.beforeStore(offset, value & 0xffff, pc);
      if (width === 32) ppu.beforeStore(offset + 2, value >>> 16, pc);
    }
    const { memory } = this;
    if (width === 32) memory.words[offset >> 2] = value;
    else if (width === 16) memory.halfwords[offset >> 1] = value;
    else memory.bytes[offset] = value;
    if (offset < Offset.Vram) this.board.ramChanged(offset, width >> 3);
  }

  /** The save chip, the cartridge's ports, ROM space past the end, and the dead part of VRAM's mirror. */
  private readOther(address: number, width: Width, by: Writer | undefined): number {
    const region = address >>> 24;
    if (region === Region.Vram) return 0;
    if (region >= Region.Save) return this.readSave(address, width, by);
    if (width !== 32) return lane(this.readRom(address & ~1, by), address & 1, width);
    return this.readRom(address & ~3, by) | (this.readRom(address | 2, by) << 16);
  }

  private readSave(address: number, width: Width, by: Writer | undefined): number {
    const { cartridge, faults } = this.board;
    if (by === Writer.Cpu && width !== 8) faults.wideSaveAccess(address, false, faults.pc);
    // The chip's one byte lane is copied to the others.
    return lane(cartridge.readSave(address, by) * 0x01010101, 0, width);
  }

  private readRom(address: number, by: Writer | undefined): number {
    const value = this.romHalfword(address & ~1, by);
    if (value !== NO_ANSWER) return value;
    if (by === Writer.Cpu) this.board.faults.pastRom(address);
    // Address and data share their lines, so the address stays on them.
    return (address >> 1) & 0xffff;
  }

  private romHalfword(address: number, by: Writer | undefined): number {
    const { halfwords } = this.memory;
    const offset = address & (Size.Rom - 1);
    const answer = this.locate(address) === NOT_MEMORY ? this.board.cartridge.readRom(address, by) : NO_ANSWER;
    return answer === NO_ANSWER && offset < this.romLength ? halfwords[(this.romOffset + offset) >> 1] : answer | 0;
  }

  private writeRom(address: number, width: Width, value: number, by: Writer | undefined): boolean {
    const { cartridge } = this.board;
    if (width !== 32) return cartridge.writeRom(address & ~1, width === 8 ? value * 0x101 : value, by);
    const low = cartridge.writeRom(address & ~3, value & 0xffff, by);
    return cartridge.writeRom((address & ~3) + 2, value >>> 16, by) || low;
  }
}
