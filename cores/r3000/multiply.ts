/** The multiply and divide unit. Each function leaves its result in HI and LO, and gives the cycles that it needs. */
import { Reg } from './registers';

export const DIVIDE_CYCLES = 36;

/** A multiplication ends early when its first operand has few significant bits. */
export const MULTIPLY = { shortBits: 11, short: 6, mediumBits: 20, medium: 9, long: 13 } as const;

function multiplyCycles(magnitude: number): number {
  if (magnitude >>> MULTIPLY.shortBits === 0) return MULTIPLY.short;
  return magnitude >>> MULTIPLY.mediumBits === 0 ? MULTIPLY.medium : MULTIPLY.long;
}

/** The upper word of the signed product, from halves small enough to multiply exactly. */
function highProduct(a: number, b: number): number {
  const scaled = a / 0x10000;
  return Math.floor(scaled * (b >> 16) + Math.floor(scaled * (b & 0xffff)) / 0x10000);
}

export function multiply(r: Int32Array, a: number, b: number): number {
  r[Reg.Lo] = Math.imul(a, b);
  r[Reg.Hi] = highProduct(a, b);
  return multiplyCycles(a ^ (a >> 31));
}

export function multiplyUnsigned(r: Int32Array, a: number, b: number): number {
  r[Reg.Lo] = Math.imul(a, b);
  r[Reg.Hi] = highProduct(a, b) + ((a >> 31) & b) + ((b >> 31) & a);
  return multiplyCycles(a);
}

/** Nothing traps: division by zero gives -1 or 1 and leaves the dividend, and the least value over -1 wraps. */
export function divide(r: Int32Array, a: number, b: number): number {
  const quotient = b === 0 ? ~(a >> 31) | 1 : (a / b) | 0;
  r[Reg.Lo] = quotient;
  r[Reg.Hi] = a - Math.imul(quotient, b);
  return DIVIDE_CYCLES;
}

export function divideUnsigned(r: Int32Array, a: number, b: number): number {
  const quotient = b === 0 ? -1 : ((a >>> 0) / (b >>> 0)) | 0;
  r[Reg.Lo] = quotient;
  r[Reg.Hi] = a - Math.imul(quotient, b);
  return DIVIDE_CYCLES;
}
