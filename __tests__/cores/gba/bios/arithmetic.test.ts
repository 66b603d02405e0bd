import fc from 'fast-check';
import { bootDevices } from '../devices';

const [DIV, DIV_ARM, SQRT, ARC_TAN, ARC_TAN_2] = [6, 7, 8, 9, 10];
const LEAST = -(2 ** 31);
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 2001, numRuns: 200 });
const anySize = fc.tuple(fc.integer(), fc.nat(31)).map(([value, shift]) => value >> shift);
const game = bootDevices();

describe.each([
  ['Div', 'thumb', DIV],
  ['Div', 'arm', DIV],
  ['DivArm', 'thumb', DIV_ARM],
  ['DivArm', 'arm', DIV_ARM],
])('%s from %s', (_, from, call) => {
  const divide = (number, denominator, machine = game) => {
    const [r0, r1] = call === DIV ? [number, denominator] : [denominator, number];
    const result = machine.swi(call, { r0, r1, r2: 77 }, { from });
    expect(result.r2).toBe(77);
    return [result.r0, result.r1, result.r3];
  };

  test("gives GBATEK's example", () => expect(divide(-1234, 10)).toEqual([-123, -4, 123]));

  test('truncates, and the remainder takes the sign of the number', () =>
    check(anySize, anySize, (number, denominator) => {
      fc.pre(denominator !== 0);
      const [quotient, remainder, magnitude] = divide(number, denominator);
      const exact = BigInt(number) / BigInt(denominator);
      expect(quotient).toBe(Number(BigInt.asIntN(32, exact)));
      expect(magnitude >>> 0).toBe(Math.abs(Number(exact)));
      expect((Math.imul(quotient, denominator) + remainder) | 0).toBe(number);
      expect([0, Math.sign(number)]).toContain(Math.sign(remainder));
    }));

  test('the least value over -1 wraps', () => expect(divide(LEAST, -1)).toEqual([LEAST, 0, LEAST]));

  test('by zero, only -1, 0 and 1 come back', () => {
    expect([-1, 0, 1].map((number) => divide(number, 0))).toEqual([
      [-1, -1, 1],
      [1, 0, 1],
      [1, 1, 1],
    ]);
    for (const number of [2, -2, LEAST]) expect(() => divide(number, 0, game.fork())).toThrow(/Division by zero/);
  });
});

test('a division keeps the other registers and the flags', () =>
  check(anySize, fc.integer({ min: 1 }), (...operands) => game.call('registers_changed_by_div', ...operands) === 0));

test('a division by zero is a panic, and interrupts go on', () => {
  const stuck = bootDevices({ allowPanic: true }).run(2).press('SELECT');
  expect(stuck.panic.kind).toBe('division-by-zero');
  const [waits, hblanks] = [stuck.read32('waits_ended'), stuck.read32('hblanks')];
  stuck.run(1);
  expect([stuck.read32('waits_ended'), stuck.read32('hblanks')]).toEqual([waits, hblanks + 228]);
});

test('Sqrt gives the whole part of the root', () => {
  const nearSquares = fc.tuple(fc.integer({ min: 1, max: 0xffff }), fc.integer({ min: -1, max: 1 }));
  check(
    fc.oneof(
      anySize,
      nearSquares.map(([root, off]) => (root * root + off) | 0),
    ),
    (r0) => {
      expect(game.swi(SQRT, { r0 }).r0).toBe(Math.floor(Math.sqrt(r0 >>> 0)));
    },
  );
});

test('ArcTan2 is within two steps of the true angle', () => {
  const coordinate = fc.integer({ min: -0x8000, max: 0x7fff });
  check(coordinate, coordinate, (x, y) => {
    const angle = (Math.atan2(y, x) / Math.PI) * 0x8000;
    const error = (game.swi(ARC_TAN_2, { r0: x, r1: y }).r0 - angle + 0x8000) % 0x10000;
    expect(Math.abs(error - 0x8000)).toBeLessThan(2.5);
  });
});

// As mGBA's test suite measured them on a GBA.
test.each([
  [ARC_TAN, 0x4000, 0, { r0: 0x2000, r1: -0x4000, r3: 0x8000 }],
  [ARC_TAN, 0xc000, 0, { r0: -0x3ca0, r1: 0x1c000, r3: 0x10480 }],
  [ARC_TAN_2, -0x4000, 1, { r0: 0x7fff, r1: 0, r3: 0x170 }],
])('call %i of %i and %i leaves what a GBA leaves', (call, r0, r1, expected) =>
  expect(game.swi(call, { r0, r1 })).toMatchObject(expected),
);

// From the same suite and from PeterLemon's tests, less a Div of 0xff by 0x12345678, so that the caller cancels out.
test.each([
  [DIV, 0x12345678, 0xff, 260],
  [DIV_ARM, 0x1234, 0xfedcba98, 159],
  [SQRT, 0, 0, 29],
  [SQRT, 0x12345678, 0, 1060],
  [SQRT, 0xfedcba98, 0, 515],
  [ARC_TAN, 0xff, 0, 29],
  [ARC_TAN_2, 0xfedcba98, 0x12345678, 130],
])('call %i of %i and %i takes the cycles that a GBA takes', (call, r0, r1, more) =>
  expect(game.swi(call, { r0, r1 }).cycles - game.swi(DIV, { r0: 0xff, r1: 0x12345678 }).cycles).toBe(more),
);
