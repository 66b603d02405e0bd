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

/** A run of stereo samples. */
export class Stereo {
  readonly left = new Int32Array(MAX_TICKS);
  readonly right = new Int32Array(MAX_TICKS);

  add(tick: number, left: number, right: number): void {
    this.left[tick] += left;
    this.right[tick] += right;
  }

  clear(ticks: number): void {
    this.left.fill(0, 0, ticks);
    this.right.fill(0, 0, ticks);
  }
}
