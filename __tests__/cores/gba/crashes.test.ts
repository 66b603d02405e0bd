import { Bench, EWRAM, IWRAM, ROM, SPIN } from './bench';

const NOP = 0xe1a00000; /* mov r0, r0 */
const JUMP = [NOP, 0xe12fff10 /* bx r0 */];
const HALT = [NOP, 0xef020000 /* swi 0x20000 */, 0xeafffffd /* b .-4 */];
const WAIT_FOR_VBLANK = [NOP, 0xef050000 /* swi 0x50000 */, 0xeafffffd /* b .-4 */];

const crash = (kind: string, message: RegExp, pc: unknown = ROM + 4) => [
  { kind, message: expect.stringMatching(message), pc },
];

test('an undefined instruction is told once', () => {
  expect(new Bench([NOP, 0xe7f123f4]).frames(1).crashes).toEqual(crash('undefined-instruction', /ARM/));
  expect(new Bench([NOP, 0xe7f000f0]).frames(1).crashes).toEqual(crash('undefined-instruction', /trap/));
  const thumb = new Bench([0, 0, 0xde00], { at: ROM + 1 });
  expect(thumb.frames(1).crashes).toEqual(crash('undefined-instruction', /Thumb/));
});

test.each([
  [0, /null/],
  [0x10000001, /no memory/],
  [ROM + 0x100000, /no memory/],
])('a jump to %i is laid at the jump', (target, message) => {
  expect(new Bench(JUMP).registers({ 0: target }).frames(1).crashes).toEqual(crash('bad-jump', message));
});

test('a jump into empty RAM', () => {
  const { crashes } = new Bench(JUMP).registers({ 0: EWRAM }).frames(1);
  expect(crashes).toEqual(crash('bad-jump', /empty RAM/, expect.any(Number)));
});

test("running off the ROM's end is a crash, and a branch in its last word is none", () => {
  expect(new Bench([NOP, NOP], { romSize: 8 }).frames(1).crashes).toEqual(crash('bad-jump', /past the end/, ROM + 8));
  expect(new Bench([NOP, SPIN], { romSize: 8 }).frames(1).crashes).toEqual([]);
});

test('an interrupt with no handler is laid where it came', () => {
  const { crashes } = new Bench([NOP, SPIN]).write('DISPSTAT', 8).write('IE', 1).write('IME', 1).frames(2);
  expect(crashes).toEqual(crash('bad-jump', /no handler/));
});

describe('a wait', () => {
  test.each([
    ['with nothing in IE', 0, {}],
    ['for a vertical blank that DISPSTAT does not report', 1, { DISPSTAT: 0x10 }],
    ['for a line that does not exist', 4, { DISPSTAT: 0xe420 }],
    ['for a timer that is off', 8, { TM0CNT_H: 0x40 }],
    ['for a timer that cascades from one that is off', 0x10, { TM1CNT_H: 0xc4 }],
    ['for a partner on the link port', 0x80, { RCNT: 0, SIOCNT: 0x4080 }],
  ])('%s is a deadlock', (_, enabled, registers) => {
    expect(waiting(enabled, registers).crashes).toEqual(crash('deadlock', /cannot come/));
  });

  test.each([
    ['for a vertical blank', 1, { DISPSTAT: 8 }],
    ['for a timer that takes minutes', 0x10, { TM1CNT_H: 0xc4, TM0CNT_H: 0x83 }],
    ['for a key', 0x1000, { KEYCNT: 0x4001 }],
  ])('%s is none', (_, enabled, registers) => {
    expect(waiting(enabled, registers).crashes).toEqual([]);
  });

  test("for a handler's word is a deadlock while the CPU has interrupts off", () => {
    const bench = new Bench(WAIT_FOR_VBLANK).write('DISPSTAT', 8).write('IE', 1).write(0x03007ffc, IWRAM);
    expect(bench.registers({ 25: 0x9f }).frames(1).crashes).toEqual(crash('deadlock', /CPU has them off/));
  });

  function waiting(enabled: number, registers: object): Bench {
    const bench = new Bench(HALT).write('IE', enabled);
    for (const [name, value] of Object.entries(registers)) bench.write(name as 'IE', value);
    return bench.frames(2);
  }
});
