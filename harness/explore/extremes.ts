import type { Sample } from './jobs';
import type { Lead } from './pool';
import type { Trip } from './tree';
import type { Variable } from './variable';

/** The furthest moment of a trip is often a fall that cannot be stopped, so some on the way to it are kept too. */
const SHARES_OF_WAY = [1, 2 / 3, 1 / 3];
/** A flag has its extremes at once, and the other ways of searching see to it. */
const LEAST_RANGE = 4;

interface Extreme {
  best: number;
  /** How many trips have gone beyond all before them. */
  records: number;
}

/** The highest and lowest that each watched number has been. Further right, or more gold, is likely to be progress. */
export class Extremes {
  private readonly known = new WeakMap<Variable, { isWide: boolean; ends: readonly Extreme[] }>();

  learn(
    trip: Trip,
    variables: readonly (Variable | undefined)[],
    watched: Int32Array,
    samples: readonly Sample[],
  ): Lead[] {
    const leads = new Map<number, Lead>();
    variables.forEach((variable, slot) => {
      if (variable?.offset !== watched[slot] || variable.isTally) return;
      const upper = variable.hasWrapped ? watched.indexOf(variable.offset + 1) : -1;
      const isWide = upper >= 0;
      const numbers = samples.map(({ values }) =>
        isWide ? ((values[upper] << 24) >> 16) | values[slot] : values[slot],
      );
      let known = this.known.get(variable);
      if (known?.isWide !== isWide) {
        known = { isWide, ends: [1, -1].map((sign) => ({ best: sign * numbers[0], records: 0 })) };
        this.known.set(variable, known);
      }
      const [highest, lowest] = known.ends;
      for (const end of known.ends) {
        const sign = end === highest ? 1 : -1;
        const beyond = samples.filter((_, i) => sign * numbers[i] > end.best && ((end.best = sign * numbers[i]), true));
        if (beyond.length === 0 || highest.best + lowest.best < LEAST_RANGE) continue;
        const record = ++end.records;
        // A number that has gone further many times is likely to do so again.
        const rarity = (): number => Math.sqrt(end.records) / (3 + end.records - record);
        for (const share of SHARES_OF_WAY) {
          const { frames } = beyond[Math.ceil(share * beyond.length) - 1];
          if (rarity() > (leads.get(frames)?.rarity() ?? 0)) leads.set(frames, { spot: trip.spotAt(frames), rarity });
        }
      }
    });
    return [...leads.values()];
  }
}
