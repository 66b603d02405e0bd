import * as fc from 'fast-check';
import { checkBits, checkChoice, checkFlag, checkInteger, checkOptions, shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { EdgyIntegers } from './edges';
import { addLegend } from './legend';

/** Toward zero; toward minus infinity, as a shift does; or to the nearest, with ties going up. */
export type Rounding = 'trunc' | 'floor' | 'nearest';

export interface FixedOptions {
  bits: 8 | 16 | 32;
  /** How many of the bits lie after the point. */
  fraction: number;
  /** Default true. */
  signed?: boolean;
}

/** A fixed-point format. Its values are raw: the integers that the ROM holds. Results are exact, then wrap to `bits`. */
export interface FixedFormat extends Readonly<Required<FixedOptions>> {
  /** The least raw value. */
  readonly min: number;
  /** The greatest raw value. */
  readonly max: number;
  /** Raw values that lean to the edges and shrink toward zero. The bounds are raw too. */
  arbitrary(bounds?: { min?: number; max?: number }): fc.Arbitrary<number>;
  toNumber(raw: number): number;
  /** The nearest raw value. */
  fromNumber(value: number): number;
  /** The low `bits` of an integer, such as the result of `call`, as a raw value. */
  wrap(integer: number): number;
  add(a: number, b: number): number;
  sub(a: number, b: number): number;
  /** `rounding` is `'trunc'` by default. */
  mul(a: number, b: number, rounding?: Rounding): number;
  /** Rounds toward zero. Throws if `b` is zero. */
  div(a: number, b: number): number;
  /** Raw and decimal: `-384 (-1.5)`. */
  describe(raw: number): string;
  /** As `fc.assert`, but a failure also gives each raw value as a decimal. */
  assert: typeof fc.assert;
}

const SIZES = [8, 16, 32];

function shiftRight(value: bigint, places: bigint, rounding: Rounding): bigint {
  if (rounding === 'trunc') return value / (1n << places);
  return (rounding === 'nearest' ? value + ((1n << places) >> 1n) : value) >> places;
}

function checkFormat(options: FixedOptions): Required<FixedOptions> {
  const { bits, fraction, signed = true } = checkOptions(options, ['bits', 'fraction', 'signed']);
  if (bits === undefined || !SIZES.includes(bits)) throw new InputError(`bits must be 8, 16 or 32, not ${shown(bits)}`);
  return { bits, fraction: checkInteger('fraction', fraction, 0, bits), signed: checkFlag('signed', signed) };
}

/** A fixed-point format, with generated values and exact reference arithmetic. */
export function fixed(options: FixedOptions): FixedFormat {
  const { bits, fraction, signed } = checkFormat(options);
  const min = signed ? -(2 ** (bits - 1)) : 0;
  const max = min + 2 ** bits - 1;
  const one = 2 ** fraction;
  const places = BigInt(fraction);
  const narrow = (value: bigint): number => Number(signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value));
  const exact = (raw: number): bigint => BigInt(narrow(BigInt(checkBits('A raw value', raw, bits))));
  const toNumber = (raw: number): number => Number(exact(raw)) / one;
  const describe = (raw: number): string =>
    Number.isInteger(raw) && raw >= min && raw <= max ? `${raw} (${toNumber(raw)})` : `${raw} (out of range)`;
  const explain = (error: unknown): never => {
    throw addLegend(error, `${signed ? 'signed' : 'unsigned'} ${bits - fraction}.${fraction}`, describe);
  };

  return {
    ...{ bits, fraction, signed, min, max, toNumber, describe },
    arbitrary(bounds) {
      const given = checkOptions(bounds, ['min', 'max']);
      const least = checkInteger('min', given.min ?? min, min, max);
      const powers = Array.from({ length: bits }, (_, bit) => 2 ** bit);
      const edges = [...powers, one, Math.floor(one * 1.5)].flatMap((edge) => [edge, -edge]);
      return new EdgyIntegers(least, checkInteger('max', given.max ?? max, least, max), edges);
    },
    fromNumber(value) {
      if (typeof value !== 'number' || !Number.isFinite(value * one)) {
        throw new InputError(`fromNumber takes a finite number, not ${shown(value)}`);
      }
      return narrow(BigInt(Math.round(value * one)));
    },
    wrap: (integer) => narrow(BigInt(checkInteger('The value', integer, Number.MIN_SAFE_INTEGER))),
    add: (a, b) => narrow(exact(a) + exact(b)),
    sub: (a, b) => narrow(exact(a) - exact(b)),
    mul: (a, b, rounding = 'trunc') =>
      narrow(shiftRight(exact(a) * exact(b), places, checkChoice('rounding', rounding, ['trunc', 'floor', 'nearest']))),
    div(a, b) {
      if (exact(b) === 0n) throw new RangeError(`Division by zero: ${describe(a)} / 0. Leave it out with fc.pre`);
      return narrow((exact(a) << places) / exact(b));
    },
    assert: ((...args: Parameters<typeof fc.assert>) => {
      try {
        const pending = fc.assert(...args);
        return pending ? pending.catch(explain) : undefined;
      } catch (error) {
        return explain(error);
      }
    }) as typeof fc.assert,
  };
}
