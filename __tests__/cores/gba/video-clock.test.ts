// The cycles are those that nba-emu/hw-test's status-irq-dma measured on hardware.
import { Phase } from '../../../cores/core';
import { Bench, FRAME, LINE } from './bench';

test('the program gets control on line 126, and a frame ends where vertical blank begins', () => {
  const bench = new Bench();
  expect(bench.read('VCOUNT')).toBe(126);
  const { gba } = bench.frames(1);
  expect([gba.frame, gba.scanline, gba.phase]).toEqual([1, 160, Phase.VBlank]);
  expect(Math.round(bench.time(() => bench.frames(3)) / LINE)).toBe((3 * FRAME) / LINE);
});

test.each([
  ['VCOUNT', 0xff, 200, 0, [199, 200]],
  ['VCOUNT', 0xff, 0, 0, [227, 0]],
  ['DISPSTAT', 1, 160, 0, [0, 1]],
  ['DISPSTAT', 1, 227, 0, [1, 0]],
  ['DISPSTAT', 2, 170, 1007, [0, 2]],
  ['DISPSTAT', 2, 171, 0, [2, 0]],
  ['DISPSTAT', 4, 150, 1, [0, 4]],
  ['DISPSTAT', 4, 151, 1, [4, 0]],
  ['IF', 1, 160, 2, [0, 1]],
  ['IF', 2, 126, 1009, [0, 2]],
  ['IF', 4, 150, 3, [0, 4]],
] as const)('%s & %i changes on line %i in cycle %i', (register, mask, line, dot, values) => {
  const bench = new Bench().write('DISPSTAT', (150 << 8) | 0x38).before(line, dot - 1);
  expect([bench.read(register) & mask, bench.read(register) & mask]).toEqual(values);
});

test('asking for the line that the beam is on raises the interrupt', () => {
  expect(
    new Bench()
      .write('DISPSTAT', (126 << 8) | 0x20)
      .wait(4)
      .read('IF'),
  ).toBe(4);
});
