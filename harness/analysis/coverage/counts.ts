import type { Run } from '../../../cores/probes/runs';
import { cached } from '../../symbols/lazy';
import type { Span } from '../../symbols/spans';

const PAGE_SIZE = 0x1000;
/** More than the largest program has. Only one that has run wild goes past it. */
const MAX_PAGES = 4096;
/** No instruction is shorter. */
const STEP = 2;

/** How often the instruction at each linked address was executed, and jumped. */
export class Counts {
  private readonly pages = new Map<number, Float64Array>();
  private readonly jumps = new Map<number, number>();

  /** `start` is the run's own, as linked. */
  add(start: number, run: Run): void {
    const end = start + (run.end - run.start);
    for (let address = start; address < end && this.pages.size < MAX_PAGES;) {
      const number = Math.floor(address / PAGE_SIZE);
      const page = cached(this.pages, number, () => new Float64Array(PAGE_SIZE / STEP));
      const base = number * PAGE_SIZE;
      for (const last = Math.min(end, base + PAGE_SIZE); address < last; address += STEP) {
        page[(address - base) / STEP] += run.count;
      }
    }
    if (run.isLeft && this.pages.size < MAX_PAGES) this.jumps.set(end, this.leftAt(end) + run.count);
  }

  at(address: number): number {
    return this.pages.get(Math.floor(address / PAGE_SIZE))?.[(address % PAGE_SIZE) >> 1] ?? 0;
  }

  /** How often a jump was taken from just before this address. */
  leftAt(end: number): number {
    return this.jumps.get(end) ?? 0;
  }

  /** That of the first instruction in the spans that was executed at all. */
  firstIn(spans: readonly Span[]): number {
    for (const { start, end } of spans) {
      for (let address = start; address < end; address += STEP) if (this.at(address) > 0) return this.at(address);
    }
    return 0;
  }
}
