import type { Sample } from './jobs';
import type { Lead } from './pool';
import type { Spot, Trip } from './tree';

/** A hint that never repeats must not fill the memory. */
const MAX_CELLS = 20_000;

/** How many trips have seen each value of `progress`, and the shortest way to it. */
export class HintMap {
  private readonly cells = new Map<string, { trips: number; spot: Spot }>();

  learn(trip: Trip, samples: readonly Sample[]): Lead[] {
    const { cells } = this;
    const seen = new Set<string>();
    const leads: Lead[] = [];
    for (const { hint, frames } of samples) {
      if (hint === undefined || seen.has(hint)) continue;
      seen.add(hint);
      const cell = cells.get(hint);
      if (cell) {
        cell.trips++;
        if ((trip.from?.depth ?? 0) + frames >= cell.spot.depth) continue;
        const { picks, singles } = cell.spot;
        cell.spot = Object.assign(trip.spotAt(frames), { picks, singles });
        continue;
      }
      if (cells.size === MAX_CELLS) cells.delete(cells.keys().next().value ?? '');
      const fresh = { trips: 1, spot: trip.spotAt(frames) };
      cells.set(hint, fresh);
      leads.push({
        get spot() {
          return fresh.spot;
        },
        rarity: () => 1 / Math.sqrt(fresh.trips),
      });
    }
    return leads;
  }
}
