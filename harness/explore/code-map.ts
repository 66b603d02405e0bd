import type { Run } from '../../cores/probes/runs';
import { mix } from '../base/mix';
import { RunField } from './jobs';
import { BEAT, pressesIn } from './play';
import { Pool } from './pool';
import type { Spot, Trip } from './tree';

export const keyOfRun = (start: number, end: number): number => mix(mix(0, start), end) >> 1;

/** Where a piece begins or ends tells only when the counting did. */
export const isWholeRun = (run: Run): boolean => run.isEntered && run.isLeft && run.end > run.start;

/** The shortest instruction of either console. */
const HALFWORD = 2;

/** A lead is judged again by so many of the rarest runs of its trip. */
const TELLING_RUNS = 8;
const LEAST_RARITY = 0.01;
/** A loop that turns more often in a beat is not comparing a password. */
const MOST_TURNS = 64;

interface Visits {
  /** How many trips have made the run. */
  trips: number;
  /** The most times in one beat, and how many trips have matched that. */
  most: number;
  matches: number;
}

const rarityOf = ({ trips }: Visits): number => 1 / (trips * trips);

export interface Cover {
  readonly spot: Spot;
  /** The keys of the runs that are left to it. */
  readonly own: ReadonlySet<number>;
}

/** The code that a search has reached. */
export class CodeMap {
  /** The spots at which some code had run for the first time, each with the number of runs. */
  readonly discoveries = new Map<Spot, number>();
  /** Where code has just run that seldom does. */
  readonly scenes = new Pool(2);
  /** Where a comparison has got further than ever, as that of a password does with each right letter. */
  readonly branches = new Pool(50);
  private readonly visits = new Map<number, Visits>();
  private readonly halfwords = new Set<number>();
  private trips = 0;

  get bytes(): number {
    return HALFWORD * this.halfwords.size;
  }

  /**
   * `alive` is the last frame of the trip from which the game can be played on. A `variation` of an earlier play says
   * nothing of how rare its branches are. Gives the bytes of new code, and the number of spots with a new branch.
   */
  learn(trip: Trip, runs: Int32Array, alive: number, isVariation: boolean): { bytes: number; branches: number } {
    const { bytes } = this;
    this.trips++;
    const records = new Map<number, Visits[]>();
    const rare: Visits[] = [];
    let [fresh, lastFresh, rarity] = [0, 0, 0];
    for (let at = 0; at < runs.length; at += RunField.Count) {
      const key = keyOfRun(runs[at + RunField.Start], runs[at + RunField.End]);
      let visits = this.visits.get(key);
      if (!visits) {
        this.visits.set(key, (visits = { trips: 0, most: 0, matches: 0 }));
        lastFresh = runs[at + RunField.Frames];
        this.discover(trip.spotAt(lastFresh), runs[at + RunField.Start], runs[at + RunField.End]);
        fresh++;
      }
      visits.trips++;
      rarity += rarityOf(visits);
      if (rarityOf(visits) > LEAST_RARITY / 10) rare.push(visits);
      const most = runs[at + RunField.Most];
      if (most === visits.most && !isVariation) visits.matches++;
      if (most <= visits.most) continue;
      const frames = runs[at + RunField.MostFrames];
      // Several presses in a beat make any code that answers to one run more often.
      if (most > 1 && pressesIn(trip.play, frames) - pressesIn(trip.play, frames - BEAT) > 1) continue;
      visits.most = most;
      visits.matches = 1;
      if (most <= MOST_TURNS && frames <= alive)
        records.set(frames, [...(records.get(frames) ?? []).slice(-3), visits]);
    }
    if (fresh > 0) trip.runs = runs;
    for (const [frames, all] of records) this.addBranch(trip.spotAt(frames), all);
    if (rarity > LEAST_RARITY && alive > 0) {
      const telling = rare.sort((a, b) => a.trips - b.trips).slice(0, TELLING_RUNS);
      for (const frames of new Set([Math.min(lastFresh || alive, alive), alive]))
        this.addScene(trip.spotAt(frames), rarity, telling);
    }
    return { bytes: this.bytes - bytes, branches: records.size };
  }

  private discover(spot: Spot, start: number, end: number): void {
    for (let address = start; address < end; address += HALFWORD) this.halfwords.add(address);
    this.discoveries.set(spot, (this.discoveries.get(spot) ?? 0) + 1);
  }

  private addScene(spot: Spot, rarity: number, telling: readonly Visits[]): void {
    const sum = (): number => telling.reduce((total, visits) => total + rarityOf(visits), 0);
    const scale = Math.log2(1 + rarity) / (sum() || 1);
    this.scenes.add({ spot, picks: 0, rarity: () => Math.sqrt(scale * sum()) });
  }

  /** A loop that runs on every trip is more likely to go by dice than by the buttons. */
  private rarityOfRecord({ trips, most, matches }: Visits): number {
    return ((1.2 - trips / this.trips) * Math.min(most, 2)) / matches;
  }

  private addBranch(spot: Spot, all: readonly Visits[]): void {
    const records = all.map(({ most }) => most);
    const rarity = (): number =>
      Math.max(...all.map((visits, index) => (visits.most > records[index] ? 0 : this.rarityOfRecord(visits))));
    this.branches.add({ spot, picks: 0, rarity });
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
