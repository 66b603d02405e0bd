// From GBATEK, and from what mGBA's suite and alyosha-tas/gba-tests measured on hardware.
import { Bench, EWRAM, FRAME, IWRAM, SPIN } from './bench';

const NOPS = new Array<number>(40).fill(0xe1a00000 /* mov r0, r0 */);
const HALT = [0xef020000 /* swi 0x20000 */, 0xe3a04001 /* mov r4, #1 */, SPIN];
const STOP = [0xef030000 /* swi 0x30000 */, 0xe3a04001 /* mov r4, #1 */, SPIN];
const TIMER0 = 1 << 3;
const KEYPAD = 1 << 12;
const HANDLER = IWRAM + 0x1000;

/** Timer 0 overflows `cycles` from now, and the handler spins. */
function armed(code: number[], cycles: number, at = IWRAM): Bench {
  const bench = new Bench(code, { at }).write(HANDLER, SPIN).write(0x03007ffc, HANDLER);
  return bench
    .write('IE', TIMER0)
    .write('IME', 1)
    .write(0x04000100, 0xc10000 - (cycles - 2));
}

/** The instruction that the interrupt came before, from the return address that the BIOS pushed. */
const interrupted = (bench: Bench) => bench.run(2000).gba.peek(0x03007f9c, 32) - 4;

test('an interrupt is taken three cycles after the overflow', () => {
  expect(interrupted(armed(NOPS, 10))).toBe(IWRAM + 4 * 13);
});

test('the request is sampled as the last bus cycle begins, not as it ends', () => {
  // Each instruction is one fetch of six cycles.
  expect([10, 11].map((cycles) => interrupted(armed(NOPS, cycles, EWRAM)))).toEqual([EWRAM + 4 * 3, EWRAM + 4 * 4]);
});

test.each([
  ['IME', (bench: Bench) => bench.write('IME', 0)],
  ['IE', (bench: Bench) => bench.write('IE', 1)],
  ['the CPSR', (bench: Bench) => bench.registers({ 25: 0x9f })],
])('%s can mask it, and IF is set all the same', (_, mask) => {
  const bench = mask(armed([SPIN], 50)).run(1000);
  expect([bench.gba.cpu.pc, bench.read('IF')]).toEqual([IWRAM, TIMER0]);
});

test('a 1 written to IF clears that bit alone, even by a byte', () => {
  const bench = new Bench().write('DISPSTAT', 0x18).write('KEYCNT', 0xc000).wait(FRAME).write('DISPSTAT', 0);
  expect(bench.write(0x04000202, 1, 8).read('IF')).toBe(KEYPAD | 2);
  expect(bench.write(0x04000203, 0x10, 8).read('IF')).toBe(2);
});

test('a halt lasts until IE and IF share a bit, whatever IME says', () => {
  const { gba } = armed(HALT, 5000).write('IME', 0).run(4900);
  expect(gba.cpu.get(4)).toBe(0);
  gba.run(5200);
  expect(gba.cpu.get(4)).toBe(1);
  expect(gba.haltedCycles).toBeGreaterThan(4900);
});

test('a CPU that wakes executes one more instruction before it takes the interrupt', () => {
  expect(interrupted(armed(HALT, 500))).toBe(0x170);
});

test('only the BIOS can halt', () => {
  const bench = new Bench([0xe5c10000 /* strb r0, [r1] */, SPIN]).registers({ 1: 0x04000301 }).run(1000);
  expect(bench.gba.haltedCycles).toBe(0);
});

test('in Stop the timers stand still and frames go on, until a key is pressed', () => {
  const bench = armed(STOP, 5000)
    .write('IME', 0)
    .write('IE', TIMER0 | KEYPAD)
    .write('KEYCNT', 0x4001);
  const count = bench.frames(1).read('TM0CNT_L');
  expect([bench.frames(2).read('TM0CNT_L'), bench.gba.cpu.get(4)]).toEqual([count, 0]);
  bench.gba.setButtons(0, 1);
  expect(bench.run(200).gba.cpu.get(4)).toBe(1);
  expect(bench.crashes).toEqual([]);
});

test.each([
  [0x4003, 1, KEYPAD],
  [0x4003, 4, 0],
  [0xc003, 1, 0],
  [0xc003, 7, KEYPAD],
  [0x0003, 3, 0],
])('KEYCNT %i with the keys %i', (keycnt, pressed, flags) => {
  const bench = new Bench().write('KEYCNT', keycnt);
  bench.gba.setButtons(0, pressed);
  expect([bench.read('KEYINPUT'), bench.read('IF')]).toEqual([0x3ff - pressed, flags]);
});
