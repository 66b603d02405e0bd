// Wait states are GBATEK's. The prefetcher's rules are from the notes and tests of alyosha-tas/gba-tests.
import { BusTiming } from '../../../cores/gba/bus/timing';
import { Bench, EWRAM, IWRAM, OAM, PALETTE, ROM, SRAM, VRAM } from './bench';

test.each([
  ['IWRAM', IWRAM, 0, [1, 1]],
  ['EWRAM', EWRAM, 0, [3, 6]],
  ['the palette', PALETTE, 0, [1, 2]],
  ['VRAM', VRAM, 0, [1, 2]],
  ['OAM', OAM, 0, [1, 1]],
  ['wait state 0', ROM, 0, [5, 8]],
  ['wait state 1', 0x0a000000, 0, [5, 10]],
  ['wait state 2', 0x0c000000, 0, [5, 14]],
  ['SRAM', SRAM, 0, [5, 5]],
  ['wait state 0 at 3,1', ROM, 0x4317, [4, 6]],
  ['wait state 2 at 8,8', 0x0c000000, 0x4317, [9, 18]],
  ['SRAM at 8', SRAM, 0x4317, [9, 9]],
])('a halfword and a word of %s', (_, address, waitcnt, cycles) => {
  const bench = new Bench().write('WAITCNT', waitcnt);
  expect([bench.time(() => bench.read(address, 16)), bench.time(() => bench.read(address, 32))]).toEqual(cycles);
});

test('the memory control register speeds EWRAM up', () => {
  const bench = new Bench().write('MEMCNT', 0x0e000020);
  expect(bench.time(() => bench.read(EWRAM))).toBe(4);
  expect(bench.read(0x04010800)).toBe(0x0e000020);
});

test('a burst ends at each 128 KiB of ROM', () => {
  const timing = new BusTiming();
  expect([0x1fffc, 0x20000].map((offset) => timing.access(ROM + offset, true, true))).toEqual([6, 8]);
});

describe('the prefetcher, at 4 cycles for a first halfword and 2 for the next', () => {
  /** After the halfword at `start` was fetched, and the cartridge then left alone. */
  function prefetched(idle: number, start = ROM + 0x100) {
    const timing = new BusTiming();
    timing.setWaitcnt(0x4014);
    timing.fetch(start, 2, false);
    timing.idle(idle);
    const fetches = (count: number) =>
      Array.from({ length: count }, (_, i) => timing.fetch(start + 2 + 2 * i, 2, true));
    return { timing, fetches, next: start + 2 };
  }

  test('gives what it holds in a cycle each, and goes on meanwhile', () => {
    expect(prefetched(3).fetches(5)).toEqual([1, 1, 1, 2, 2]);
  });

  test('gives an ARM opcode in one cycle', () => {
    const { timing, next } = prefetched(4);
    expect([timing.fetch(next, 4, false), timing.fetch(next + 4, 4, true)]).toEqual([1, 3]);
  });

  test('once full, rests until it is empty and then starts a new burst', () => {
    expect(prefetched(100).fetches(10)).toEqual([1, 1, 1, 1, 1, 1, 1, 1, 4, 2]);
  });

  test('goes on while the CPU is elsewhere, which a quick return can see', () => {
    const [near, far] = [prefetched(0), prefetched(0)];
    for (const { timing } of [near, far]) timing.fetch(IWRAM, 4, false);
    // It is in the last cycle of a halfword, which it finishes first.
    expect(far.timing.fetch(ROM + 0x200, 2, false)).toBe(1 + 4);
    near.timing.idle(1);
    expect(near.timing.fetch(near.next, 2, false)).toBe(1);
  });

  test('has nothing for ARM code at an address with bit 1 set', () => {
    const timing = new BusTiming();
    timing.setWaitcnt(0x4014);
    const cycles = [timing.fetch(ROM + 0x102, 4, false), timing.fetch(ROM + 0x106, 4, true)];
    timing.idle(4);
    expect([...cycles, timing.fetch(ROM + 0x10a, 4, false)]).toEqual([6, 4, 6]);
  });

  test('cannot cross a 128 KiB boundary', () => {
    expect(prefetched(100, ROM + 0x1fffc).fetches(3)).toEqual([1, 4, 2]);
  });

  test('is emptied by a load from ROM, which waits for a halfword in its last cycle', () => {
    expect([2, 3].map((idle) => prefetched(idle).timing.access(ROM, false, false))).toEqual([4, 5]);
    const { timing, next } = prefetched(8);
    timing.access(ROM, false, false);
    expect(timing.fetch(next, 2, false)).toBe(4);
  });

  test('serves a branch to its next halfword only once it has had a cycle to itself', () => {
    const branch = ({ timing, next }: ReturnType<typeof prefetched>) => timing.fetch(next, 2, false);
    expect([branch(prefetched(0)), branch(prefetched(1))]).toEqual([4, 1]);
  });
});

test('with no prefetcher, the fetch after an internal cycle is non-sequential', () => {
  const bench = new Bench([
    0xe1a00010 /* mov r0, r0, lsl r0 */, 0xe1a00000 /* mov r0, r0 */, 0xe1a00000 /* mov r0, r0 */,
  ]);
  expect([1, 2, 3].map(() => bench.time(() => bench.run(1)))).toEqual([6 + 1, 8, 6]);
});
