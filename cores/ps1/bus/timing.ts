import { type Clock, stallUntil } from '../../r3000/bus';
import { REFRESH_CYCLES } from './refresh';

/** In CPU cycles, as RobertPeip's tests measured them on a console. */
export const Cycles = {
  /** From a load to the next load into the same register. The bus is free one cycle sooner. */
  RamLoad: 7,
  RegisterLoad: 5,
  /** What the pipeline loses to any load from the bus, however late its data is needed. */
  LoadPenalty: 2,
  /** A store to RAM keeps the bus for this long, or until the given time after the store before it. */
  RamStore: 3,
  RamStoreSamePage: 2,
  RamStoreOtherPage: 6,
  RegisterStore: 2,
  /** Until the first word of a fetch from RAM comes; the others follow at one a cycle. */
  RamFetch: 5,
} as const;

export const DRAM_PAGE_SHIFT = 10;
export const QUEUE_LENGTH = 4;

/** The work that can wait in the write queue behind a store that takes `cycles`: the rest of it full of such stores. */
export const queueCapacity = (cycles: number): number => (QUEUE_LENGTH - 1) * cycles + 1;

/** The time of the bus that the CPU shares with DMA. Loads wait until it is free; stores wait only for the queue. */
export class BusTiming {
  freeAt = 0;
  /** The DRAM page of the last store. */
  page = 0;
  /** Changes with each store whose time depends on when RAM is refreshed. */
  exposedStores = 0;
  /** When DMA lets go of the bus, and how many stores have queued up behind it. */
  private dmaEndsAt = 0;
  private storesBehindDma = 0;

  constructor(private readonly clock: Clock) {}

  /** Waits for the bus, and gives the cycle at which it is had. */
  acquire(): number {
    stallUntil(this.clock, this.freeAt);
    return this.clock.now;
  }

  /** Ends a load whose data comes at `dataAt`, and gives that back. */
  finishLoad(dataAt: number): number {
    this.freeAt = Math.max(this.freeAt, dataAt - 1);
    this.clock.budget -= Cycles.LoadPenalty;
    return dataAt;
  }

  /** `address` is physical. A refresh comes between two rows, and holds up the CPU only if its queue is full. */
  storeToRam(address: number, refreshPeriod: number): void {
    const { freeAt } = this;
    const { now } = this.clock;
    const page = address >> DRAM_PAGE_SHIFT;
    const cycles = page === this.page ? Cycles.RamStoreSamePage : Cycles.RamStoreOtherPage;
    let doneAt = Math.max(now + Cycles.RamStore, freeAt + cycles);
    if (page !== this.page && doneAt - queueCapacity(cycles) > now) {
      this.exposedStores = (this.exposedStores + 1) | 0;
      if (doneAt % refreshPeriod < cycles) doneAt += REFRESH_CYCLES;
    }
    this.page = page;
    this.queue(doneAt, cycles);
  }

  /** The first cycle at which a store made now could have the bus. */
  get storeStartsAt(): number {
    return Math.max(this.clock.now, this.freeAt);
  }

  /** Puts a store in the queue. It keeps the bus until `doneAt`, and others like it would take `cycles` each. */
  queue(doneAt: number, cycles: number): void {
    this.freeAt = doneAt;
    if (this.dmaEndsAt > this.clock.now && ++this.storesBehindDma <= QUEUE_LENGTH) return;
    stallUntil(this.clock, doneAt - queueCapacity(cycles));
  }

  fetchFromRam(words: number): void {
    this.freeAt = this.acquire() + Cycles.RamFetch + words - 1;
    this.clock.budget -= Cycles.RamFetch;
  }

  /** DMA sets up while the CPU's access ends. Gives the cycle at which it lets go. */
  lendToDma(from: number, cycles: number): number {
    this.storesBehindDma = 0;
    return (this.freeAt = this.dmaEndsAt = Math.max(from, this.freeAt - 1) + cycles);
  }

  get dmaHasBus(): boolean {
    return this.dmaEndsAt > this.clock.now;
  }
}
