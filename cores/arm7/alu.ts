import type { Arm7 } from './cpu';
import { Shift } from './decode';
import type { Condition } from './psr';

export const rotateRight = (value: number, amount: number): number => (value >>> amount) | (value << -amount);

/** Sets N and Z from a result, and passes it on. */
export function logical(cpu: Arm7, result: number): number {
  cpu.n = result >>> 31;
  cpu.z = result === 0 ? 1 : 0;
  return result;
}

/** Sets all four flags. */
export function add(cpu: Arm7, a: number, b: number, carry: number): number {
  const result = (a + b + carry) | 0;
  cpu.c = ((a & b) | ((a | b) & ~result)) >>> 31;
  cpu.v = ((a ^ result) & (b ^ result)) >>> 31;
  return logical(cpu, result);
}

export const subtract = (cpu: Arm7, a: number, b: number): number => add(cpu, a, ~b, 1);

/** The barrel shifter, for an amount from 0 to 255. Sets C. */
export function shift(cpu: Arm7, kind: Shift, value: number, amount: number): number {
  if (amount === 0) return value;
  switch (kind) {
    case Shift.Lsl:
      cpu.c = amount > 32 ? 0 : (value >>> (32 - amount)) & 1;
      return amount < 32 ? value << amount : 0;
    case Shift.Lsr:
      cpu.c = amount > 32 ? 0 : (value >>> (amount - 1)) & 1;
      return amount < 32 ? (value >>> amount) | 0 : 0;
    case Shift.Asr:
      cpu.c = (value >> (amount < 32 ? amount - 1 : 31)) & 1;
      return value >> (amount < 32 ? amount : 31);
    default:
      cpu.c = (value >>> (amount - 1)) & 1;
      return rotateRight(value, amount);
  }
}

/** As `shift`, but an amount of 0 encodes LSR #32, ASR #32 and RRX. */
export function shiftByImmediate(cpu: Arm7, kind: Shift, value: number, amount: number): number {
  if (amount !== 0) return shift(cpu, kind, value, amount);
  if (kind === Shift.Lsl) return value;
  if (kind !== Shift.Ror) return shift(cpu, kind, value, 32);
  const result = (cpu.c << 31) | (value >>> 1);
  cpu.c = value & 1;
  return result;
}

/** For each condition, a bit for each value of NZCV under which it holds. The odd ones are the even ones' opposites. */
const [N, Z, C, V] = [0xff00, 0xf0f0, 0xcccc, 0xaaaa];
const CONDITIONS = Uint16Array.from(
  [Z, C, N, V, C & ~Z, ~(N ^ V), ~Z & ~(N ^ V), ~0].flatMap((holds) => [holds, ~holds]),
);

export const conditionHolds = (cpu: Arm7, condition: Condition): boolean =>
  ((CONDITIONS[condition] >> ((cpu.n << 3) | (cpu.z << 2) | (cpu.c << 1) | cpu.v)) & 1) !== 0;
