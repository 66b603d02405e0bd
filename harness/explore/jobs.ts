/** What passes between a search and whoever plays for it. All of it can be sent to another thread. */
import type { Sighting } from './findings';
import type { Play } from './play';

/** A state that is worth keeping, so many frames along a route. */
export interface Stop {
  readonly id: number;
  readonly frames: number;
}

/** The way from the start of the search to a spot. */
export interface Route {
  readonly past: Play;
  /** Nearest to the start first. The last is the spot itself, unless that is the start. */
  readonly stops: readonly Stop[];
}

export interface Job extends Route {
  /** The stops that are no longer worth keeping. */
  readonly released: readonly number[];
  readonly play: Play;
  /** The id of the stop as which to keep the end. */
  readonly endId?: number;
  /** The offsets in the arena of the bytes to sample; below 0 for a slot that is not in use. */
  readonly watched: Int32Array;
  /** Whether to run as many frames with no buttons too, and compare the RAM. */
  readonly hasControl: boolean;
}

export interface Steered {
  /** In the arena. */
  readonly offset: number;
  /** By how much it differs. */
  readonly step: number;
  /** Whether it changed without the buttons too. */
  readonly isRestless: boolean;
}

export interface Contrast {
  /** Without a control, all that is known is which bytes changed. Those are then given as `steered`. */
  readonly hasControl: boolean;
  /** Bytes that the buttons made different. */
  readonly steered: readonly Steered[];
  /** The offsets of bytes that changed in the same way with and without them. */
  readonly drifting: readonly number[];
}

export interface Sample {
  readonly frames: number;
  /** One for each of `Job.watched`. */
  readonly values: Uint8Array;
  readonly hint?: string;
}

export const enum RunField {
  Start,
  End,
  /** How many of the play had run when it was first seen. */
  Frames,
  Count,
}

export interface Report {
  /** Of the play. */
  readonly frames: number;
  readonly controlFrames: number;
  readonly hasReadButtons: boolean;
  /** One before the first frame, and one after each beat from which the game can be played on. */
  readonly samples: readonly Sample[];
  /** Each run of code once, as `RunField`s. */
  readonly runs: Int32Array;
  /** Runs that were made a number of times in a beat that may be new, as a digest of both. */
  readonly loops: readonly { readonly key: number; readonly frames: number }[];
  readonly sightings: readonly Sighting[];
  readonly contrast?: Contrast;
}
