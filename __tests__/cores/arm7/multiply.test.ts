import fc from 'fast-check';
import { multiplyHigh } from '../../../cores/arm7/multiply';
import { FlatMachine } from './flat';

test('the high word of a product is what BigInt gives', () => {
  const property = fc.property(fc.integer(), fc.integer(), fc.boolean(), (a, b, signed) => {
    const wide = (value: number) => BigInt(signed ? value : value >>> 0);
    expect(multiplyHigh(a, b, signed)).toBe(Number(BigInt.asIntN(32, (wide(a) * wide(b)) >> 32n)));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

// As mGBA's test suite recorded them on hardware.
test.each([
  [0xffffffff, 0xffffffff, '', 'NC'],
  [0x80000000, 0xffffffff, '', ''],
  [0xffffffff, 0x7fffffff, 'NC', 'C'],
  [0x7fffffff, 0x7fffffff, '', ''],
  [0x00000000, 0x80000000, 'ZC', 'Z'],
  [0x80000000, 0x80000000, '', 'C'],
  [0x7fffffff, 0x80000001, 'NC', ''],
])('%i times %i leaves the flags "%s" if signed and "%s" if not', (r2, r3, signed, unsigned) => {
  const flags = (opcode: number) => new FlatMachine(false, [opcode], { r2, r3 }).step().state.flags;
  expect(flags(0xe0d10392 /* smulls r0, r1, r2, r3 */)).toBe(signed);
  expect(flags(0xe0910392 /* umulls r0, r1, r2, r3 */)).toBe(unsigned);
});
