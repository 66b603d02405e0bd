import type { Width } from '../../core';
import { physical } from '../bus/address';
import { Cycles } from '../bus/timing';
import type { Mainboard } from '../mainboard';
import { FREE_TICKS } from '../timers';

const MAX_POLLS = 31;
export const MAX_PAIRS = 6;
export const NO_POLL = -1;
const COUNTER_BITS = 0xffff;

/** The reads of hardware registers in a round, and how long they will give it the same in all that it depends on. */
export class Polls {
  count = 0;
  /** Readings of one counter that the round compares with each other: the cycles of the earlier and of the later. */
  pairs = 0;
  counter = 0;
  readonly earlier = new Float64Array(MAX_PAIRS);
  readonly later = new Float64Array(MAX_PAIRS);

  private readonly addresses = new Int32Array(MAX_POLLS);
  private readonly widths = new Int32Array(MAX_POLLS);
  private readonly values = new Int32Array(MAX_POLLS);
  private readonly cycles = new Float64Array(MAX_POLLS);
  /** The bits that matter. */
  private readonly bits = new Int32Array(MAX_POLLS);
  /** For all of the register's bits. */
  private readonly stableUntil = new Float64Array(MAX_POLLS);
  /** A bit for each poll of a counter that runs freely. */
  private ofCounters = 0;

  constructor(private readonly board: Mainboard) {}

  begin(): void {
    this.count = this.pairs = this.ofCounters = 0;
  }

  /** Before a load. Gives the number of the poll, or NO_POLL if it has a side effect. */
  add(address: number, width: Width): number {
    const { space, timers } = this.board;
    const at = physical(address);
    const until = space.io.stableUntil(space.portOf(address), at, width);
    if (until === 0 || this.count === MAX_POLLS) return NO_POLL;
    const poll = this.count++;
    this.addresses[poll] = at;
    this.widths[poll] = width;
    this.bits[poll] = 0;
    this.stableUntil[poll] = until;
    if (width >= 16 && timers.runsFreely(at)) this.ofCounters |= 1 << poll;
    return poll;
  }

  /** After that load. */
  complete(value: number): void {
    this.values[this.count - 1] = value;
    this.cycles[this.count - 1] = this.board.bus.dataAt - Cycles.RegisterLoad;
  }

  /** `polls` has a bit for each. */
  require(polls: number, bits: number): void {
    for (let left = polls; left !== 0; left &= left - 1) this.bits[31 - Math.clz32(left & -left)] |= bits;
  }

  /** Notes that these bits of two polls are compared, unless that tells more than whether a counter has ticked. */
  pair(a: number, b: number, bits: number): boolean {
    const { addresses, widths, cycles, pairs, ofCounters } = this;
    if (!((ofCounters >> a) & (ofCounters >> b) & 1) || ~bits & COUNTER_BITS) return false;
    if (addresses[a] !== addresses[b] || widths[a] !== widths[b]) return false;
    if (Math.abs(cycles[a] - cycles[b]) >= FREE_TICKS) return false;
    if (pairs === MAX_PAIRS || (pairs > 0 && addresses[a] !== this.counter)) return false;
    this.counter = addresses[a];
    this.earlier[pairs] = Math.min(cycles[a], cycles[b]);
    this.later[this.pairs++] = Math.max(cycles[a], cycles[b]);
    return true;
  }

  /** Gives the first cycle at which something that the round depends on may change, the pairs apart. */
  end(): number {
    let until = Infinity;
    for (let poll = 0; poll < this.count; poll++) until = Math.min(until, this.holdsUntil(poll));
    return until;
  }

  private holdsUntil(poll: number): number {
    const address = this.addresses[poll];
    const bits = this.bits[poll];
    const { device, sparse, width } = this.board.space.portOf(address);
    if (sparse && bits === 0) return device.stableUntil(address & ~3, 0);
    if (width !== 32 || this.widths[poll] !== 32) return this.stableUntil[poll];
    return (device.peek(address) ^ this.values[poll]) & bits ? 0 : device.stableUntil(address, bits);
  }
}
