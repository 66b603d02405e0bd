import { readFileSync } from 'node:fs';
import { Io } from '../../../../cores/gba/bus/io-map';
import { Video } from '../../../../cores/gba/board';
import { Pair } from './pair';

const SETTINGS = [
  [0x084, 0x0080], // SOUNDCNT_X: on
  [0x082, 0x0300], // SOUNDCNT_H: FIFO A, by timer 0
  [0x062, 0xf080], // SOUND1CNT_H
  [0x064, 0x8400], // SOUND1CNT_X: a note that never ends
  [0x102, 0x0083], // TM0CNT_H: every 1024th cycle
  [0x106, 0x00c4], // TM1CNT_H: counts timer 0's overflows
];

test('both engines agree while the clock passes 31 and 32 bits', () => {
  const pair = new Pair({
    rom: readFileSync('examples/gba-platformer/build/platformer.gba'),
    segments: [],
    entry: 0x08000000,
  });
  const { gba } = pair.compiled;
  const play = (frames: number): void => {
    for (let frame = 0; frame < frames; frame++) pair.run(2 * Video.FrameCycles);
    pair.expectSameMemory();
    for (const offset of [0x004, 0x100, 0x104])
      expect(gba.peek(Io.Base + offset, 32)).toBe(pair.reference.gba.peek(Io.Base + offset, 32));
  };
  play(10);
  for (const [offset, value] of SETTINGS) pair.both((each) => each.poke(Io.Base + offset, 16, value));

  const enabled = gba.peek(Io.Base + Io.Ie, 16);
  for (const limit of [2 ** 31, 2 ** 32]) {
    // With no interrupt the game sleeps, and time passes quickly.
    pair.both((each) => each.poke(Io.Base + Io.Ie, 16, 0));
    play(Math.floor((limit - gba.cycles) / Video.FrameCycles) - 5);
    pair.both((each) => each.poke(Io.Base + Io.Ie, 16, enabled));
    play(10);
    expect(pair.compiled.reports.length).toBeGreaterThan(0);
  }
  expect(gba.haltedCycles).toBeGreaterThan(2 ** 31);
});
