import type { Random } from './random';
import type { Spot } from './tree';

export interface Lead {
  readonly spot: Spot;
  /** How unusual the spot is, by all that has been seen until now. */
  rarity(): number;
}

/** After so many tries a spot counts as half as rare. */
const PATIENCE = 6;
const CAPACITY = 512;
const MAX_DRAWS = 12;
/** A spot that takes this many frames to get back to is drawn half as often. */
const COSTLY_LEAD = 40;
/** Of two ways to much the same place, the shorter makes the better replay. */
const SHALLOW = 400;
/** Ten minutes. A failure is played again many times to shrink it. */
export const MAX_DEPTH = 36_000;

function weightOf(lead: Lead): number {
  const { picks, depth } = lead.spot;
  return depth > MAX_DEPTH
    ? 0
    : (lead.rarity() / (PATIENCE + picks)) ** 3 / (COSTLY_LEAD + lead.spot.lead) / Math.sqrt(SHALLOW + depth);
}

/** A bounded number of spots to play on from, of which the rare and little tried are drawn most. */
export class Pool {
  /** Spent on its spots since the last was added. */
  barrenFrames = 0;
  private readonly leads: Lead[] = [];
  /** As they were last worked out. They mostly fall, so one is only brought up to date when it is drawn. */
  private readonly weights: number[] = [];

  get isEmpty(): boolean {
    return this.leads.length === 0;
  }

  add(lead: Lead): void {
    const { leads, weights } = this;
    const weight = weightOf(lead);
    const index = leads.length < CAPACITY ? leads.length : weights.indexOf(Math.min(...weights));
    if (weight === 0 || weight < weights[index]) return;
    this.barrenFrames = 0;
    leads[index] = lead;
    weights[index] = weight;
  }

  draw(random: Random): Spot {
    const { leads, weights } = this;
    const other = random.nextInt(0, leads.length - 1);
    weights[other] = weightOf(leads[other]);
    for (let draws = 1; ; draws++) {
      const index = random.byWeight(weights);
      const stale = weights[index];
      weights[index] = weightOf(leads[index]);
      if (draws === MAX_DRAWS || random.next() * stale <= weights[index]) return leads[index].spot;
    }
  }

  best(count: number): Spot[] {
    const ranked = this.leads.map((lead) => ({ spot: lead.spot, rarity: lead.rarity() }));
    return ranked
      .sort((a, b) => b.rarity - a.rarity)
      .slice(0, count)
      .map(({ spot }) => spot);
  }
}
