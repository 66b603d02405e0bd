import type { Engine } from '../../../cores/core';
import { Bench, EWRAM, IWRAM, ROM } from './bench';

const PLACES = [ROM, IWRAM, EWRAM];
const REGIONS = [0, 2, 3, 4, 4, 4, 4, 5, 6, 7, 8, 0xd, 0xe];
const IO = 0x04000000;
const RESTARTS_PER_FRAME = 200;

/**
 * Runs random bytes as code. Left alone they soon spin or leave memory, so the CPU is put back among them again and
 * again, with registers that point at the hardware, and random values are written to the hardware's registers too.
 */
export function runRandomCode(seed: number, engine: Engine, frames: number): Bench {
  let state = seed;
  const word = (): number => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    return Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 0;
  };
  const below = (limit: number): number => Math.floor((word() / 2 ** 32) * limit);
  const value = (): number => (below(3) === 0 ? word() : (REGIONS[below(REGIONS.length)] << 24) | below(0x400));

  const at = PLACES[seed % PLACES.length];
  const bench = new Bench(Array.from({ length: 0x400 }, word), { at, engine, romSize: 0x1000 });
  const { gba } = bench;
  gba.drawing = gba.mixing = seed % 4 === 0;
  for (let restart = 0; gba.frame < frames && restart < frames * RESTARTS_PER_FRAME; restart++) {
    gba.cpu.enterCall(below(2) === 0);
    for (let register = 0; register < 15; register++) gba.cpu.set(register, value());
    gba.cpu.jump(at + below(0x1000));
    gba.poke(IO + 4 * below(0x84), 32, value());
    gba.run(gba.cycles + 1000);
  }
  return bench.frames(frames - gba.frame);
}
