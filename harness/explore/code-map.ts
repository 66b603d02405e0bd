import type { Run } from '../../cores/probes/runs';
import { mix } from '../base/mix';
import { RunField } from './jobs';
import { BEAT } from './play';
import type { Lead } from './pool';
import type { Spot, Trip } from './tree';

export const keyOfRun = (start: number, end: number): number => mix(mix(0, start), end);

/** Where a piece begins or ends tells only when the counting did. */
export const isWholeRun = (run: Run): boolean => run.isEntered && run.isLeft && run.end > run.start;

/** The shortest instruction of either console. */
const HALFWORD = 2;

/** How many trips have made a run. */
interface Visits {
  trips: number;
}

/** A spot at which some code had run for the first time. */
export class Discovery implements Lead {
  /** How many runs. */
  size = 0;

  /** `scene` is of the rarest run that follows it; until that is known, of one of its own. */
  constructor(
    readonly spot: Spot,
    public scene: Visits,
  ) {}

  rarity(): number {
    return Math.sqrt(Math.log2(2 + this.size) / this.scene.trips);
  }
}

export interface Cover {
  readonly spot: Spot;
  /** The keys of the runs that are left to it. */
  readonly own: ReadonlySet<number>;
}

/** The code that a search has reached. */
export class CodeMap {
  readonly discoveries = new Map<Spot, Discovery>();
  private readonly visits = new Map<number, Visits>();
  private readonly halfwords = new Set<number>();

  get bytes(): number {
    return HALFWORD * this.halfwords.size;
  }

  learn(trip: Trip, runs: Int32Array): Discovery[] {
    const fresh = new Map<number, Discovery>();
    let rarest: Visits | undefined;
    for (let at = 0; at < runs.length; at += RunField.Count) {
      const [start, end, frames] = [runs[at + RunField.Start], runs[at + RunField.End], runs[at + RunField.Frames]];
      const key = keyOfRun(start, end);
      let visits = this.visits.get(key);
      if (!visits) {
        this.visits.set(key, (visits = { trips: 0 }));
        for (let address = start; address < end; address += HALFWORD) this.halfwords.add(address);
        const discovery = fresh.get(frames) ?? new Discovery(trip.spotAt(frames), visits);
        fresh.set(frames, discovery);
        discovery.size++;
      }
      visits.trips++;
      if (frames <= BEAT && visits.trips > 1 && visits.trips < (rarest?.trips ?? Infinity)) rarest = visits;
    }
    const origin = trip.from && this.discoveries.get(trip.from);
    if (origin && rarest) origin.scene = rarest;
    if (fresh.size > 0) trip.runs = runs;
    for (const discovery of fresh.values()) this.discoveries.set(discovery.spot, discovery);
    return [...fresh.values()];
  }

  /** Few spots on the ways to which all of it runs. Each in turn is the one that adds the most. */
  cover(): Cover[] {
    const lastOfTrip = new Map([...this.discoveries.keys()].map((spot) => [spot.trip, spot]));
    const missing = new Set(this.visits.keys());
    const gainOf = (spot: Spot): Set<number> => new Set(runsOnWayTo(spot).filter((key) => missing.has(key)));
    const candidates = [...lastOfTrip.values()].map((spot) => ({ spot, gain: gainOf(spot).size }));
    const covers: Cover[] = [];
    while (missing.size > 0) {
      // A gain only falls, so one that is still the largest when it is worked out again is the largest.
      const best = candidates.reduce((a, b) => (b.gain > a.gain ? b : a));
      const own = gainOf(best.spot);
      if (own.size === best.gain) {
        covers.push({ spot: best.spot, own });
        for (const key of own) missing.delete(key);
      }
      best.gain = own.size === best.gain ? 0 : own.size;
    }
    return covers;
  }
}

/** Without those of trips that found nothing new, which are not kept. */
function runsOnWayTo(spot: Spot): number[] {
  const keys: number[] = [];
  for (const { trip, frames } of spot.lineage) {
    const { runs = [] } = trip;
    for (let at = 0; at < runs.length && runs[at + RunField.Frames] <= frames; at += RunField.Count)
      keys.push(keyOfRun(runs[at + RunField.Start], runs[at + RunField.End]));
  }
  return keys;
}
