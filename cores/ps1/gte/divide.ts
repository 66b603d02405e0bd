export const MAX_QUOTIENT = 0x1ffff;

/** First guesses at a reciprocal: the hardware's table, with the 101h that it adds to each entry. */
const RECIPROCALS = Uint16Array.from({ length: 0x101 }, (_, i) => Math.max(0x101, (0x40000 / (i + 0x100) + 1) >> 1));

/** H / SZ3 with 16 fraction bits, by one Newton-Raphson step. Only for `h < 2 * z`. */
export function divide(h: number, z: number): number {
  const shift = Math.clz32(z) - 16;
  const divisor = z << shift;
  const guess = RECIPROCALS[(divisor - 0x7fc0) >> 7];
  const correction = (0x2000080 - divisor * guess) >> 8;
  const reciprocal = (0x80 + correction * guess) >> 8;
  // The product has 34 bits, so it is taken in two parts.
  const dividend = h << shift;
  const quotient = (dividend * (reciprocal >> 8) + ((dividend * (reciprocal & 0xff) + 0x8000) >> 8)) >> 8;
  return Math.min(quotient, MAX_QUOTIENT);
}
