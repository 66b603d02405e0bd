/** The GTE as compiled C uses it. */
import fc from 'fast-check';
import { join } from 'node:path';
import { boot } from '../../../../harness/api';
import { fixed } from '../../../../harness/property';
import { unrDivide } from './reference';

const SEED = { seed: 1, numRuns: 400 };
const DIVIDE_OVERFLOW = 1 << 17;
const IR1_SATURATED = 1 << 24;

const machine = boot(join(__dirname, '../../../fixtures/ps1-video/gte.elf'));
const flagged = (flag: number): boolean => (machine.call('flags') & flag) !== 0;

describe('division', () => {
  const u16 = fixed({ bits: 16, fraction: 0, signed: false }).arbitrary();

  test('is the Newton-Raphson step of the hardware, and overflows from a quotient of 2', () => {
    fc.assert(
      fc.property(u16, u16, (h, z) => {
        expect(machine.call('divide', h, z)).toBe(unrDivide(h, z) ?? 0x1ffff);
        expect(flagged(DIVIDE_OVERFLOW)).toBe(h >= 2 * z);
      }),
      SEED,
    );
  });

  test('is within 3 / 65,536 of the true quotient', () => {
    fc.assert(
      fc.property(u16, u16, (h, z) => {
        fc.pre(h < 2 * z);
        expect(Math.abs(machine.call('divide', h, z) - (h * 0x10000) / z)).toBeLessThan(3);
      }),
      SEED,
    );
  });

  test.each([
    [0xfe3f, 0x7f20],
    [0xf015, 0x780b],
  ])('of %i by %i saturates with no flag', (h, z) => {
    expect([machine.call('divide', h, z), flagged(DIVIDE_OVERFLOW)]).toEqual([0x1ffff, false]);
  });
});

test('a 4.12 product rounds down, saturates instead of wrapping, and says so', () => {
  const q12 = fixed({ bits: 16, fraction: 12 });
  const wide = fixed({ bits: 32, fraction: 12 });
  q12.assert(
    fc.property(q12.arbitrary(), q12.arbitrary(), fc.boolean(), (a, b, positiveOnly) => {
      const exact = wide.mul(a, b, 'floor');
      const expected = Math.max(positiveOnly ? 0 : q12.min, Math.min(q12.max, exact));
      expect(machine.call('multiply', a, b, Number(positiveOnly))).toBe(expected);
      expect(flagged(IR1_SATURATED)).toBe(expected !== exact);
    }),
    SEED,
  );
});
