// From GBATEK, and from what nba-emu/hw-test and alyosha-tas/gba-tests measured on hardware.
import { Bench } from './bench';

const ON = 0x80;
const IRQ = 0x40;
const CASCADE = 0x04;

const started = (reload: number, control = ON) => new Bench().write('TM1CNT_L', reload).write('TM1CNT_H', control);

test('counting begins two cycles after the write, and ends one after', () => {
  const bench = started(0).wait(4);
  expect(bench.read('TM1CNT_L')).toBe(3);
  expect(bench.write('TM1CNT_H', 0).wait(100).read('TM1CNT_L')).toBe(5);
});

test.each([
  [1, 64],
  [2, 256],
  [3, 1024],
])('prescaler %i divides by %i', (prescaler, divisor) => {
  const bench = started(0, ON | prescaler).wait(2);
  const first = bench.read('TM1CNT_L');
  expect(bench.wait(50 * divisor - 1).read('TM1CNT_L') - first).toBe(50);
});

test('an overflow reloads, however long nobody looked', () => {
  const bench = started(0xff00).wait(1 + 1000 * 0x100 + 7);
  expect(bench.read('TM1CNT_L')).toBe(0xff07);
});

test.each([
  [7, 0xdeae],
  [8, 0xfff9],
])('a reload written after %i cycles', (delay, count) => {
  const bench = started(0xfff8).wait(delay).write('TM1CNT_L', 0xdead);
  expect(bench.wait(9 - delay).read('TM1CNT_L')).toBe(count);
});

test('IF is set a cycle after the overflow', () => {
  const bench = started(0xfff0, ON | IRQ).wait(17);
  expect([bench.read('IF'), bench.read('IF')]).toEqual([0, 0x10]);
});

test('overflows whose bit is in IF are no events, and the first after it is acknowledged sets it on time', () => {
  const bench = started(0xff00, ON | IRQ).wait(1 + 50 * 0x100 + 10);
  expect(bench.gba.board.scheduler.nextDue).toBeGreaterThan(bench.gba.cycles + 0x100);
  bench.write('IF', 0x10).wait(0x100 - 10 - 1);
  expect([bench.read('IF'), bench.read('IF')]).toEqual([0, 0x10]);
});

test('a cascaded timer counts the overflows of the one before', () => {
  const bench = new Bench().write('TM2CNT_L', 0xfff0).write('TM2CNT_H', ON | CASCADE | IRQ);
  bench
    .write('TM1CNT_L', 0xff00)
    .write('TM1CNT_H', ON)
    .wait(19 * 0x100 + 10);
  expect([bench.read('TM2CNT_L'), bench.read('IF')]).toEqual([0xfff3, 0x20]);
});

test('timer 0 has nothing to cascade from', () => {
  expect(new Bench().write('TM0CNT_H', CASCADE).read('TM0CNT_H')).toBe(0);
});

test('a timer that stopped at 0xffff overflows as it is started', () => {
  const bench = started(0xfff0).wait(15).write('TM1CNT_H', 0).wait(2);
  expect(bench.read('TM1CNT_L')).toBe(0xffff);
  expect(
    bench
      .write('TM1CNT_L', 0)
      .write('TM1CNT_H', ON | IRQ)
      .wait(4)
      .read('IF'),
  ).toBe(0x10);
});
