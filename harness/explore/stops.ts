import { ROOT, type Route } from './jobs';
import type { Spot } from './tree';

/** Says how likely it is that a spot will be played on from. */
export type Vote = (spot: Spot, chance: number) => void;

/** So much of the capacity is freed at a time. */
const TRIMMED = 0.2;
/** A stop that nothing is waiting for may yet be gone back to. */
const LEAST_CHANCE = 1e-6;

/** Decides which states the runners keep, so that the frames of a search are the same with any number of them. */
export class Stops {
  private readonly kept = new Set<Spot>();
  private lastId = ROOT;

  constructor(private readonly capacity: number) {}

  newId(): number {
    return ++this.lastId;
  }

  /** With no `id`, the state is made on the way to the next job from there. */
  keep(spot: Spot, id = this.newId()): void {
    if (spot.stopId !== undefined || spot.depth === 0) return;
    spot.stopId = id;
    spot.trip.stops.push(spot);
    this.kept.add(spot);
  }

  /** If there are too many, lets go of those whose loss is likely to cost the fewest frames, and gives their ids. */
  trim(poll: (vote: Vote) => void): number[] {
    const { kept, capacity } = this;
    if (kept.size <= capacity) return [];
    const accounts = new Map([...kept].map((spot) => [spot, { chance: LEAST_CHANCE, earlier: stopBefore(spot) }]));
    const vote: Vote = ({ lastStop }, chance) => {
      const account = lastStop && accounts.get(lastStop);
      if (account) account.chance += chance;
    };
    poll(vote);
    const released: number[] = [];
    while (kept.size > capacity * (1 - TRIMMED)) {
      let [cheapest, least]: [Spot | undefined, number] = [undefined, Infinity];
      accounts.forEach((account, spot) => {
        if (account.earlier && account.earlier.stopId === undefined) account.earlier = stopBefore(spot);
        const loss = account.chance * (spot.depth - (account.earlier?.depth ?? 0));
        if (loss < least) [cheapest, least] = [spot, loss];
      });
      if (!cheapest) break;
      released.push(this.drop(cheapest));
      vote(cheapest, accounts.get(cheapest)?.chance ?? 0);
      accounts.delete(cheapest);
    }
    return released;
  }

  private drop(spot: Spot): number {
    const { stopId = ROOT, trip } = spot;
    spot.stopId = undefined;
    trip.stops = trip.stops.filter((stop) => stop !== spot);
    this.kept.delete(spot);
    return stopId;
  }
}

function stopBefore({ trip, frames }: Spot): Spot | undefined {
  const earlier = trip.stops.filter((stop) => stop.frames < frames).sort((a, b) => a.frames - b.frames);
  return earlier.at(-1) ?? trip.from?.lastStop;
}

/** To a stop or the start, for a runner that has the states `held`. */
export function routeTo(spot: Spot, held: { has(id: number): boolean }): Route {
  const stages = [];
  let stop = spot.lastStop;
  while (stop?.stopId !== undefined && !held.has(stop.stopId)) {
    const earlier = stopBefore(stop);
    stages.push({ play: stop.recent(stop.depth - (earlier?.depth ?? 0)), id: stop.stopId });
    stop = earlier;
  }
  return { base: stop?.stopId ?? ROOT, stages: stages.reverse() };
}
