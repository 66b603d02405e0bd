import fc from 'fast-check';
import { biosDiv, fixed } from '../../../harness/property';

const Q8 = fixed({ bits: 16, fraction: 8 });

describe('fixed', () => {
  test('converts between raw and decimal values', () => {
    expect([Q8.min, Q8.max, Q8.toNumber(-384), Q8.toNumber(0xfe80)]).toEqual([-32768, 32767, -1.5, -1.5]);
    expect([1.5, 0.003, -0.001, 128].map(Q8.fromNumber)).toEqual([384, 1, 0, -32768]);
    expect(fixed({ bits: 32, fraction: 32, signed: false }).toNumber(2 ** 31)).toBe(0.5);
  });

  test('results wrap', () => {
    const U = fixed({ bits: 8, fraction: 4, signed: false });

    expect([Q8.add(32767, 1), Q8.sub(-32768, 1), Q8.mul(0x4000, 0x0200)]).toEqual([-32768, 32767, -32768]);
    expect([U.add(200, 100), U.sub(1, 2), U.div(255, 1), U.wrap(-1)]).toEqual([44, 255, 240, 255]);
  });

  test.each([
    // Three raw steps times one half, and times one quarter.
    ['trunc', [1, -1, 0, 0]],
    ['floor', [1, -2, 0, -1]],
    ['nearest', [2, -1, 1, -1]],
  ] as const)('mul rounds by %s', (rounding, expected) => {
    expect([128, 64].flatMap((b) => [3, -3].map((a) => Q8.mul(a, b, rounding)))).toEqual(expected);
  });

  test('is exact where a double is not', () => {
    // (2^31 - 1)^2 = 2^62 - 2^32 + 1
    expect(fixed({ bits: 32, fraction: 0 }).mul(2 ** 31 - 1, 2 ** 31 - 1, 'nearest')).toBe(1);
  });

  test('div rounds toward zero', () => {
    expect([Q8.div(256, 768), Q8.div(-256, 768), Q8.div(-1, 768)]).toEqual([85, -85, 0]);
    expect(() => Q8.div(256, 0)).toThrow('Division by zero: 256 (1) / 0');
  });

  test('generated values stay in range, reach the edges, and shrink to the simplest', () => {
    const Q16 = fixed({ bits: 32, fraction: 16 });
    const values = fc.sample(Q16.arbitrary(), { seed: 1, numRuns: 3000 });
    const bounded = fc.sample(Q8.arbitrary({ min: 5, max: 9 }), { seed: 1, numRuns: 200 });
    const small = fc.property(Q16.arbitrary(), (raw) => raw < 1000);

    expect(values).toEqual(expect.arrayContaining([Q16.min, Q16.max, -1, 0, 1, 65536, -65536]));
    expect(values.filter((raw) => Q16.wrap(raw) !== raw)).toEqual([]);
    expect([...new Set(bounded)].sort()).toEqual([5, 6, 7, 8, 9]);
    expect(fc.check(small, { seed: 1 }).counterexample).toEqual([1000]);
  });

  test('a failure gives raw and decimal values', async () => {
    const check = (raw: number) => expect(Math.max(raw, -383)).toBe(raw);
    const legend = 'As signed 8.8: [-384 (-1.5)]\n  Expected: -384 (-1.5)\n  Received: -383 (-1.49609375)';
    const later = fc.asyncProperty(Q8.arbitrary(), async (raw) => check(raw));

    expect(() => Q8.assert(fc.property(Q8.arbitrary(), check), { seed: 1 })).toThrow(legend);
    await expect(Q8.assert(later, { seed: 1 })).rejects.toThrow(legend);
  });

  test.each<[string, () => unknown]>([
    ['bits must be 8, 16 or 32, not 12', () => fixed({ bits: 12 as 8, fraction: 4 })],
    ['fraction must be a whole number from 0 to 8', () => fixed({ bits: 8, fraction: 9 })],
    ['Unknown option "fractions"', () => fixed({ bits: 8, fractions: 4 } as never)],
    ['A raw value must be a whole number', () => Q8.add(1.5, 1)],
    ['rounding must be one of', () => Q8.mul(1, 1, 'round' as never)],
    ['takes a finite number', () => Q8.fromNumber(NaN)],
  ])('refuses: %s', (message, action) => {
    expect(action).toThrow(message);
  });
});

describe('biosDiv', () => {
  test.each([
    [-1234, 10, -123, -4, 123],
    [1234, -10, -123, 4, 123],
    [-3, 7, 0, -3, 0],
    [-6, 3, -2, 0, 2],
    [-(2 ** 31), -1, -(2 ** 31), 0, -(2 ** 31)],
  ])('%d / %d', (number, denominator, quotient, remainder, absQuotient) => {
    expect(biosDiv(number, denominator)).toEqual({ quotient, remainder, absQuotient });
  });

  test('throws where the BIOS would never return', () => {
    expect(() => biosDiv(2, 0)).toThrow('never returns');
  });
});
