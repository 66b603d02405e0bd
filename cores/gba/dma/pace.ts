import type { Scheduler } from '../../scheduler';
import type { Devices } from '../board';
import type { AddressSpace } from '../bus/address-space';
import { isVideoMemory } from '../bus/memory';
import type { BusTiming } from '../bus/timing';
import { Access } from '../bus/waitstates';
import { after, ALWAYS, PERIOD } from '../ppu/schedule';
import type { DmaChannel } from './channel';

export interface PaceBoard {
  readonly scheduler: Scheduler;
  readonly timing: BusTiming;
  readonly space: AddressSpace;
  readonly devices: Devices;
}

/** How much of a run of DMA can be moved at once, and how long that takes with its waits for the picture processor. */
export class Pace {
  units = 0;
  cycles = 0;
  private maxUnits = 0;
  private maxCycles = 0;

  constructor(private readonly board: PaceBoard) {}

  /** For the channel's next `units`, which lie in plain memory; stops short of the next event. */
  measure(channel: DmaChannel, units: number): void {
    const { scheduler, timing, space, devices } = this.board;
    const { source, destination, destinationStep, unit } = channel;
    this.units = this.cycles = 0;
    if (units < 1) return;
    this.maxUnits = units;
    this.maxCycles = scheduler.budget - 1;
    const row = unit === 4 ? Access.Sequential32 : Access.Sequential16;
    const { table } = timing.waitStates;
    const to = space.locate(destination);
    const reads = this.patternAt(space.locate(source));
    const writes = this.patternAt(to);
    if (reads === ALWAYS || writes === ALWAYS) return;
    this.count(reads, table[row | (source >>> 24)], writes, table[row | (destination >>> 24)]);
    const span = (this.units - 1) * destinationStep;
    const isWatched = isVideoMemory(to) && devices.ppu.watches(Math.min(to, to + span), Math.abs(span) + unit);
    if (isWatched) this.units = 0;
  }

  /** The cycles from now on in which a memory is busy; `ALWAYS` if they are not known. A run stays on one side of VRAM. */
  private patternAt(offset: number): number {
    if (!isVideoMemory(offset)) return 0;
    const { contention } = this.board.devices.ppu;
    this.maxCycles = Math.min(this.maxCycles, contention.stretchLeft);
    return contention.hasPattern(offset, 1) ? contention.patternFromNow(offset) : ALWAYS;
  }

  private count(reads: number, readCycles: number, writes: number, writeCycles: number): void {
    if ((reads | writes) === 0) return this.repeat(1, readCycles + writeCycles);
    let first = 0;
    while (this.units < this.maxUnits) {
      const end = after(writes, after(reads, this.cycles, readCycles), writeCycles);
      if (end > this.maxCycles) return;
      this.cycles = end;
      if (++this.units === 1) first = end;
      else if ((end - first) % PERIOD === 0) this.repeat(this.units - 1, end - first);
    }
  }

  /** Adds so many units in so many cycles as often as fits. */
  private repeat(units: number, cycles: number): void {
    const times = Math.min(((this.maxUnits - this.units) / units) | 0, ((this.maxCycles - this.cycles) / cycles) | 0);
    this.units += times * units;
    this.cycles += times * cycles;
  }
}
