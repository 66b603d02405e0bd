/** Fixed point as the Rust GBA book defines it, compiled from Rust and from C, on both consoles. */
import fc from 'fast-check';
import { join } from 'node:path';
import { boot } from '../../../harness/api';
import { fixed, type FixedFormat } from '../../../harness/property';

const FORMATS = {
  s8q4: fixed({ bits: 8, fraction: 4 }),
  u8q8: fixed({ bits: 8, fraction: 8, signed: false }),
  s16q8: fixed({ bits: 16, fraction: 8 }),
  u16q12: fixed({ bits: 16, fraction: 12, signed: false }),
  u16q16: fixed({ bits: 16, fraction: 16, signed: false }),
  s32q8: fixed({ bits: 32, fraction: 8 }),
  u32q16: fixed({ bits: 32, fraction: 16, signed: false }),
};
type Name = keyof typeof FORMATS;
type Operation = 'add' | 'sub' | 'mul' | 'div' | 'to_q4';

const SEED = { seed: 1, numRuns: 60 };
const int32 = (value: bigint) => BigInt.asIntN(32, value);

/** The book's rules, with each intermediate value cut to 32 bits. */
function byTheBook({ fraction, signed, min }: FixedFormat, operation: Operation, a: bigint, b: bigint): bigint {
  const one = 2n ** BigInt(fraction);
  if (operation === 'add') return a + b;
  if (operation === 'sub') return a - b;
  if (operation === 'to_q4') return a >> BigInt(fraction - 4);
  if (operation === 'div') return int32(a * one) / int32(b);
  if (!signed) return BigInt.asUintN(32, a * b) / one;
  return int32(a * b) === -(2n ** 31n) ? BigInt(min) : int32(a * b) / one;
}

describe.each(['rust-gba', 'c-gba', 'rust-ps1', 'c-ps1'])('%s', (program) => {
  const machine = boot(join(__dirname, `../../fixtures/fixed-point/${program}.elf`));
  const call = (name: Name, operation: Operation, a: number, b: number) =>
    FORMATS[name].wrap(machine.call(`${name}_${operation}`, a, b));

  const agrees = (name: Name, operation: Operation, reference: (a: number, b: number) => number) =>
    fc.property(FORMATS[name].arbitrary(), FORMATS[name].arbitrary(), (a, b) => {
      fc.pre(operation !== 'div' || b !== 0);
      return call(name, operation, a, b) === reference(a, b);
    });

  const isExact = (name: Name, operation: 'mul' | 'div') => agrees(name, operation, FORMATS[name][operation]);

  test.each(Object.keys(FORMATS) as Name[])('%s follows the rules', (name) => {
    const format = FORMATS[name];
    for (const operation of ['add', 'sub', 'mul', 'div', 'to_q4'] as const) {
      const reference = (a: number, b: number) =>
        format.wrap(Number(int32(byTheBook(format, operation, BigInt(a), BigInt(b)))));
      format.assert(agrees(name, operation, reference), SEED);
    }
  });

  test('a negative product goes toward zero, and the least 32-bit product gives the least value', () => {
    expect(call('s16q8', 'mul', -1, 255)).toBe(0);
    expect(call('s16q8', 'mul', -384, 129)).toBe(-193);
    expect(call('s32q8', 'mul', -65536, 32768)).toBe(-(2 ** 31));
  });

  test.each<Name>(['s8q4', 'u8q8', 's16q8', 'u16q12'])('%s is exact', (name) => {
    FORMATS[name].assert(isExact(name, 'mul'), SEED);
    FORMATS[name].assert(isExact(name, 'div'), SEED);
  });

  test('limit: with 16 fraction bits, an unsigned numerator from one half up turns negative', () => {
    const [a, b] = fc.check(isExact('u16q16', 'div'), SEED).counterexample;

    // Dividing by 1 or 2 leaves the low 16 bits right.
    expect([a, b]).toEqual([0x8000, 3]);
    expect(call('u16q16', 'div', a, b)).toBe(0x5556);
    expect(FORMATS.u16q16.div(a, b)).toBe(0xaaaa);
  });

  test.each([
    ['s32q8', 2 ** 31],
    ['u32q16', 2 ** 32],
  ] as const)('limit: a product of two %s values overflows before it is shifted', (name, overflow) => {
    const [a, b] = fc.check(isExact(name, 'mul'), SEED).counterexample.map(Math.abs);

    expect(a * b).toBeGreaterThanOrEqual(overflow);
    expect(Math.min((a - 1) * b, a * (b - 1))).toBeLessThan(overflow);
  });

  test('limit: a 32-bit numerator overflows when it is scaled', () => {
    const [a, b] = fc.check(isExact('s32q8', 'div'), SEED).counterexample;

    expect([2 ** 23, -(2 ** 23) - 1]).toContain(a);
    expect(Math.abs(b)).toBe(2);
  });
});
