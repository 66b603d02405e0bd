/** Whatever a program writes to the picture and sound devices, they go on, and so do the frames. */
import type { Device } from '../../../cores/ps1/board';
import { Mdec } from '../../../cores/ps1/mdec/mdec';
import { CdAudio } from '../../../cores/ps1/spu/cd-audio';
import { Spu } from '../../../cores/ps1/spu/spu';
import { Timers } from '../../../cores/ps1/timers';
import { seeded } from './device-board';
import { GP0, GP1, GpuBench } from './gpu/bench';

const WRITES = 4000;
const CYCLES_PER_WRITE = 2000;
const LONGEST_FRAME = 2 * 314 * 2173;

test.each([1, 2])('random writes (seed %i)', (seed) => {
  const random = seeded(seed);
  const { board, gpu } = new GpuBench();
  const cd = new CdAudio();
  const spu = new Spu(board, cd);
  const mdec = new Mdec(board);
  const timers = new Timers(board, gpu);
  const targets: (() => [Device, address: number, value: number])[] = [
    () => [gpu, GP0, random(2 ** 32) & (random(2) ? -1 : 0xff3f003f)],
    () => [gpu, GP0, random(2 ** 32) & 0x3f003f],
    () => [gpu, random(8) ? GP0 : GP1, random(17 << 24)],
    () => [spu, 0x1f801c00 + 2 * random(0x200), random(0x10000)],
    () => [spu, 0x1f801d80 + 2 * random(0x20), random(0x10000)],
    () => [mdec, random(20) ? 0x1f801820 : 0x1f801824, random(2 ** 32) & 0xffff00ff],
    () => [timers, 0x1f801100 + 4 * random(16), random(0x10000)],
  ];
  board.mixing = true;
  const notNumbers = [];
  for (let count = 0; count < WRITES; count++) {
    const [device, address, value] = targets[random(targets.length)]();
    device.write(address, value);
    if (!Number.isInteger(device.read(address)) || Number.isNaN(device.stableUntil(address))) notNumbers.push(address);
    if (count % 500 === 0) cd.playXa(Uint8Array.from({ length: 2352 }, () => random(256)));
    board.pass(CYCLES_PER_WRITE);
  }

  expect(notNumbers).toEqual([]);
  const { width, height, pixels } = gpu.screen();
  expect(pixels).toHaveLength(width * height);
  expect(board.samples.every((sample) => Number.isInteger(sample) && sample >= -0x8000 && sample < 0x8000)).toBe(true);
  const ends = [0, ...board.frameEnds, board.now];
  expect(Math.max(...ends.slice(1).map((end, at) => end - ends[at]))).toBeLessThanOrEqual(LONGEST_FRAME);
});
