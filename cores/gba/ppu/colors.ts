/** Colour arithmetic on all three channels at once: green moves to the upper half, so each has five spare bits. */
const CHANNELS = 0x03e07c1f;
const CARRIES = 0x04008020;
const WHITE = 0x7fff;
const GREEN = 0x03e0;

const spread = (color: number): number => ((color & 0xffff) | (color << 16)) & CHANNELS;
const gather = (channels: number): number => (channels | (channels >>> 16)) & WHITE;
const scale = (color: number, sixteenths: number): number =>
  gather((Math.imul(spread(color), sixteenths) >>> 4) & CHANNELS);

/** A five-bit field of BLDALPHA or BLDY, in sixteenths. */
export const coefficient = (field: number): number => Math.min(field & 31, 16);

export function blend(first: number, second: number, eva: number, evb: number): number {
  const sum = (Math.imul(spread(first), eva) + Math.imul(spread(second), evb)) >>> 4;
  const carries = sum & CARRIES;
  return gather((sum | (carries - (carries >>> 5))) & CHANNELS);
}

export const brighten = (color: number, evy: number): number => (color & WHITE) + scale(~color, evy);

export const darken = (color: number, evy: number): number => (color & WHITE) - scale(color, evy);

export const withGreenOf = (color: number, other: number): number => (color & ~GREEN) | (other & GREEN);
