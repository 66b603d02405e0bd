import { clamp16 } from './sample';

export const BLOCK_SAMPLES = 28;

/** Weights of the last sample and the one before it, in 64ths. XA has the first four; the last three predict nothing. */
const LAST = [0, 60, 115, 98, 122, 0, 0, 0];
const BEFORE_LAST = [0, 0, -52, -55, -60, 0, 0, 0];
const MAX_SHIFT = 12;
const RESERVED_SHIFT = 9;

/**
 * Decodes a block in place. From `start` on, `samples` holds its codes, each at the top of a halfword;
 * the two entries before that hold the samples that went before.
 */
export function decodeBlock(samples: Int16Array, start: number, header: number): void {
  const shift = (header & 15) > MAX_SHIFT ? RESERVED_SHIFT : header & 15;
  const lastWeight = LAST[(header >> 4) & 7];
  const beforeLastWeight = BEFORE_LAST[(header >> 4) & 7];
  let last = samples[start - 1];
  let beforeLast = samples[start - 2];
  for (let at = start; at < start + BLOCK_SAMPLES; at++) {
    const predicted = (Math.imul(last, lastWeight) + Math.imul(beforeLast, beforeLastWeight) + 32) >> 6;
    beforeLast = last;
    samples[at] = last = clamp16((samples[at] >> shift) + predicted);
  }
}
