import { CYCLES_PER_SECOND } from '../board';

const SAMPLE_RATE = 44_100;
/** A tick is the time of one output sample. */
export const CYCLES_PER_TICK = CYCLES_PER_SECOND / SAMPLE_RATE;
/** The most ticks that are worked out in one go. */
export const MAX_TICKS = 1024;

/** Sound RAM is addressed in halfwords here. */
export const RAM_HALFWORDS = 0x40000;
export const RAM_MASK = RAM_HALFWORDS - 1;

export const clamp16 = (value: number): number => (value > 0x7fff ? 0x7fff : value < -0x8000 ? -0x8000 : value);
/** A volume has 15 fraction bits. */
export const scale = (sample: number, volume: number): number => Math.imul(sample, volume) >> 15;

/** The runs of samples that the mixer works on, by where they start in one array. A right side follows its left. */
export const enum Track {
  None = -1,
  /** A voice's samples; voices 1 and 3 keep theirs until all voices have read RAM. */
  Voice = 0,
  Voice1 = Voice + MAX_TICKS,
  Voice3 = Voice1 + MAX_TICKS,
  Noise = Voice3 + MAX_TICKS,
  Cd = Noise + MAX_TICKS,
  Dry = Cd + 2 * MAX_TICKS,
  Wet = Dry + 2 * MAX_TICKS,
  End = Wet + 2 * MAX_TICKS,
}
/** From a left side to its right. */
export const RIGHT = MAX_TICKS;

export function clearStereo(tracks: Int32Array, track: Track, ticks: number): void {
  for (let at = track; at < track + ticks; at++) tracks[at] = tracks[at + RIGHT] = 0;
}
