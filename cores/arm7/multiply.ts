/** The multiplier takes 8 bits of its operand a cycle, and stops once the rest are all zeros or, if signed, all ones. */
export function multiplyCycles(multiplier: number, signed: boolean): number {
  const magnitude = signed ? multiplier ^ (multiplier >> 31) : multiplier;
  return 4 - (Math.clz32(magnitude | 1) >> 3);
}

/** Bits 32 to 63 of a product. */
export function multiplyHigh(a: number, b: number, signed: boolean): number {
  const aLow = a & 0xffff;
  const bLow = b & 0xffff;
  const middle = (Math.imul(a >>> 16, bLow) + (Math.imul(aLow, bLow) >>> 16)) | 0;
  const carried = (Math.imul(aLow, b >>> 16) + (middle & 0xffff)) >>> 16;
  const high = (Math.imul(a >>> 16, b >>> 16) + (middle >>> 16) + carried) | 0;
  return (signed ? high - ((a >> 31) & b) - ((b >> 31) & a) : high) | 0;
}

/*
 * The manual calls C "meaningless" after a multiply. It is one bit of the carry word in the multiplier's carry-save
 * adder, which starts with the accumulator and adds one Booth term for every two bits of the multiplier. The adder's
 * layout is described in https://bmchtech.github.io/post/multiply/.
 */

const TERMS_PER_CYCLE = 4;
const LAST_TERM = 15;

const majority = (a: number, b: number, c: number): number => (a & b) | (c & (a | b));

/** From -2 to 2. The multiplier is the sum of all `digit * 2 ** (2 * term + 1)`, less its own bit 0. */
function boothDigit(multiplier: number, term: number, signed: boolean): number {
  const bits = (signed ? multiplier >> (2 * term) : multiplier >>> (2 * term)) | 0;
  return (bits & 1) + ((bits >> 1) & 1) - ((bits >> 1) & 2);
}

/** A negative term enters the adder inverted; the 1 that completes it goes into the carry word. */
const boothTerm = (multiplicand: number, digit: number): number =>
  digit < 0 ? ~Math.imul(multiplicand, -digit) : Math.imul(multiplicand, digit);

/** C after MULS and MLAS, and after a long multiply that stops early: bit 31 of the carry word. */
export function multiplyCarry(multiplicand: number, multiplier: number, addend: number, signed = true): number {
  const terms = TERMS_PER_CYCLE * multiplyCycles(multiplier, signed);
  if (terms > LAST_TERM) return boothDigit(multiplier, LAST_TERM, signed) < 0 ? 1 : 0;
  let sum = addend;
  let carries = multiplier & 1 ? ~multiplicand : 0;
  for (let term = 0; term < terms; term++) {
    const added = boothTerm(multiplicand, boothDigit(multiplier, term, signed)) << (2 * term + 1);
    const next = majority(sum, carries, added) << 1;
    sum ^= carries ^ added;
    carries = next;
  }
  return carries >>> 31;
}

/**
 * C after a long multiply that takes all four cycles: bit 63 of the carry word. The adder is 33 bits wide and slides
 * up two bits a term, taking in the accumulator and the inverted sign of each term, so only the last three reach it.
 */
export function multiplyHighCarry(
  multiplicand: number,
  multiplier: number,
  addendHigh: number,
  signed: boolean,
): number {
  // Bits 30 to 33 of the multiplicand, extended, are all that matters.
  const top = signed ? multiplicand >> 30 : multiplicand >>> 30;
  const third = lateTerm(top, multiplier, LAST_TERM - 2, signed);
  const second = lateTerm(top, multiplier, LAST_TERM - 1, signed);
  const last = lateTerm(top, multiplier, LAST_TERM, signed);
  const sum61 = majority(addendBit(addendHigh, 59), addendBit(addendHigh, 60), termBit(third, 33) ^ 1);
  const carry62 = majority(sum61, addendBit(addendHigh, 61) ^ 1, termBit(second, 32));
  const sum62 = addendBit(addendHigh, 61) ^ addendBit(addendHigh, 62) ^ termBit(second, 33) ^ 1;
  return majority(sum62, carry62, termBit(last, 31));
}

const lateTerm = (top: number, multiplier: number, term: number, signed: boolean): number =>
  boothTerm(top, boothDigit(multiplier, term, signed));
const termBit = (term: number, bit: number): number => (term >> (bit - 30)) & 1;
const addendBit = (addendHigh: number, bit: number): number => (addendHigh >> (bit - 32)) & 1;
