/**
 * The BIOS's arithmetic. Each function works on r0 to r3, leaves in them what the console's routine leaves, and gives
 * that routine's cycles. The timing follows the usual shift-and-subtract methods, and agrees with every measurement in
 * mGBA's test suite and in PeterLemon's BIOS tests.
 */
const DIV_CYCLES = 22;
const DIV_ARM_CYCLES = 3;
const CYCLES_PER_QUOTIENT_BIT = 13;

/** How often an unsigned divisor can be doubled without passing the dividend. */
function doublings(dividend: number, divisor: number): number {
  if (divisor === 0 || divisor > dividend) return 0;
  const shift = Math.clz32(divisor) - Math.clz32(dividend);
  return (divisor << shift) >>> 0 > dividend ? shift - 1 : shift;
}

/** Dividing by zero ends only for -1, 0 and 1. */
export const divisionReturns = (number: number, denominator: number): boolean =>
  denominator !== 0 || Math.abs(number) <= 1;

function divide(r: Int32Array, number: number, denominator: number): number {
  const quotient = denominator === 0 ? number || 1 : (number / denominator) | 0;
  r[0] = quotient;
  r[1] = number - Math.imul(quotient, denominator);
  r[3] = Math.abs(quotient);
  return DIV_CYCLES + CYCLES_PER_QUOTIENT_BIT * doublings(Math.abs(number), Math.abs(denominator));
}

export const div = (r: Int32Array): number => divide(r, r[0], r[1]);

export const divArm = (r: Int32Array): number => divide(r, r[1], r[0]) + DIV_ARM_CYCLES;

const SQRT_CYCLES = 13;
const CYCLES_PER_GUESS_BIT = 6;
const CYCLES_PER_NEWTON_STEP = 19;

/** Newton's method, from a power of two that is not too small. */
export function sqrt(r: Int32Array): number {
  const square = r[0] >>> 0;
  let cycles = SQRT_CYCLES;
  let next = 1;
  for (let rest = square; rest > next; rest >>>= 1, next <<= 1) cycles += CYCLES_PER_GUESS_BIT;
  let root: number;
  do {
    root = next;
    r[3] = root === 0 ? 1 : square / root;
    next = (root + r[3]) >> 1;
    cycles += CYCLES_PER_NEWTON_STEP + CYCLES_PER_QUOTIENT_BIT * doublings(square, root);
  } while (next < root);
  r[0] = root;
  r[1] = next;
  return cycles;
}

const ARC_TAN_CYCLES = 36;
/** A polynomial in minus the square of the tangent, highest power first, in 1.14 fixed point. */
const ARC_TAN_TERMS = [0xa9, 0x390, 0x91c, 0xfb6, 0x16aa, 0x2081, 0x3651, 0xa2f9];
const FRACTION = 14;

/** The multiplier takes a cycle for each byte of its second operand that is not just sign. */
const multiplyCycles = (operand: number): number => Math.max(1, 4 - (Math.clz32(operand ^ (operand >> 31)) >> 3));

export function arcTan(r: Int32Array): number {
  const tangent = r[0];
  const square = -(Math.imul(tangent, tangent) >> FRACTION);
  let cycles = ARC_TAN_CYCLES + 2 * multiplyCycles(tangent);
  let sum = ARC_TAN_TERMS[0];
  for (let term = 1; term < ARC_TAN_TERMS.length; term++) {
    cycles += multiplyCycles(sum);
    sum = (Math.imul(square, sum) >> FRACTION) + ARC_TAN_TERMS[term];
  }
  r[0] = Math.imul(sum, tangent) >> 16;
  r[1] = square;
  r[3] = sum;
  return cycles;
}

const QUARTER_TURN = 0x4000;
const ARC_TAN_2_CYCLES = 66;
const ON_AXIS_CYCLES = 26;
/** Where the dispatcher takes over again. */
const CALL_RETURN = 0x170;

/** Measures from the nearer axis, so that the tangent is at most one. */
export function arcTan2(r: Int32Array): number {
  const x = r[0];
  const y = r[1];
  let cycles = ON_AXIS_CYCLES;
  if (y === 0) r[0] = x < 0 ? 2 * QUARTER_TURN : 0;
  else if (x === 0) r[0] = y < 0 ? 3 * QUARTER_TURN : QUARTER_TURN;
  else {
    const flat = x < 0 && y < 0 ? x < y : Math.abs(x) >= Math.abs(y);
    cycles = ARC_TAN_2_CYCLES + (flat ? divide(r, y << FRACTION, x) : divide(r, x << FRACTION, y)) + arcTan(r);
    if (flat) r[0] += (x < 0 ? 2 : y < 0 ? 4 : 0) * QUARTER_TURN;
    else r[0] = (y < 0 ? 3 : 1) * QUARTER_TURN - r[0];
  }
  r[3] = CALL_RETURN;
  return cycles;
}
