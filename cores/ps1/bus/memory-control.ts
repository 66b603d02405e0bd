import type { Width } from '../../core';
import type { Device } from '../board';
import { EXPANSION_1, IO } from './address';
import { refreshPeriod } from './refresh';

/** The devices on the external bus, by the word at 0x1F801000 that sets their timing. */
export const enum Chip {
  /** Not on that bus. */
  None,
  Expansion1 = 2,
  Expansion3,
  Bios,
  Spu,
  Cdrom,
  Expansion2,
}

const COM_DELAY = 8;
const RAM_SIZE = 0x18;

const enum Delay {
  ReadShift = 4,
  Recovery = 1 << 8,
  Hold = 1 << 9,
  Floating = 1 << 10,
  PreStrobe = 1 << 11,
  Bus16 = 1 << 12,
  AutoIncrement = 1 << 13,
  SizeShift = 16,
  DmaShift = 24,
  UseDmaDelay = 1 << 29,
  Writable = 0xef1fffff | 0,
}

/** As the BIOS leaves them. */
const AFTER_BOOT = [0x1f000000, 0x1f802000, 0x13243f, 0x3022, 0x13243f, 0x200931e1, 0x20843, 0x70777, 0x1325];
const RAM_SIZE_AFTER_BOOT = 0xb88;

/** MiB that answer, by bits 9 to 11 of RAM_SIZE. */
const RAM_WINDOWS = [1, 4, 2, 8, 2, 8, 4, 16];

/** A strobe lasts this much longer than its delay field says. */
const STROBE_CYCLES = 2;

/** The memory control registers, and the time that they give to each access of the external bus. */
export class MemoryControl implements Device {
  /** RAM and its mirrors end here. */
  ramLimit = 0;
  /** When the external bus has ended its last access, and when it can begin another. */
  freeAt = 0;
  readyAt = 0;
  private readonly registers = new Int32Array(RAM_SIZE + 1);

  constructor() {
    this.registers.set(AFTER_BOOT);
    this.write(IO + 4 * RAM_SIZE, RAM_SIZE_AFTER_BOOT);
  }

  read(address: number): number {
    return this.peek(address);
  }

  peek(address: number): number {
    return this.registers[(address - IO) >> 2];
  }

  write(address: number, value: number): void {
    const index = (address - IO) >> 2;
    if (index < Chip.Expansion1) value = EXPANSION_1 | (value & 0xffffff);
    else if (index < COM_DELAY) value &= Delay.Writable;
    else if (index === COM_DELAY) value &= 0xffff;
    else this.ramLimit = RAM_WINDOWS[(value >> 9) & 7] << 20;
    this.registers[index] = value;
  }

  stableUntil(): number {
    return Infinity;
  }

  get refreshPeriod(): number {
    return refreshPeriod(this.registers[RAM_SIZE]);
  }

  /** Whether the chip is given enough address lines to reach that far. */
  reaches(chip: Chip, offset: number): boolean {
    return offset >>> ((this.registers[chip] >> Delay.SizeShift) & 31) === 0;
  }

  /** Whether the parts of a wide access go to successive addresses. */
  increments(chip: Chip): boolean {
    return (this.registers[chip] & Delay.AutoIncrement) !== 0;
  }

  /** Makes an access that can start at `from`, and gives the cycle at which it ends. */
  access(chip: Chip, from: number, width: Width, isWrite: boolean): number {
    const delay = this.registers[chip];
    const recovery = this.period(delay, Delay.Recovery);
    const floating = isWrite ? 0 : this.period(delay, Delay.Floating);
    this.freeAt = Math.max(from, this.readyAt) + this.accessCycles(chip, width, isWrite);
    this.readyAt = this.freeAt + floating + Math.max(recovery - 1, 0);
    return this.freeAt;
  }

  accessCycles(chip: Chip, width: Width, isWrite: boolean): number {
    return 1 + this.strobes(this.registers[chip], width >> 3, isWrite);
  }

  dmaCycles(chip: Chip, words: number, isWrite: boolean): number {
    const delay = this.registers[chip];
    if (!(delay & Delay.UseDmaDelay)) return this.strobes(delay, 4 * words, isWrite);
    return words * (delay & Delay.Bus16 ? 2 : 4) * (STROBE_CYCLES + ((delay >> Delay.DmaShift) & 15));
  }

  private strobes(delay: number, bytes: number, isWrite: boolean): number {
    const count = delay & Delay.Bus16 ? (bytes + 1) >> 1 : bytes;
    const wait = Math.max((isWrite ? delay : delay >> Delay.ReadShift) & 15, this.period(delay, Delay.PreStrobe));
    const release = this.period(delay, isWrite ? Delay.Hold : Delay.Floating);
    // The first cycle of recovery is the last of the strobe, unless a hold or floating period comes between.
    const recovery = Math.max(this.period(delay, Delay.Recovery) - (release ? 0 : 1), 0);
    return count * (STROBE_CYCLES + wait) + (count - 1) * (release + recovery) + (isWrite ? release : 0);
  }

  /** COM_DELAY has four bits for each period, in the order of their flags. */
  private period(delay: number, flag: Delay): number {
    const index = Math.clz32(Delay.Recovery) - Math.clz32(flag);
    return delay & flag ? (this.registers[COM_DELAY] >> (4 * index)) & 15 : 0;
  }
}
