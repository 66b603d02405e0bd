import type { Arm7Bus } from '../../arm7/bus';
import type { Arm7 } from '../../arm7/cpu';
import { type Width, Writer } from '../../core';
import type { Probes } from '../../probes/probes';
import type { Scheduler } from '../../scheduler';
import { type AddressSpace, NOT_MEMORY } from './address-space';
import type { BiosMemory, Devices } from '../board';
import type { Crashes } from '../crashes';
import type { Dma } from '../dma/dma';
import type { Faults } from '../faults';
import type { Interrupts } from '../interrupts';
import { isVideoMemory, type Memory, Offset, Region, Size } from './memory';
import { isInMirror, isPastEnd, TOUCHED_MIRROR } from './mirrors';
import type { BusTiming } from './timing';

/**
 * DMA that begins in the middle of an instruction runs to its end, even into later frames. All four channels at
 * their longest take fewer than this; beyond it they are starting one another for ever, and the instruction goes on.
 */
const MAX_FRAMES_IN_DMA = 10;

export interface BusBoard {
  readonly memory: Memory;
  readonly scheduler: Scheduler;
  readonly timing: BusTiming;
  readonly space: AddressSpace;
  readonly arm7: Arm7;
  readonly dma: Dma;
  readonly devices: Devices;
  readonly interrupts: Interrupts;
  readonly faults: Faults;
  readonly crashes: Crashes;
  readonly probes: Probes;
  readonly isObserved: boolean;
  readonly inBios: boolean;
  readonly pc: number;
  ramChanged(offset: number, length: number): void;
  observeAccess(address: number, width: Width, isWrite: boolean): void;
}

/** Sees each load and store once its time has passed, before it happens. */
export interface BusSpy {
  access(address: number, width: Width, isWrite: boolean): void;
}

/** The CPU's side of the bus. It owns time: each access waits for DMA, and then takes its cycles. */
export class Bus implements Arm7Bus, BiosMemory {
  biosLatch = 0;
  /** How long the CPU's last bus cycle took. It matters only if an event fell into it or just before. */
  lastCycle = 1;
  /** For the compiler: a bit for the top byte of the last address that was loaded from or stored to. */
  touched = 0;
  spy: BusSpy | undefined = undefined;
  isSpiedOn = false;
  private readonly scheduler: Scheduler;
  private readonly timing: BusTiming;
  private readonly space: AddressSpace;
  private readonly bytes: Uint8Array;
  private readonly halfwords: Uint16Array;
  private readonly words: Int32Array;
  locked = false;

  constructor(private readonly board: BusBoard) {
    this.scheduler = board.scheduler;
    this.timing = board.timing;
    this.space = board.space;
    ({ bytes: this.bytes, halfwords: this.halfwords, words: this.words } = board.memory);
  }

  fetch16(address: number, sequential: boolean): number {
    const offset = this.beginFetch(address, 2, sequential);
    return offset === NOT_MEMORY ? this.fetchOther(address, 16) : this.halfwords[offset >> 1];
  }

  fetch32(address: number, sequential: boolean): number {
    const offset = this.beginFetch(address, 4, sequential);
    return offset === NOT_MEMORY ? this.fetchOther(address, 32) : this.words[offset >> 2];
  }

  read8(address: number, sequential: boolean): number {
    const offset = this.begin(address, 8, sequential, false);
    return offset === NOT_MEMORY ? this.readOther(address, 8) : this.bytes[offset];
  }

  read16(address: number, sequential: boolean): number {
    const offset = this.begin(address, 16, sequential, false);
    return offset === NOT_MEMORY ? this.readOther(address, 16) : this.halfwords[offset >> 1];
  }

  read32(address: number, sequential: boolean): number {
    const offset = this.begin(address, 32, sequential, false);
    return offset === NOT_MEMORY ? this.readOther(address, 32) : this.words[offset >> 2];
  }

  write8(address: number, value: number, sequential: boolean): void {
    const offset = this.begin(address, 8, sequential, true);
    if (offset >>> 0 >= Offset.Vram) return this.writeOther(address, 8, value);
    this.bytes[offset] = value;
    this.board.ramChanged(offset, 1);
  }

  write16(address: number, value: number, sequential: boolean): void {
    const offset = this.begin(address, 16, sequential, true);
    if (offset >>> 0 >= Offset.Vram) return this.writeOther(address, 16, value);
    this.halfwords[offset >> 1] = value;
    this.board.ramChanged(offset, 2);
  }

  write32(address: number, value: number, sequential: boolean): void {
    const offset = this.begin(address, 32, sequential, true);
    if (offset >>> 0 >= Offset.Vram) return this.writeOther(address, 32, value);
    this.words[offset >> 2] = value;
    this.board.ramChanged(offset, 4);
  }

  /** The CPU needs no bus for these, so DMA runs beside them. */
  idle(cycles: number): void {
    const { scheduler, timing } = this;
    this.lastCycle = 1;
    if (scheduler.budget >= cycles) {
      scheduler.budget -= timing.idle(cycles);
      return;
    }
    const end = scheduler.now + cycles;
    while (scheduler.now < end) {
      scheduler.runDue();
      if (this.board.dma.requests !== 0) this.runDma(MAX_FRAMES_IN_DMA, end);
      if (scheduler.now < end) scheduler.budget -= timing.idle(Math.min(scheduler.budget, (end - scheduler.now) | 0));
    }
    scheduler.interrupt();
  }

  peekOpcode(address: number, thumb: boolean): number {
    const offset = this.space.locateCode(address);
    if (offset === NOT_MEMORY) return this.space.peek(address, thumb ? 16 : 32);
    return thumb ? this.halfwords[offset >> 1] : this.words[offset >> 2];
  }

  /** Gives DMA the bus. The CPU's clock stands still from `cpuBusyUntil` on, and its next fetch starts a new burst. */
  runDma(maxFramesOwed: number, cpuBusyUntil: number): void {
    const { dma, interrupts, arm7 } = this.board;
    interrupts.stallFrom(cpuBusyUntil);
    dma.run(maxFramesOwed);
    if (dma.requests === 0) interrupts.stallFrom(Infinity);
    arm7.sequential = false;
  }

  /** The cycles for which the picture processor keeps an access that begins now from an offset in the arena. */
  waitFor(offset: number, isWord: boolean): number {
    'use inline';
    return isVideoMemory(offset) ? this.timing.idle(this.board.devices.ppu.contention.wait(offset, isWord)) : 0;
  }

  /** What the last access left on the bus: nearly always the opcode that the CPU has just fetched. */
  openBus(): number {
    const { arm7, dma } = this.board;
    if (dma.releasedAt >= this.scheduler.now - 1) return dma.lastValue;
    const { fetched, decoded } = arm7;
    if (!arm7.thumb) return fetched;
    const address = (arm7.pc + 4) | 0;
    switch (address >>> 24) {
      case Region.Bios:
      case Region.Oam:
        return this.space.peek(address, 32);
      case Region.Iwram:
        // A halfword fetch drives only its own half of the bus.
        return address & 2 ? decoded | (fetched << 16) : fetched | (decoded << 16);
      default:
        return fetched | (fetched << 16);
    }
  }

  peek(address: number, width: Width): number {
    return this.space.peek(address, width);
  }

  poke(address: number, width: Width, value: number): void {
    this.space.write(address, width, narrow(value, width), undefined, 0);
  }

  /** Runs what is due, and makes the run loop look up after this instruction. True if DMA took the bus. */
  private arbitrate(): boolean {
    const { scheduler } = this;
    const { dma, arm7 } = this.board;
    scheduler.runDue();
    const yields = dma.requests !== 0 && !this.locked;
    if (yields) {
      const { sequential } = arm7;
      this.runDma(MAX_FRAMES_IN_DMA, scheduler.now);
      arm7.sequential = sequential;
    }
    scheduler.interrupt();
    return yields;
  }

  /** A register is read or written in the last cycle of the access, so devices must have got that far. */
  private catchUp(): void {
    const { scheduler } = this;
    if (scheduler.budget > 0) return;
    scheduler.runDue();
    scheduler.interrupt();
  }

  /** Takes the time of a fetch. Gives where the opcode lies in the arena, if it does. */
  private beginFetch(address: number, size: number, sequential: boolean): number {
    'use inline';
    const { scheduler } = this;
    if (scheduler.budget <= 0 && this.arbitrate()) sequential = false;
    const offset = this.space.locateCode(address);
    scheduler.budget -= this.lastCycle =
      this.timing.fetch(address, size, sequential) + this.waitFor(offset, size === 4);
    if (address >>> 0 < Size.Bios) {
      if (address === 0) this.board.crashes.jumpToReset();
      this.biosLatch = this.words[offset >> 2];
    }
    return offset;
  }

  /** Takes the time of a load or store. Gives where it goes in the arena, if there is no more to it than that. */
  private begin(address: number, width: Width, sequential: boolean, isWrite: boolean): number {
    const { scheduler } = this;
    const interrupted = scheduler.budget <= 0 && this.arbitrate();
    const offset = this.space.locate(address);
    const cycles = this.timing.access(address, width === 32, sequential && !interrupted);
    scheduler.budget -= this.lastCycle = cycles + this.waitFor(offset, width === 32);
    this.touched = isInMirror(address) ? TOUCHED_MIRROR : 1 << ((address >>> 24) & 15);
    if (this.isSpiedOn) this.spy?.access(address, width, isWrite);
    if (address & ((width >> 3) - 1)) {
      if (!sequential) this.board.faults.misaligned(address, width, isWrite);
      return NOT_MEMORY;
    }
    return this.board.isObserved || this.board.probes.shadow.isOn || isPastEnd(address) ? NOT_MEMORY : offset;
  }

  private readOther(address: number, width: Width): number {
    this.catchUp();
    const value = this.space.read(address, width, Writer.Cpu);
    this.tell(address, width, false);
    return value;
  }

  private writeOther(address: number, width: Width, value: number): void {
    const { board } = this;
    this.catchUp();
    this.space.write(address, width, value, board.inBios ? Writer.Bios : Writer.Cpu, board.pc);
    this.tell(address, width, true);
  }

  private tell(address: number, width: Width, isWrite: boolean): void {
    const { board } = this;
    const { shadow } = board.probes;
    if (shadow.isOn) shadow.note(address & -(width >> 3), width >> 3, isWrite);
    if (board.isObserved) board.observeAccess(address, width, isWrite);
  }

  private fetchOther(address: number, width: Width): number {
    const { space } = this;
    this.catchUp();
    if (!space.isMapped(address)) this.board.crashes.fetchFromNowhere(address);
    // Read as DMA would, since the pipeline fetches ahead of what the program is to blame for.
    return space.read(address, width, Writer.Dma);
  }
}

const narrow = (value: number, width: Width): number => (width === 32 ? value | 0 : value & ((1 << width) - 1));
