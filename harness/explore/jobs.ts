/** What passes between a search and whoever plays for it. All of it can be sent to another thread. */
import type { Sighting } from './findings';
import type { Look } from './looks';
import type { Play } from './play';

/** The id of the state in which the search starts. Any other kept state is a stop, with an id above this. */
export const ROOT = 0;

/** The way to a spot from a state that the runner has. The end of each stage is kept as a stop. */
export interface Route {
  readonly base: number;
  readonly stages: readonly { readonly play: Play; readonly id: number }[];
}

export interface Job {
  readonly play: Play;
  /** Of the stop as which to keep the end. */
  readonly endId: number;
  /** The bytes to sample, each with the one above it: see `Ram`. */
  readonly watched: Int32Array;
  readonly wantsLook: boolean;
  /** Whether to find out if the game reads the buttons. */
  readonly watchesInput: boolean;
}

/** The bytes that differ between the start of a job and its end, in rising order. */
export interface Changes {
  readonly offsets: Int32Array;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
}

export const enum RunField {
  Start,
  End,
  /** How many of the play had run when it was first seen. */
  Frames,
  /** The most times that it was made in one beat, or 0 where beats were not told apart; and when that was. */
  Most,
  MostFrames,
  Count,
}

export interface Report {
  readonly frames: number;
  readonly hasReadButtons: boolean;
  /** The frames at which it was sampled: 0, and the end of each beat from which the game can be played on. */
  readonly beats: readonly number[];
  /** For each of those, one for each of `Job.watched`. */
  readonly samples: Uint16Array;
  /** For each of those, a digest of `progress`; or none. */
  readonly hints: readonly number[];
  /** Each run of code once, as `RunField`s. */
  readonly runs: Int32Array;
  readonly sightings: readonly Sighting[];
  /** Undefined if there is no playing on from the end, which is then not kept. */
  readonly changes?: Changes;
  /** At the end, if it was asked for. */
  readonly look?: Look;
}
