import type { Report } from './jobs';
import type { Trip } from './tree';
import type { Variable } from './variable';

/** With no button down for so long, what still changes does so by itself. */
const SETTLING_FRAMES = 12;

/** The end of one beat of a trip, or its start. */
export interface Beat {
  readonly frames: number;
  /** See `Trip.costAt`. */
  readonly cost: number;
  /** Whether a button went down in it; and which, if no other was down. */
  readonly hasPress: boolean;
  readonly lonePress: number;
  readonly isHandsOff: boolean;
}

/** Where each variable is in a job's samples. */
export type Columns = ReadonlyMap<Variable, number>;

/** What the watched bytes were on one trip. */
export class Readings {
  readonly beats: readonly Beat[];
  /** All the buttons that were pressed alone. */
  readonly lonePresses: number;
  private readonly samples: Uint16Array;
  private readonly changes: Int32Array;

  /** `isFirst` is for the first trip of a walk. */
  constructor(
    readonly trip: Trip,
    readonly columns: Columns,
    { beats, samples }: Report,
    readonly isFirst: boolean,
  ) {
    const width = columns.size;
    this.samples = samples;
    this.beats = beatsOf(trip, beats);
    this.lonePresses = this.beats.reduce((mask, { lonePress }) => mask | lonePress, 0);
    this.changes = new Int32Array(width);
    for (let beat = 1, at = width; beat < beats.length; beat++)
      for (let column = 0; column < width; column++, at++)
        if ((samples[at] ^ samples[at - width]) << 24 !== 0) this.changes[column] |= 1 << (beat - 1);
  }

  /** A bit for each beat in which the byte changed. Bit 0 is beat 1. */
  changesIn(column: number): number {
    return this.changes[column];
  }

  /** With the byte above it. */
  valueAt(column: number, beat: number): number {
    return this.samples[beat * this.columns.size + column];
  }
}

function beatsOf(trip: Trip, ends: readonly number[]): Beat[] {
  const { from, play } = trip;
  const before = from?.recent(SETTLING_FRAMES) ?? new Uint16Array();
  let lastDown = before.findLastIndex((pressed) => pressed !== 0) - before.length;
  let held = before.at(-1) ?? 0;
  return ends.map((frames, index) => {
    const start = ends[index - 1] ?? 0;
    let [down, pressed] = [0, 0];
    for (let frame = start; frame < frames; held = play[frame++]) {
      down |= play[frame];
      pressed |= play[frame] & ~held;
      if (play[frame] !== 0) lastDown = frame;
    }
    return {
      frames,
      cost: trip.costAt(frames),
      hasPress: pressed !== 0,
      lonePress: down & (down - 1) ? 0 : pressed,
      isHandsOff: start - lastDown > SETTLING_FRAMES,
    };
  });
}
