import type { Random } from './random';
import type { Vote } from './stops';
import type { Spot } from './tree';

/** A spot that there is a reason to play on from. */
export interface Lead {
  readonly spot: Spot;
  /** How often that has been done. */
  picks: number;
}

export interface RareLead extends Lead {
  /** How unusual the spot is, by all that has been seen until now. */
  rarity(): number;
}

const CAPACITY = 128;

/** A bounded number of leads, of which the rare and little tried are drawn most. */
export class Pool {
  private leads: RareLead[] = [];

  /** After `patience` picks a lead counts as half as rare. */
  constructor(private readonly patience: number) {}

  get isEmpty(): boolean {
    return this.leads.length === 0;
  }

  add(lead: RareLead): void {
    if (this.leads.push(lead) > 1.5 * CAPACITY) this.leads = this.best(CAPACITY);
  }

  draw(random: Random): Lead {
    return this.leads[random.byWeight(this.leads.map((lead) => this.weightOf(lead)))];
  }

  best(count: number): RareLead[] {
    return this.leads
      .map((lead) => ({ lead, weight: this.weightOf(lead) }))
      .sort((a, b) => b.weight - a.weight)
      .slice(0, count)
      .map(({ lead }) => lead);
  }

  poll(vote: Vote, share: number): void {
    const weights = this.leads.map((lead) => this.weightOf(lead));
    const total = weights.reduce((sum, weight) => sum + weight, Number.MIN_VALUE);
    this.leads.forEach(({ spot }, index) => vote(spot, share * (weights[index] / total)));
  }

  private weightOf(lead: RareLead): number {
    return (lead.rarity() / (this.patience + lead.picks)) ** 2;
  }
}
