/** The multiplier takes 8 bits of its operand a cycle, and stops once the rest are all zeros or, if signed, all ones. */
export function multiplyCycles(multiplier: number, signed: boolean): number {
  const magnitude = signed ? multiplier ^ (multiplier >> 31) : multiplier;
  return 4 - (Math.clz32(magnitude | 1) >> 3);
}

/** Bits 32 to 63 of a product. */
export function multiplyHigh(a: number, b: number, signed: boolean): number {
  const aLow = a & 0xffff;
  const bLow = b & 0xffff;
  const middle = (a >>> 16) * bLow + ((aLow * bLow) >>> 16);
  const high = (a >>> 16) * (b >>> 16) + (middle >>> 16) + ((aLow * (b >>> 16) + (middle & 0xffff)) >>> 16);
  return (signed ? high - ((a >> 31) & b) - ((b >> 31) & a) : high) | 0;
}
