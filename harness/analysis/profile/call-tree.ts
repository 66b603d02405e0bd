import { cached } from '../../symbols/lazy';

/** Names for time that is in no function of the program. Profile viewers know `(idle)`. */
export const FIRMWARE = '(BIOS)';
export const HALTED = '(idle)';
export const INTERRUPT = '(interrupt)';

/** A run is known by one number: its address, and below that its length in bytes. */
const MAX_LENGTH = 1 << 16;

/** One function, as reached through one chain of calls. */
export class CallNode {
  /** By the address of the call, and then by where it led. */
  readonly calls = new Map<number, Map<number | string, CallNode>>();
  private readonly runs = new Map<number, number>();

  /** `entry` is its address, or one of the names above. */
  constructor(readonly entry: number | string) {}

  /** A `site` of 0 is no instruction of this function. */
  child(site: number, entry: number | string): CallNode {
    const targets = cached(this.calls, site, () => new Map<number | string, CallNode>());
    return cached(targets, entry, () => new CallNode(entry));
  }

  /** A `start` of 0 is no instruction. */
  add(start: number, length: number, cycles: number): void {
    const key = start * MAX_LENGTH + Math.min(Math.max(length, 0), MAX_LENGTH - 1);
    this.runs.set(key, (this.runs.get(key) ?? 0) + cycles);
  }

  /** The cycles of each run of instructions. */
  *spent(): Generator<{ start: number; length: number; cycles: number }> {
    for (const [key, cycles] of this.runs)
      yield { start: Math.floor(key / MAX_LENGTH), length: key % MAX_LENGTH, cycles };
  }
}
