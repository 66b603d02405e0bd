import { Irq } from '../../../cores/ps1/board';
import { Timers } from '../../../cores/ps1/timers';
import { seeded } from './device-board';
import { GpuBench } from './gpu/bench';

const SYNC = (mode: number) => 1 | (mode << 1);
const RESET_AT_TARGET = 1 << 3;
const IRQ_AT_TARGET = 1 << 4;
const IRQ_AT_MAX = 1 << 5;
const REPEAT = 1 << 6;
const TOGGLE = 1 << 7;
const VIDEO_SOURCE = 1 << 8;
const EIGHTH = 1 << 9;

/** NTSC has 3,412.5 video clocks in a line, of which the usual range shows 2,560. */
const CYCLES_PER_CLOCK = 33_868_800 / 53_693_175;
const LINE = 3412.5 * CYCLES_PER_CLOCK;

function start(number: number, mode: number, target = 0) {
  const bench = new GpuBench();
  const { board } = bench;
  const timers = new Timers(board, bench.gpu);
  const base = 0x1f801100 + 16 * number;
  board.passFrames(1);
  timers.write(base + 8, target);
  timers.write(base + 4, mode);
  const valueAfter = (cycles: number) => (board.pass(Math.round(cycles)), timers.read(base));
  return { bench, board, timers, base, valueAfter, began: board.now };
}

test('a counter stays at 0 for two cycles after its mode is written, and after its target', () => {
  const { valueAfter } = start(2, RESET_AT_TARGET, 2);
  expect(Array.from({ length: 9 }, () => valueAfter(1))).toEqual([0, 0, 1, 2, 0, 0, 1, 2, 0]);
});

test('a value above the target runs on to FFFFh first', () => {
  const { timers, base, valueAfter } = start(2, RESET_AT_TARGET, 100);
  timers.write(base, 0xff00);
  expect([valueAfter(0xff + 2), valueAfter(51), valueAfter(102)]).toEqual([0xffff, 50, 50]);
});

test.each([
  ['an eighth of the system clock', 2, EIGHTH, 0, 8000, 1000],
  ['lines', 1, VIDEO_SOURCE, 0, 100 * LINE, 100],
  ['the 341 dots of a line of 256', 0, VIDEO_SOURCE, 0, 100 * LINE, 34100],
  ['the 853 dots of a line of 640', 0, VIDEO_SOURCE, 3, 10 * LINE, 8530],
  ['only outside of horizontal blank', 0, SYNC(0), 0, 10 * LINE, 25600 * CYCLES_PER_CLOCK],
  ['only outside of vertical blank', 1, VIDEO_SOURCE | SYNC(0), 0, 263 * LINE, 240],
  ['nothing while stopped', 2, SYNC(0), 0, 1000, 0],
  ['freely in sync mode 1 of counter 2', 2, SYNC(1), 0, 1000, 998],
  ['from the end of the first blank', 1, VIDEO_SOURCE | SYNC(3), 0, 2 * 263 * LINE, 2 * 263 - 23],
])('counts %s', (_, number, mode, displayMode, cycles, count) => {
  const { bench, valueAfter } = start(number, mode);
  bench.control(0x08000000 | displayMode);
  expect(Math.abs(valueAfter(cycles) - count)).toBeLessThanOrEqual(count / 2000);
});

test.each([
  [1, 263],
  [2, 23],
])('in sync mode %i a count of lines restarts in each frame, and gets as far as %i', (mode, lines) => {
  const { valueAfter } = start(1, VIDEO_SOURCE | SYNC(mode));
  expect(Math.max(...Array.from({ length: 3000 }, () => valueAfter(LINE / 5)))).toBe(lines);
});

test.each([
  ['once', IRQ_AT_TARGET, [102]],
  ['each time', IRQ_AT_TARGET | REPEAT, [102, 204, 306, 408]],
  ['every other time when toggling', IRQ_AT_TARGET | REPEAT | TOGGLE, [102, 306]],
  ['never at a maximum that it does not reach', IRQ_AT_MAX | REPEAT, []],
])('interrupts %s', (_, mode, expected) => {
  const { board, began } = start(2, mode | RESET_AT_TARGET, 100);
  board.pass(450);
  expect(board.cyclesOf(Irq.Timer2).map((cycle) => cycle - began)).toEqual(expected);
});

test('reading the mode clears its two flags, and peeking does not', () => {
  const { board, timers, base } = start(0, 0, 100);
  board.pass(0x10010);
  expect([timers.peek(base + 4), timers.read(base + 4), timers.read(base + 4)]).toEqual([0x1c00, 0x1c00, 0x400]);
});

test('how often a counter is looked at changes neither its value nor its interrupts', () => {
  const random = seeded(7);
  for (let run = 0; run < 60; run++) {
    const settings = [random(3), random(0x400), 20 + random(3000)] as const;
    const [often, once] = [start(...settings), start(...settings)];
    for (let look = 0; look < 200; look++) often.valueAfter(random(6000));
    expect(once.valueAfter(often.board.now - once.board.now)).toBe(often.valueAfter(0));
    expect(once.board.raised).toEqual(often.board.raised);
  }
});
