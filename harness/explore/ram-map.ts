import type { Changes } from './jobs';
import { Pool } from './pool';
import { LINE } from './ram';
import type { Trip } from './tree';

const BLOCK_SHIFT = 8;
const BLOCK = 1 << BLOCK_SHIFT;
/** With a bit for each value of a byte. */
const SEEN_WORDS = 8;
/** A page, a cursor or a count moves by little. A pointer or a checksum jumps. */
const SMALL_STEP = 3;
const JUMP_WEIGHT = 0.25;
/** Credit fades by this factor in so many trips, since other bytes matter in other scenes. */
const FADING = 0.7;
const FADING_TRIPS = 256;
/** A trip's novelty is measured against that of about so many before it. */
const USUAL_TRIPS = 100;
const MOST_OFFERS = 8;

/** Why a byte may be worth watching: the buttons change it, or it has lately come to values that it never had. */
export const enum Credit {
  Steered,
  Novel,
}

export interface Offer {
  readonly offset: number;
  readonly credit: number;
  /** Its value before the trip. */
  readonly before: number;
  /** Whether it has changed on a trip that pressed nothing. */
  readonly isRestless: boolean;
}

class Block {
  readonly seen = new Int32Array(SEEN_WORDS * BLOCK);
  readonly values = new Uint16Array(BLOCK);
  /** In how many trips each byte changed, and how many of those pressed nothing. */
  readonly changes = new Float32Array(BLOCK);
  readonly idleChanges = new Float32Array(BLOCK);
  readonly credits = [new Float32Array(BLOCK), new Float32Array(BLOCK)];

  /** True if the value is new. */
  see(at: number, value: number): boolean {
    const word = SEEN_WORDS * at + (value >> 5);
    if (this.seen[word] & (1 << value)) return false;
    this.seen[word] |= 1 << value;
    this.values[at]++;
    return true;
  }
}

/** The values that each byte of RAM has had between trips. Clocks and dice soon run out of new ones, and progress does not. */
export class RamMap {
  readonly pool = new Pool(1);
  private readonly blocks = new Map<number, Block>();
  private trips = 0;
  private idleTrips = 0;
  private usual = 1;

  /** Only trips that press nothing show which bytes change by themselves. */
  get wantsIdleTrip(): boolean {
    return this.idleTrips < Math.sqrt(this.trips) - 2;
  }

  creditOf(offset: number, kind: Credit): number {
    return this.blocks.get(offset >> BLOCK_SHIFT)?.credits[kind][offset % BLOCK] ?? 0;
  }

  /** Gives how new the end of the trip is, where 1 is usual; and by `Credit`, the changed bytes that have the most. */
  learn(trip: Trip, changes: Changes, isFree: (offset: number) => boolean): { novelty: number; offers: Offer[][] } {
    const { offsets, before, after } = changes;
    const isIdle = trip.play.every((pressed) => pressed === 0);
    if (++this.trips % FADING_TRIPS === 0) this.fade();
    if (isIdle) this.idleTrips++;
    const idleScale = this.trips / (this.idleTrips + 1);
    const shares = [new Float32Array(offsets.length), new Float32Array(offsets.length)];
    let gain = 0;
    for (let first = 0, end = 0; first < offsets.length; first = end) {
      const lineEnd = offsets[first] - (offsets[first] % LINE) + LINE;
      while (end < offsets.length && offsets[end] < lineEnd) end++;
      // The bytes of a line share its weight, so that an array does not crowd out a lone variable.
      const crowding = 1 / Math.sqrt(end - first);
      const block = this.blockAt(offsets[first]);
      for (let i = first; i < end; i++) {
        const at = offsets[i] % BLOCK;
        const count = ++block.changes[at];
        if (isIdle) block.idleChanges[at]++;
        if (count === 1) block.see(at, before[i]);
        const weight = crowding * (Math.abs(after[i] - before[i]) <= SMALL_STEP ? 1 : JUMP_WEIGHT);
        const restlessness = 1 + (4 * idleScale * block.idleChanges[at]) / count;
        if (!isIdle) shares[Credit.Steered][i] = weight / (restlessness * restlessness);
        if (!block.see(at, after[i])) continue;
        gain += weight / Math.sqrt(block.values[at]);
        shares[Credit.Novel][i] = weight / (1 + (16 * count) / this.trips);
      }
    }
    const novelty = gain / this.usual;
    this.usual += (Math.min(gain, 4 * this.usual) + 0.05 - this.usual) / Math.min(USUAL_TRIPS, this.trips);
    if (novelty > 0.5)
      this.pool.add({ spot: trip.spotAt(trip.play.length), picks: 0, rarity: () => Math.log2(1 + novelty) });
    return { novelty, offers: shares.map((each, kind) => this.giveCredit(changes, each, kind, isFree)) };
  }

  /** A trip has no more than 1 to give. */
  private giveCredit(
    { offsets, before }: Changes,
    shares: Float32Array,
    kind: Credit,
    isFree: (offset: number) => boolean,
  ): Offer[] {
    let total = 0;
    for (let i = 0; i < shares.length; i++) total += shares[i];
    const offers: Offer[] = [];
    let bar = 0;
    for (let i = 0; i < shares.length; i++) {
      if (shares[i] === 0) continue;
      const offset = offsets[i];
      const block = this.blockAt(offset);
      const credit = (block.credits[kind][offset % BLOCK] += shares[i] / Math.max(1, total));
      if (credit <= bar || !isFree(offset)) continue;
      offers.push({ offset, credit, before: before[i], isRestless: block.idleChanges[offset % BLOCK] > 0 });
      offers.sort((a, b) => b.credit - a.credit);
      if (offers.length > MOST_OFFERS) bar = offers.pop()?.credit ?? 0;
    }
    return offers;
  }

  private blockAt(offset: number): Block {
    let block = this.blocks.get(offset >> BLOCK_SHIFT);
    if (!block) this.blocks.set(offset >> BLOCK_SHIFT, (block = new Block()));
    return block;
  }

  private fade(): void {
    for (const { credits } of this.blocks.values())
      for (const each of credits) for (let at = 0; at < BLOCK; at++) each[at] *= FADING;
  }
}
