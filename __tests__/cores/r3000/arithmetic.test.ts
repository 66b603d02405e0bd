import fc from 'fast-check';
import { Flat } from './flat';

const MIN = -0x80000000;
const EDGES = [0, 1, -1, 2, 31, 32, 0x7ff, 0x800, 0x7fff, 0x8000, 0xffff, 0x10000, 0x7fffffff, MIN, MIN + 1];
const word = fc.oneof(fc.constantFrom(...EDGES), fc.integer(), fc.integer({ min: -300, max: 300 }));
const check = (holds: (a: number, b: number) => void): void =>
  fc.assert(fc.property(word, word, holds), { seed: 3000, numRuns: 150 });

const signed = (value: number): bigint => BigInt(value);
const unsigned = (value: number): bigint => BigInt(value >>> 0);
const wrap = (value: bigint): number => Number(BigInt.asIntN(32, value));
const result = (source: string, a0: number, a1: number): number => new Flat(source, { a0, a1 }).run().get('v0');

function hiLo(instruction: string, a0: number, a1: number): [hi: number, lo: number] {
  const flat = new Flat(`${instruction} a0, a1; mfhi v1; mflo v0`, { a0, a1 }).run();
  return [flat.get('v1'), flat.get('v0')];
}

test.each<[string, (a: number, b: number) => bigint]>([
  ['addu', (a, b) => signed(a) + signed(b)],
  ['subu', (a, b) => signed(a) - signed(b)],
  ['and', (a, b) => signed(a) & signed(b)],
  ['or', (a, b) => signed(a) | signed(b)],
  ['xor', (a, b) => signed(a) ^ signed(b)],
  ['nor', (a, b) => ~(signed(a) | signed(b))],
  ['slt', (a, b) => BigInt(signed(a) < signed(b))],
  ['sltu', (a, b) => BigInt(unsigned(a) < unsigned(b))],
  ['sllv', (a, b) => signed(a) << (unsigned(b) % 32n)],
  ['srlv', (a, b) => unsigned(a) >> (unsigned(b) % 32n)],
  ['srav', (a, b) => signed(a) >> (unsigned(b) % 32n)],
])('%s agrees with exact arithmetic', (name, exact) => {
  check((a, b) => expect(result(`${name} v0, a0, a1`, a, b)).toBe(wrap(exact(a, b))));
});

test.each([
  ['addiu v0, a0, 0x8000', 1, -0x7fff],
  ['andi v0, a0, 0x8000', -1, 0x8000],
  ['ori v0, a0, 0x8000', 1, 0x8001],
  ['xori v0, a0, 0x8001', -1, ~0x8001],
  ['slti v0, a0, -1', 5, 0],
  ['sltiu v0, a0, -1', 0x10000, 1],
  ['lui v0, 0x8001', 0, 0x80010000 | 0],
  ['sra v0, a0, 4', -256, -16],
  ['srl v0, a0, 28', -256, 15],
  ['addiu zero, a0, 1; move v0, zero', 7, 0],
])('%s with a0 = %d gives %d', (source, a0, expected) => {
  expect(result(source, a0, 0)).toBe(expected);
});

test.each([
  ['add', 1n],
  ['sub', -1n],
])('%s traps exactly when the result does not fit, and then writes nothing', (name, sign) => {
  check((a0, a1) => {
    const exact = signed(a0) + sign * signed(a1);
    const flat = new Flat(`${name} v0, a0, a1`, { a0, a1, v0: 77 }).run();
    expect([flat.exception, flat.get('v0')]).toEqual(
      BigInt(wrap(exact)) === exact ? [undefined, wrap(exact)] : [12, 77],
    );
  });
});

describe.each([
  ['mult', 'div', signed],
  ['multu', 'divu', unsigned],
])('%s and %s', (multiply, divide, widen) => {
  test('the product has all 64 bits', () => {
    check((a, b) =>
      expect(hiLo(multiply, a, b)).toEqual([wrap((widen(a) * widen(b)) >> 32n), wrap(widen(a) * widen(b))]),
    );
  });

  test('the quotient is truncated, and the remainder has the sign of the dividend', () => {
    check((a, b) => {
      fc.pre(b !== 0);
      expect(hiLo(divide, a, b)).toEqual([wrap(widen(a) % widen(b)), wrap(widen(a) / widen(b))]);
    });
  });

  test('division by zero leaves the dividend, and gives 1 for a negative one and otherwise -1', () => {
    check((a) => expect(hiLo(divide, a, 0)).toEqual([a, widen(a) < 0n ? 1 : -1]));
  });
});

test('the least value over -1 is itself', () => {
  expect(hiLo('div', MIN, -1)).toEqual([0, MIN]);
});

test.each([
  ['multu', 0x7ff, 6],
  ['multu', 0x800, 9],
  ['multu', 0xfffff, 9],
  ['multu', 0x100000, 13],
  ['multu', -1, 13],
  ['mult', -0x800, 6],
  ['mult', -0x801, 9],
  ['mult', MIN, 13],
  ['div', 1, 36],
  ['divu', -1, 36],
])('%s of %d holds its result back for %d cycles, which other work can fill', (name, a0, cycles) => {
  const time = (between: string): number =>
    new Flat(`${name} a0, a1; ${between}; mflo v0`, { a0, a1: -1 }).run().clock.now;
  expect(time('')).toBe(2 + cycles);
  expect(time('nop; nop; nop')).toBe(2 + cycles);
});
