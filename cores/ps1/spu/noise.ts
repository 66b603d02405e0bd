import { Track } from './sample';

const FULL_PERIOD = 0x20000;

/** The shift register that all voices in noise mode share. */
export class Noise {
  private level = 0;
  private timer = 0;

  /** `frequency` is bits 8 to 13 of SPUCNT. Gives the level at each tick in `Track.Noise`, if it `isWanted`. */
  advance(ticks: number, frequency: number, tracks: Int32Array, isWanted: boolean): void {
    const step = 4 + (frequency & 3);
    const period = FULL_PERIOD >> (frequency >> 2);
    for (let tick = 0; tick < ticks;) {
      const steady = Math.min(ticks - tick, (this.timer / step) | 0);
      if (isWanted) tracks.fill(this.level, Track.Noise + tick, Track.Noise + tick + steady);
      this.timer -= steady * step;
      tick += steady;
      if (tick === ticks) return;

      const { level } = this;
      const parity = ((level >> 15) ^ (level >> 12) ^ (level >> 11) ^ (level >> 10) ^ 1) & 1;
      this.level = (((level << 1) | parity) << 16) >> 16;
      this.timer += period - step;
      if (this.timer < 0) this.timer += period;
      if (isWanted) tracks[Track.Noise + tick] = this.level;
      tick++;
    }
  }
}
