/** All plays of a search form a tree, of which only what some spot still needs stays alive. */
import type { Manner } from './hands';
import type { Sight } from './looks';
import { pressesIn, type Play } from './play';
import type { Random } from './random';
import type { Bearings } from './trail';

/** Of two ways to one place, one with a press less is as good as one that is this many frames shorter. */
const PRESS_COST = 12;
const SHORT_DETOUR = 48;

/** Stands for a view, and may outlive it. */
export interface Guide {
  /** The ways to tell where the game is by its variables, the plainest first. */
  bearings: readonly Bearings[];
}

/** One job's play, from a spot. */
export class Trip {
  /** Its spots whose states are kept. */
  stops: Spot[] = [];
  /** On a trip that found new code: all that it ran. See `Report.runs`. */
  runs: Int32Array | undefined;
  /** Of the screen at its end, or not long before. */
  sight: Sight | undefined;
  private readonly spots: Spot[] = [];

  /** `guide` is of the view for whose sake it was played. */
  constructor(
    readonly from: Spot | undefined,
    readonly play: Play,
    readonly manner?: Manner,
    readonly guide?: Guide,
  ) {}

  spotAt(frames: number): Spot {
    if (frames === 0 && this.from) return this.from;
    const known = this.spots.find((spot) => spot.frames === frames);
    return known ?? this.spots[this.spots.push(new Spot(this, frames)) - 1];
  }

  /** How much there is to play and to read in the script to that frame. */
  costAt(frames: number): number {
    const { from, play } = this;
    return (from?.cost ?? 0) + frames + PRESS_COST * pressesIn(play, frames, from?.pressed);
  }
}

/** A moment between two frames of a trip. */
export class Spot {
  /** Frames from the start of the search. */
  readonly depth: number;
  readonly cost: number;
  /** While the runners keep its state. */
  stopId: number | undefined;

  constructor(
    readonly trip: Trip,
    readonly frames: number,
  ) {
    this.depth = (trip.from?.depth ?? 0) + frames;
    this.cost = trip.costAt(frames);
  }

  /** The buttons that are down. */
  get pressed(): number {
    return this.trip.play[this.frames - 1] ?? 0;
  }

  /** This, then the spot from which its trip began, and so on to the start. */
  get lineage(): Spot[] {
    const spots: Spot[] = [this];
    for (let spot = this.trip.from; spot; spot = spot.trip.from) spots.push(spot);
    return spots;
  }

  get past(): Play {
    return this.recent(this.depth);
  }

  /** The nearest on the way here whose state is kept, if any. */
  get lastStop(): Spot | undefined {
    return lastStopOf(this);
  }

  /** The frames that must be played again to get here. */
  get detour(): number {
    return this.depth - (this.lastStop?.depth ?? 0);
  }

  /** The longer its detour, the more often: another spot may be as good, and nearer. */
  isFarOff(random: Random): boolean {
    return random.next() * this.detour > SHORT_DETOUR;
  }

  /** The last so many frames of the way here, or all of it. */
  recent(count: number): Play {
    const play = new Uint16Array(Math.min(count, this.depth));
    let { trip, frames }: Pick<Spot, 'trip' | 'frames'> = this;
    for (let left = play.length; left > 0; { trip, frames } = trip.from ?? this) {
      const part = trip.play.subarray(Math.max(0, frames - left), frames);
      play.set(part, (left -= part.length));
    }
    return play;
  }

  /** So many frames back on the way here, or the start. */
  before(count: number): Spot {
    let { trip, frames }: Pick<Spot, 'trip' | 'frames'> = this;
    for (frames -= count; frames < 0 && trip.from; trip = trip.from.trip) frames += trip.from.frames;
    return trip.spotAt(Math.max(0, frames));
  }
}

function lastStopOf(end: Spot): Spot | undefined {
  for (let spot: Spot | undefined = end; spot; spot = spot.trip.from) {
    let last: Spot | undefined;
    for (const stop of spot.trip.stops)
      if (stop.frames <= spot.frames && stop.frames > (last?.frames ?? 0)) last = stop;
    if (last) return last;
  }
  return undefined;
}
