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

/** Writes `ticks` samples from `clock` on; silence if there are none. */
export function capture(ram: Int16Array, ring: Ring, clock: number, ticks: number, samples?: Int32Array): void {
  const base = ring * CAPTURE_LENGTH;
  for (let tick = Math.max(0, ticks - CAPTURE_LENGTH); tick < ticks;) {
    const position = (clock + tick) & (CAPTURE_LENGTH - 1);
    const count = Math.min(ticks - tick, CAPTURE_LENGTH - position);
    if (samples) for (let i = 0; i < count; i++) ram[base + position + i] = samples[tick + i];
    else ram.fill(0, base + position, base + position + count);
    tick += count;
  }
}
