/** Compiled code looks its waits up, since V8's first tier takes seven instructions to choose the later of two times. */
import type { Arena } from '../../arena';
import { MAX_BLOCK_CYCLES } from '../../compiler/emitter';
import { MAX_WINDOW } from '../bus/mirrors';
import { BusTiming, Cycles, DRAM_PAGE_SHIFT } from '../bus/timing';
import { LONG_AGO, MAX_RUN_CYCLES, TIME_BIAS } from './cells';

/** No cell's time lies further ahead than this. */
export const LONGEST_WAIT = 64;
/** As a store's stall: a refresh may hold it up, which only the interpreter can tell. */
export const EXPOSED = 0xff;
export const DRAM_PAGES = MAX_WINDOW >> DRAM_PAGE_SHIFT;

const LEADS = TIME_BIAS + MAX_RUN_CYCLES + 3 * MAX_BLOCK_CYCLES;

/** The addresses of tables of bytes. A lead is a cell's time less the budget: `TIME_BIAS` if that time is now. */
export interface WaitTables {
  /** By lead: the cycles until then, or 0 if it is past. */
  readonly stall: number;
  /** By one DRAM page xor another: 1 if they are the same. */
  readonly isSamePage: number;
  /** By twice the bus's lead, plus that: a store's stall, and how much longer than an idle bus it takes to be done. */
  readonly storeStall: number;
  readonly storeDelay: number;
}

export function makeWaitTables(arena: Arena): WaitTables {
  const stall = arena.shared(LEADS);
  const [storeStall, storeDelay] = [arena.shared(2 * LEADS), arena.shared(2 * LEADS)];
  for (let wait = -LONG_AGO; wait <= LONGEST_WAIT; wait++) {
    const lead = TIME_BIAS - wait;
    stall[lead] = Math.max(wait, 0);
    for (const isSamePage of [0, 1]) {
      const clock = { budget: 0, now: 0, interrupt: () => undefined };
      const bus = Object.assign(new BusTiming(clock), { freeAt: wait, page: 1 - isSamePage });
      bus.storeToRam(0, Infinity);
      storeStall[2 * lead + isSamePage] = bus.exposedStores > 0 ? EXPOSED : -clock.budget;
      storeDelay[2 * lead + isSamePage] = bus.freeAt - Cycles.RamStore;
    }
  }
  return {
    stall: stall.byteOffset,
    isSamePage: arena.shared(DRAM_PAGES).fill(1, 0, 1).byteOffset,
    storeStall: storeStall.byteOffset,
    storeDelay: storeDelay.byteOffset,
  };
}
