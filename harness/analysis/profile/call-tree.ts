import { cached } from '../../symbols/lazy';

/** Names for time that is in no function of the program. Profile viewers know `(idle)`. */
export const FIRMWARE = '(BIOS)';
export const HALTED = '(idle)';
export const INTERRUPT = '(interrupt)';

/** One function, as reached through one chain of calls. */
export class CallNode {
  /** By the address of the instruction that spent them. */
  readonly cycles = new Map<number, number>();
  /** By the address of the call, and then by where it led. */
  readonly calls = new Map<number, Map<number | string, CallNode>>();

  /** `entry` is its address, or one of the names above. */
  constructor(readonly entry: number | string) {}

  /** A `site` of 0 is no instruction of this function. */
  child(site: number, entry: number | string): CallNode {
    const targets = cached(this.calls, site, () => new Map<number | string, CallNode>());
    return cached(targets, entry, () => new CallNode(entry));
  }

  add(pc: number, cycles: number): void {
    this.cycles.set(pc, (this.cycles.get(pc) ?? 0) + cycles);
  }
}
