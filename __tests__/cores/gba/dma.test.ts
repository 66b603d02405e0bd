// From GBATEK, and from what nba-emu/hw-test and alyosha-tas/gba-tests measured on hardware.
import { Stop, Writer } from '../../../cores/core';
import { Bench, EWRAM, FRAME, IWRAM, LINE, PALETTE, ROM, SPIN, VRAM } from './bench';

const ENABLE = 0x8000;
const [TO_DOWN, TO_FIXED, TO_RELOAD] = [0x20, 0x40, 0x60];
const [FROM_DOWN, FROM_FIXED] = [0x80, 0x100];
const [REPEAT, WORDS, IRQ] = [0x200, 0x400, 0x4000];
const [VBLANK, HBLANK, SPECIAL] = [0x1000, 0x2000, 0x3000];
const VCOUNT = 0x04000006;
const TM0CNT = 0x04000100;

function start(bench: Bench, channel: number, from: number, to: number, count: number, control = 0): Bench {
  const base = 0x040000b0 + 12 * channel;
  return bench
    .write(base, from)
    .write(base + 4, to)
    .write(base + 8, ((ENABLE | control) << 16) | count);
}

const halfwords = ({ gba }: Bench, address: number, count: number) =>
  Array.from({ length: count }, (_, i) => gba.peek(address + 2 * i, 16));

test.each([
  [0, [0, 0, 3, 4, 5]],
  [TO_DOWN, [5, 4, 3, 0, 0]],
  [TO_FIXED, [0, 0, 5, 0, 0]],
  [FROM_DOWN, [0, 0, 3, 2, 1]],
  [FROM_FIXED, [0, 0, 3, 3, 3]],
])('address control %i', (control, expected) => {
  const bench = new Bench()
    .write(EWRAM, 0x20001)
    .write(EWRAM + 4, 0x40003)
    .write(EWRAM + 8, 5);
  start(bench, 3, EWRAM + 4, IWRAM + 4, 3, control).wait(3);
  expect(halfwords(bench, IWRAM, 5)).toEqual(expected);
  expect(bench.read('DMA3CNT_H')).toBe(control);
});

test('the CPU has two more cycles, and then waits 2N + 2(n - 1)S + 2I', () => {
  const bench = start(new Bench(), 3, ROM + 0x100, EWRAM, 100, WORDS);
  const times = [1, 2, 3].map(() => bench.time(() => bench.read(IWRAM)));
  expect(times).toEqual([1, 1, 8 + 6 + 99 * (6 + 6) + 2 + 1]);
});

test('internal cycles run beside DMA', () => {
  const bench = start(new Bench(), 3, IWRAM, IWRAM, 2);
  expect(bench.time(() => bench.wait(8).read(IWRAM))).toBe(9);
});

test('a long copy is right across mirrors, the GPIO port and a 128 KiB boundary', () => {
  const bench = new Bench([], { romSize: 0x20100 });
  const time = bench.time(() => start(bench, 3, ROM + 0x80, EWRAM + 0x30000, 0).wait(3));
  expect(halfwords(bench, EWRAM + 0x30000, 0x10000).every((value, i) => value === (~(0x80 + 2 * i) & 0xffff))).toBe(
    true,
  );
  expect(time).toBe(3 + 2 + 0x10000 * (3 + 3) + 2 * (5 - 3) + 2);
});

test('an overlapping copy repeats its start', () => {
  const bench = start(new Bench().write(IWRAM, 0x20001), 3, IWRAM, IWRAM + 4, 30).wait(3);
  expect(halfwords(bench, IWRAM + 56, 5)).toEqual([1, 2, 1, 2, 0]);
});

test('the cartridge counts up by itself, whatever the source control says', () => {
  const bench = start(new Bench(), 3, ROM + 0x100, IWRAM, 3, FROM_FIXED).wait(3);
  expect(halfwords(bench, IWRAM, 3)).toEqual([0xfeff, 0xfefd, 0xfefb]);
});

test('where it cannot read, a channel writes its own last value again', () => {
  const bench = start(new Bench().write(EWRAM, 0xdeadc0de), 1, EWRAM, VRAM, 1, WORDS).wait(3);
  start(bench, 1, 0, IWRAM, 2).wait(3);
  start(bench, 2, 0, IWRAM + 2, 1).wait(3);
  start(bench, 1, 0, IWRAM + 6, 1).wait(3);
  expect(halfwords(bench, IWRAM, 4)).toEqual([0xc0de, 0, 0, 0xdead]);
});

test('a lower channel takes the bus from a higher one', () => {
  const bench = start(new Bench().before(10, 0), 0, VCOUNT, IWRAM, 1, HBLANK);
  start(bench, 3, EWRAM, EWRAM, 1000).wait(3);
  expect([bench.read(IWRAM), bench.read('VCOUNT')]).toEqual([10, 14]);
});

test('horizontal blank starts DMA on visible lines only', () => {
  const bench = start(new Bench().before(158, 0), 0, VCOUNT, IWRAM, 1, HBLANK | REPEAT | FROM_FIXED).before(1, 0);
  expect(halfwords(bench, IWRAM, 4)).toEqual([158, 159, 0, 0]);
  expect(halfwords(bench.wait(LINE), IWRAM, 5)).toEqual([158, 159, 0, 1, 0]);
});

test('a repeat can reload the destination, but never the source', () => {
  const bench = start(new Bench(), 1, ROM + 0x100, PALETTE, 2, VBLANK | REPEAT | TO_RELOAD | IRQ).wait(2 * FRAME);
  expect(halfwords(bench, PALETTE, 3)).toEqual([0xfefb, 0xfef9, 0]);
  expect(bench.read('IF')).toBe(1 << 9);
});

test('changing the timing of a waiting channel to immediate does not start it', () => {
  const bench = start(new Bench(), 3, ROM + 0x100, IWRAM, 1, VBLANK)
    .write('DMA3CNT_H', ENABLE)
    .wait(10);
  expect([bench.read(IWRAM), bench.read('DMA3CNT_H')]).toEqual([0, ENABLE]);
});

test('video capture runs on lines 2 to 161 of the next frame, and turns itself off', () => {
  const bench = start(new Bench(), 3, VCOUNT, IWRAM, 1, SPECIAL | REPEAT | FROM_FIXED).wait(3 * FRAME);
  expect(halfwords(bench, IWRAM, 161)).toEqual([...Array.from({ length: 160 }, (_, i) => i + 2), 0]);
  expect(bench.read('DMA3CNT_H') & ENABLE).toBe(0);
});

// Measured on a GBA SP for mattrbeck/dingbat: an empty FIFO, and a timer so fast that it asks again within the transfer.
// prettier-ignore
test.each([
  ['is lost', EWRAM, 28, [30, 30]],
  ['gets one read as the last word is written', EWRAM, 29, [36, 23]],
  ['gets one read as the last word is written', ROM + 0x100, 31, [38, 25]],
])("a FIFO's second request %s (case %#)", (_, source, period, expected) => {
  const bench = new Bench().write('SOUNDCNT_X', 0x80);
  bench.write('DMA1SAD', source).write('DMA1DAD', 0x040000a0).write('DMA1CNT_H', ENABLE | SPECIAL | REPEAT);
  bench.write('TM0CNT_L', 0x10000 - period).write('TM0CNT_H', 0x80);
  const stalls = Array.from({ length: 100 }, () => bench.time(() => bench.read(IWRAM)) - 1);
  expect(stalls.filter((cycles) => cycles > 0).slice(0, 2)).toEqual(expected);
});

test('a sound FIFO is sent four words for every sixteen samples', () => {
  const times: number[] = [];
  const write = (address: number, _: number, __: number, by: Writer) => {
    if (by === Writer.Dma && address === 0x040000a0) times.push(bench.gba.cycles);
  };
  const bench: Bench = new Bench([SPIN], { host: { write } }).write('SOUNDCNT_X', 0x80);
  start(bench, 1, EWRAM, 0x040000a0, 0, SPECIAL | REPEAT)
    .write(TM0CNT, 0x80fc00)
    .wait(100 * 1024);
  expect(times.length % 4).toBe(0);
  expect(times[16] - times[12]).toBe(16 * 1024);
});

test.each([
  ['is turned off', SPECIAL | REPEAT],
  ['does not repeat', SPECIAL],
])('a sound FIFO whose channel %s has no more events', (_, control) => {
  const bench = new Bench().write('SOUNDCNT_X', 0x80);
  start(bench, 1, EWRAM, 0x040000a0, 0, control).write(TM0CNT, 0x80ff00).wait(1000);
  if (control & REPEAT) bench.write('DMA1CNT_H', 0);
  bench.wait(40 * 0x100);
  expect(bench.gba.board.scheduler.nextDue).toBeGreaterThan(bench.gba.cycles + 16 * 0x100);
});

describe('frames end one at a time', () => {
  const STORE_THEN_LOAD = [0xe880000e /* stmia r0, {r1-r3} */, 0xe89400e0 /* ldmia r4, {r5-r7} */, SPIN];

  test('inside a DMA that began in the middle of an instruction, which sees its result', () => {
    const bench = new Bench(STORE_THEN_LOAD, { at: IWRAM }).write(IWRAM + 0x100, 7);
    const control = (ENABLE | WORDS | FROM_FIXED) << 16;
    const { gba } = bench.registers({ 0: 0x040000d4, 1: IWRAM + 0x100, 2: EWRAM, 3: control, 4: EWRAM + 0x3fff4 });
    expect([1, 2, 3].map(() => [gba.run(Infinity), gba.frame])).toEqual([1, 2, 3].map((frame) => [Stop.Frame, frame]));
    expect(gba.cpu.get(7)).toBe(7);
  });

  test('while two channels keep the bus nearly all the time', () => {
    const bench = new Bench([0xe8941fe0 /* ldmia r4, {r5-r12} */, 0xeafffffd /* b .-4 */], { at: IWRAM }).registers({
      4: EWRAM,
    });
    bench.before(0, 0);
    start(bench, 2, EWRAM, EWRAM, 0, HBLANK | REPEAT | WORDS | FROM_FIXED | TO_FIXED);
    start(bench, 3, EWRAM, EWRAM, 0, HBLANK | REPEAT | WORDS | FROM_FIXED | TO_FIXED);
    expect(bench.frames(14).gba.frame).toBe(14);
    expect(bench.gba.cycles).toBeLessThan((14 + 11) * FRAME);
  });
});
