import { Track } from './sample';

/** RAM starts with four rings of this many samples: the CD's two sides, voice 1 and voice 3. */
export const CAPTURE_LENGTH = 0x200;
export const CAPTURE_END = 4 * CAPTURE_LENGTH;
/** In the transfer control register: without one of these, capturing raises no interrupt and shows in no flag. */
export const CAPTURE_SIGNALS = 0b1100;

export const enum Ring {
  CdLeft,
  CdRight,
  Voice1,
  Voice3,
}

/** Writes `ticks` samples of a track from `position` on, or silence. */
export function capture(
  ram: Int16Array,
  ring: Ring,
  position: number,
  ticks: number,
  tracks: Int32Array,
  track: Track,
): void {
  const base = ring * CAPTURE_LENGTH;
  for (let tick = Math.max(0, ticks - CAPTURE_LENGTH); tick < ticks; tick++) {
    ram[base + ((position + tick) & (CAPTURE_LENGTH - 1))] = track === Track.None ? 0 : tracks[track + tick];
  }
}
