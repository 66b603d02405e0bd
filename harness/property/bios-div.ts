import { checkBits } from '../base/arguments';

/** As signed 32-bit numbers, like the registers that `swi` gives. */
export interface BiosDivResult {
  /** r0: rounded toward zero. */
  quotient: number;
  /** r1: has the sign of the number. */
  remainder: number;
  /** r3 */
  absQuotient: number;
}

/** The reference for the GBA's BIOS call 6. Throws where the call would never return. */
export function biosDiv(number: number, denominator: number): BiosDivResult {
  const top = checkBits('The number', number, 32) | 0;
  const bottom = checkBits('The denominator', denominator, 32) | 0;
  if (bottom === 0) {
    if (Math.abs(top) > 1) throw new RangeError(`Division by zero: the BIOS never returns from ${top} / 0`);
    return { quotient: top < 0 ? -1 : 1, remainder: top, absQuotient: 1 };
  }
  const quotient = (top / bottom) | 0;
  return { quotient, remainder: (top % bottom) | 0, absQuotient: Math.abs(quotient) | 0 };
}
