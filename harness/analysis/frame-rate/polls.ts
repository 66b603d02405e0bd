import type { Width } from '../../../cores/core';
import type { Clock } from '../../consoles/clocks';

/** One load instruction that reads one address over and over. Times are in cycles. */
export interface Poll {
  readonly pc: number;
  readonly address: number;
  readonly width: Width;
  readonly start: number;
  value: number;
  lastInstruction: number;
  /** The last time that its value changed, and what changed it. */
  changedAt: number;
  clock: Clock | undefined;
  loadsSinceChange: number;
}

/** The longest turn of a waiting loop, in instructions; a debug build makes several calls in each. */
const MAX_TURN = 512;
const MAX_POLLS = 64;
/** A loop that was waiting for a change ends when it sees it, though a next one may share its load. */
const MAX_LOADS_AFTER_CHANGE = 2;
const HASH_BITS = 14;
const HASH_FACTOR = 0x9e3779b1;

/** The loads that one level of the program (its main code, or a handler) has repeated since it last made progress. */
export class Polls {
  /** Instructions at this level. */
  instructions = MAX_TURN + 1;
  readonly open: Poll[] = [];
  /** When each address was last touched, by a hash of it. */
  private readonly touched = new Float64Array(1 << HASH_BITS);

  constructor(private readonly waited: (poll: Poll) => void) {}

  /** Work moves on through memory; a wait stays where it is. */
  touch(address: number): void {
    const slot = Math.imul(address, HASH_FACTOR) >>> (32 - HASH_BITS);
    if (this.instructions - this.touched[slot] > MAX_TURN) this.progress();
    this.touched[slot] = this.instructions;
  }

  progress(): void {
    const { open } = this;
    for (let poll = open.pop(); poll; poll = open.pop()) this.settle(poll);
  }

  /** The poll that this load belongs to; a new one has no loads yet. */
  load(pc: number, address: number, width: Width, now: number): Poll {
    const { open, instructions } = this;
    let index = 0;
    while (index < open.length && (open[index].pc !== pc || open[index].address !== address)) index++;
    if (index < open.length && instructions - open[index].lastInstruction <= MAX_TURN) {
      open[index].lastInstruction = instructions;
      open[index].loadsSinceChange++;
      return open[index];
    }
    if (index < open.length) this.settle(open[index]);
    else if (index === MAX_POLLS) {
      this.progress();
      index = 0;
    }
    return (open[index] = {
      pc,
      address,
      width,
      start: now,
      value: 0,
      lastInstruction: instructions,
      changedAt: now,
      clock: undefined,
      loadsSinceChange: 0,
    });
  }

  /** The loops that are still turning count as far as they have seen a clock move. */
  finish(): void {
    for (const poll of this.open) if (this.instructions - poll.lastInstruction <= MAX_TURN) poll.loadsSinceChange = 0;
    this.progress();
  }

  private settle(poll: Poll): void {
    if (poll.clock && poll.loadsSinceChange <= MAX_LOADS_AFTER_CHANGE) this.waited(poll);
  }
}
