import { isRom, Region } from './memory';
import { Access, WaitStates } from './waitstates';

export const enum GamePak {
  /** The cartridge counts only the low bits of an address by itself, so a burst ends with each 128 KiB. */
  BurstMask = 0x1ffff,
  BufferHalfwords = 8,
}

/** No ROM address. */
export const STOPPED = 0;
/** As `head`: nothing that the buffer holds can be had. */
export const NO_HEAD = 1;

/** See `BusTiming.prefetchState`. */
export const PREFETCH_STATE_BITS = 20;

const WAITCNT_PREFETCH = 1 << 14;

/** Whether the cartridge's own bus serves this top byte of an address. */
export const onGamePak = (region: number): boolean => region >> 3 === Region.Rom0 >> 3;

/**
 * How many cycles each use of the bus takes; knows no data and no clock. While the cartridge is left alone, the
 * prefetcher reads on from the last opcode, a halfword every `period` cycles, so one number tells what it holds.
 */
export class BusTiming {
  readonly waitStates = new WaitStates();
  private readonly table = this.waitStates.table;
  prefetches = false;

  /** The address of the halfword that the CPU can have next, or `STOPPED`; the fields below are then all 0. */
  head = STOPPED;
  /** Cycles spent on that halfword and those after it. */
  progress = 0;
  /** The value of `progress` at which the prefetcher rests. */
  limit = 0;
  /** It has found the buffer full, and will not go on until the CPU has had all it holds. */
  resting = false;
  /** It has had a cycle to itself. Until then the CPU makes its own accesses, and any branch starts a new burst. */
  engaged = false;
  period = 0;
  /** The CPU has left the ROM. The prefetcher goes on until it is full, and is then taken to have stopped. */
  private abandoned = false;

  private waitcnt = 0;

  /** The wait states and the prefetcher's switch, as one number. */
  get settings(): number {
    return (this.table[Region.Ewram] << 16) | this.waitcnt;
  }

  set settings(settings: number) {
    this.waitStates.setEwram((settings >> 16) - 1);
    this.setWaitcnt(settings & 0xffff);
  }

  /** All the prefetcher's fields but `head`; 0 when it is stopped. Compiled code is made for one such state. */
  get prefetchState(): number {
    return (
      this.progress |
      (this.limit << 7) |
      (this.period << 14) |
      (this.resting ? 1 << 18 : 0) |
      (this.engaged ? 1 << 19 : 0)
    );
  }

  setPrefetchState(state: number, head: number, abandoned: boolean): void {
    this.abandoned = abandoned && state !== 0;
    this.head = state === 0 ? STOPPED : head;
    this.progress = state & 0x7f;
    this.limit = (state >> 7) & 0x7f;
    this.period = (state >> 14) & 15;
    this.resting = (state & (1 << 18)) !== 0;
    this.engaged = (state & (1 << 19)) !== 0;
  }

  setWaitcnt(value: number): void {
    this.waitcnt = value & 0xffff;
    this.waitStates.setGamePak(value);
    this.prefetches = (value & WAITCNT_PREFETCH) !== 0;
    if (this.prefetches || this.head === STOPPED) return;
    if (this.abandoned) return this.clear();
    // What it has begun to read can still be had.
    this.resting = true;
    this.limit = (Math.ceil(this.progress / this.period) * this.period) | 0;
  }

  /** An opcode fetch of `size` bytes. */
  fetch(address: number, size: number, sequential: boolean): number {
    'use inline';
    const region = address >>> 24;
    if (this.head !== STOPPED) {
      if (!onGamePak(region)) return this.fetchElsewhere(address, size);
      this.abandoned = false;
      const needed = (size >> 1) * this.period;
      if (this.progress > 0) this.engaged = true;
      const holdsIt = address === this.head && needed <= this.limit && (address & GamePak.BurstMask) !== 0;
      if (holdsIt && (sequential || this.engaged)) return this.take(size, needed);
      // An ARM address with bit 1 set never finds its opcode in the buffer, but can go on with the CPU's own burst.
      if (this.engaged || (address & -size) !== this.head) sequential = false;
    }
    const cycles = (this.head === STOPPED ? 0 : this.stop()) + this.plain(address, size === 4, sequential);
    if (this.prefetches && isRom(region)) this.start((address & -size) + size);
    return cycles;
  }

  /** A load or store, by the CPU or DMA. */
  access(address: number, isWord: boolean, sequential: boolean): number {
    const cycles = this.plain(address, isWord, sequential);
    if (this.head === STOPPED) return cycles;
    return onGamePak(address >>> 24) ? this.stop() + cycles : this.idle(cycles);
  }

  /** Cycles in which the cartridge is left alone. */
  idle(cycles: number): number {
    'use inline';
    const progress = this.progress + cycles;
    if (progress < this.limit) this.progress = progress;
    else if (this.abandoned) this.clear();
    else this.progress = this.limit;
    return cycles;
  }

  /** Empties the buffer, taking no time. */
  clear(): void {
    this.head = this.progress = this.limit = this.period = 0;
    this.resting = this.engaged = this.abandoned = false;
  }

  private fetchElsewhere(address: number, size: number): number {
    // Of one that has rested, only how long it still holds the cartridge is kept.
    const limit = GamePak.BufferHalfwords * this.period;
    if (this.resting) this.head = NO_HEAD;
    this.progress += limit - this.limit;
    this.limit = limit;
    this.resting = this.engaged = false;
    this.abandoned = true;
    return this.idle(this.plain(address, size === 4, false));
  }

  private plain(address: number, isWord: boolean, sequential: boolean): number {
    'use inline';
    const inBurst = sequential && (address & GamePak.BurstMask) !== 0;
    return this.table[(isWord ? Access.Nonsequential32 : 0) | (inBurst ? Access.Sequential16 : 0) | (address >>> 24)];
  }

  private start(address: number): void {
    this.head = address;
    this.period = this.table[Access.Sequential16 | (address >>> 24)];
    this.limit = GamePak.BufferHalfwords * this.period;
  }

  private take(size: number, needed: number): number {
    const { progress, limit } = this;
    const cycles = progress < needed ? needed - progress : 1;
    this.head += size;
    if (this.resting || progress === limit) {
      this.resting = true;
      this.limit = limit - needed;
    }
    this.progress = progress - needed;
    return this.idle(cycles);
  }

  /** Empties the buffer. A halfword in its last cycle is finished first, which delays whoever wants the cartridge. */
  private stop(): number {
    const { progress, period } = this;
    const delay = progress < this.limit && progress % period === period - 1 ? 1 : 0;
    this.clear();
    return delay;
  }
}
