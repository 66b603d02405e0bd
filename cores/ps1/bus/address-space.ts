import type { Arena } from '../../arena';
import type { Width } from '../../core';
import { BIOS_SIZE, RAM_SIZE } from '../board';
import {
  BIOS,
  CACHE_CONTROL,
  EXPANSION_1,
  EXPANSION_2,
  EXPANSION_2_END,
  EXPANSION_3,
  isKseg1,
  lowBits,
  physical,
  SCRATCHPAD,
  SCRATCHPAD_SIZE,
  within,
} from './address';
import { isDebugPort, readDebugPort } from './debug-ports';
import { CacheControl } from './instruction-cache';
import { Io, type Port } from './io';
import { Memory } from './memory';
import { Chip, MemoryControl } from './memory-control';
import { Mirrors } from './mirrors';
import { Ram } from './ram';

export const enum Region {
  None,
  Ram,
  Scratchpad,
  Bios,
  Io,
  /** The three regions of the expansion port, with nothing plugged in but the debug ports. */
  Expansion,
  /** The CPU's own registers in KSEG2, of which one does anything. */
  Biu,
}

const BIU = 0xfffe0000 | 0;

/** What lies at each virtual address, and access to it that takes no time and reports nothing. */
export class AddressSpace {
  readonly ram: Ram;
  readonly mirrors: Mirrors;
  readonly scratchpad: Memory;
  readonly bios: Memory;
  readonly control = new MemoryControl();
  readonly io = new Io(this.control);

  constructor(arena: Arena) {
    this.ram = new Ram(arena);
    this.mirrors = new Mirrors(arena, this.ram.memory);
    this.scratchpad = new Memory(arena.state(SCRATCHPAD_SIZE));
    this.bios = new Memory(arena.shared(BIOS_SIZE));
  }

  regionOf(address: number): Region {
    const at = physical(address);
    if (at < this.control.ramLimit) return Region.Ram;
    if (within(at, SCRATCHPAD, SCRATCHPAD_SIZE)) {
      const enabled = (this.ram.cache.control & CacheControl.Scratchpad) === CacheControl.Scratchpad;
      return enabled && !isKseg1(address) ? Region.Scratchpad : Region.None;
    }
    if (this.io.answers(at)) return Region.Io;
    const chip = this.chipAt(at);
    if (chip !== Chip.None) return chip === Chip.Bios ? Region.Bios : Region.Expansion;
    return within(address, BIU, 0x20) || within(address, BIU + 0x100, 0x40) ? Region.Biu : Region.None;
  }

  /** For an address in `Region.Io`. */
  portOf(address: number): Port {
    return this.io.portAt(physical(address));
  }

  /** The memory on the external bus that a physical address selects. */
  chipAt(at: number): Chip {
    if (this.inWindow(at, Chip.Bios, BIOS, 1 << 22)) return Chip.Bios;
    if (this.inWindow(at, Chip.Expansion1, EXPANSION_1, 1 << 23)) return Chip.Expansion1;
    if (at >= EXPANSION_2 && at < EXPANSION_2_END) return Chip.Expansion2;
    return this.inWindow(at, Chip.Expansion3, EXPANSION_3, 1 << 21) ? Chip.Expansion3 : Chip.None;
  }

  /** With a register's side effect. */
  read(address: number, width: Width, region = this.regionOf(address)): number {
    if (region === Region.Io) return this.io.read(this.portOf(address), physical(address), width);
    return this.peek(address, width, region);
  }

  peek(address: number, width: Width, region = this.regionOf(address)): number {
    switch (region) {
      case Region.Ram:
        return this.ram.memory.read(address, width);
      case Region.Scratchpad:
        return this.scratchpad.read(address, width);
      case Region.Bios:
        return this.bios.read(address, width);
      case Region.Io:
        return this.io.peek(this.portOf(address), physical(address), width);
      case Region.Expansion:
        return isDebugPort(physical(address)) ? readDebugPort(physical(address), width) : lowBits(-1, width);
      default:
        return address === CACHE_CONTROL ? lowBits(this.ram.cache.control, width) : 0;
    }
  }

  write(address: number, width: Width, value: number, region = this.regionOf(address)): void {
    if (region === Region.Ram) this.ram.write(address, width, value);
    else if (region === Region.Scratchpad) this.scratchpad.write(address, width, value);
    else if (region === Region.Io) this.io.write(this.portOf(address), physical(address), width, value);
    else if (address === CACHE_CONTROL) this.ram.cache.setControl(value);
  }

  /** Bytes that fall outside RAM and the scratchpad are dropped. */
  writeBytes(address: number, bytes: Uint8Array): void {
    const { ram } = this;
    for (let done = 0; done < bytes.length;) {
      const at = (address + done) | 0;
      const region = this.regionOf(at);
      const offset = at & (RAM_SIZE - 1);
      const run = bytes.subarray(done, done + (region === Region.Ram ? RAM_SIZE - offset : 1));
      if (region === Region.Ram) {
        ram.cache.beforeWriteOfRange(offset, run.length);
        ram.memory.bytes.set(run, offset);
        ram.afterWriteOfRange(offset, run.length);
      } else if (region === Region.Scratchpad) this.scratchpad.write(at, 8, run[0]);
      done += run.length;
    }
  }

  private inWindow(at: number, chip: Chip, start: number, maxSize: number): boolean {
    return within(at, start, maxSize) && this.control.reaches(chip, at - start);
  }
}
