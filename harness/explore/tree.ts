/** All plays of a search form a tree, of which only what some spot still needs stays alive. */
import type { Style } from './hands';
import type { Route, Stop } from './jobs';
import type { Play } from './play';

/** One play, from a spot. */
export class Trip {
  readonly spots = new Map<number, Spot>();
  /** On a trip that found new code: all that it ran. See `Report.runs`. */
  runs: Int32Array | undefined;

  constructor(
    readonly from: Spot | undefined,
    readonly play: Play,
    readonly style?: Style,
  ) {}

  spotAt(frames: number): Spot {
    if (frames === 0 && this.from) return this.from;
    let spot = this.spots.get(frames);
    if (!spot) this.spots.set(frames, (spot = new Spot(this, frames)));
    return spot;
  }
}

/** A moment between two frames of a trip. */
export class Spot {
  /** Frames from the start of the search. */
  readonly depth: number;
  /** How often it has been played on from. */
  picks = 0;
  /** How many of those were a single press. */
  singles = 0;
  /** While the runners keep its state. */
  stopId: number | undefined;

  constructor(
    readonly trip: Trip,
    readonly frames: number,
  ) {
    this.depth = (trip.from?.depth ?? 0) + frames;
  }

  /** This, then the spot from which its trip began, and so on to the start. */
  get lineage(): Spot[] {
    const spots: Spot[] = [this];
    for (let spot = this.trip.from; spot; spot = spot.trip.from) spots.push(spot);
    return spots;
  }

  get past(): Play {
    const past = new Uint16Array(this.depth);
    for (const { trip, frames, depth } of this.lineage) past.set(trip.play.subarray(0, frames), depth - frames);
    return past;
  }

  /** The nearest on the way here whose state is kept, if any. */
  get lastStop(): Spot | undefined {
    return this.stopsOnTrip().at(-1) ?? this.trip.from?.lastStop;
  }

  /** The frames that must be played again to get here. */
  get lead(): number {
    return this.depth - (this.lastStop?.depth ?? 0);
  }

  stopsOnTrip(): Spot[] {
    const stops = [];
    for (const spot of this.trip.spots.values())
      if (spot.stopId !== undefined && spot.frames <= this.frames) stops.push(spot);
    return stops.sort((a, b) => a.frames - b.frames);
  }
}

/** Decides which states the runners keep, so that the frames of a search are the same with any number of them. */
export class Stops {
  /** The one that was used longest ago is first. */
  private readonly kept = new Set<Spot>();
  private lastId = 0;

  constructor(private readonly capacity: number) {}

  /** From now on the spot is kept. */
  routeTo(spot: Spot): Route {
    for (const used of [spot.lastStop, spot]) if (used && used.depth > 0) this.keep(used);
    const stops: Stop[] = [];
    for (const each of spot.lineage.reverse())
      for (const { stopId = 0, depth } of each.stopsOnTrip()) stops.push({ id: stopId, frames: depth });
    return { past: spot.past, stops };
  }

  keep(spot: Spot): number {
    this.kept.delete(spot);
    this.kept.add(spot);
    return (spot.stopId ??= ++this.lastId);
  }

  /** Gives the ids of those that no longer fit. */
  trim(): number[] {
    const released: number[] = [];
    for (const spot of this.kept) {
      if (this.kept.size <= this.capacity) break;
      released.push(spot.stopId ?? 0);
      spot.stopId = undefined;
      this.kept.delete(spot);
    }
    return released;
  }
}
