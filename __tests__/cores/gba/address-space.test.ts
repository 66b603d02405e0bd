// From GBATEK's memory map and "Unpredictable Things".
import { Bench, EWRAM, IWRAM, OAM, PALETTE, ROM, SPIN, SRAM, VRAM } from './bench';

test.each([
  ['EWRAM', EWRAM, 0x40000],
  ['IWRAM', IWRAM, 0xff8000],
  ['the palette', PALETTE, 0x400],
  ['OAM', OAM, 0x400],
  ['VRAM', VRAM, 0x20000],
  ['the sprite tiles', VRAM + 0x10000, 0x8000],
])('%s has a mirror', (_, address, distance) => {
  expect(new Bench().write(address + distance, 0x12345678).read(address)).toBe(0x12345678);
});

test('a bitmap mode takes the first 16 KiB out of the mirror of the sprite tiles', () => {
  const bench = new Bench().write('DISPCNT', 3).write(VRAM + 0x10000, 1);
  bench.write(VRAM + 0x18000, 2).write(VRAM + 0x1c000, 3);
  expect([0x10000, 0x18000, 0x14000].map((offset) => bench.read(VRAM + offset))).toEqual([1, 0, 3]);
});

test.each([
  ['the palette', 0, PALETTE, 0x5a5a],
  ['background tiles', 0, VRAM + 0xfffe, 0x5a5a],
  ['sprite tiles', 0, VRAM + 0x10000, 0],
  ['a bitmap', 4, VRAM + 0x13ffe, 0x5a5a],
  ['sprite tiles beside a bitmap', 4, VRAM + 0x14000, 0],
  ['OAM', 0, OAM, 0],
])('a byte written to %s', (_, mode, address, halfword) => {
  const bench = new Bench().write('DISPCNT', mode).write(address + 1, 0x5a, 8);
  expect(bench.read(address, 16)).toBe(halfword);
});

test('ROM is at three addresses, and past its end gives the address', () => {
  const bench = new Bench();
  expect([ROM, 0x0a000000, 0x0c000000].map((base) => bench.read(base + 0x100, 16))).toEqual([0xfeff, 0xfeff, 0xfeff]);
  expect(bench.read(ROM + 0x2468)).toBe(0x12351234);
  expect(bench.read(ROM + 0x2469, 8)).toBe(0x12);
});

test('the save chip is a byte wide', () => {
  const bench = new Bench().write(SRAM + 2, 0x44332211);
  expect(bench.read(SRAM + 2)).toBe(0x33333333);
  expect(bench.read(SRAM + 3, 8)).toBe(0xff);
});

describe('open bus', () => {
  const THUMB = [0x6808 /* ldr r0, [r1] */, 0x2211, 0x2233, 0x2255];
  const loaded = (code: number[], at: number, from = 0x10000000) =>
    new Bench(code, { at }).registers({ 1: from }).run(1).gba.cpu.get(0);

  test('is the opcode two ahead', () => {
    expect(loaded([0xe5910000 /* ldr r0, [r1] */, SPIN, 0x12345678], ROM)).toBe(0x12345678);
    expect(loaded(THUMB, ROM + 1)).toBe(0x22332233);
  });

  test("is the last word of a sound FIFO's DMA, if that came just before the load", () => {
    const bench = new Bench().write(IWRAM, 0xfeedc0de).write('SOUNDCNT_X', 0x80);
    bench.write('DMA1SAD', IWRAM).write('DMA1DAD', 0x040000a0).write('DMA1CNT_H', 0xb740);
    bench.write('TM0CNT_L', 0xfff0).write('TM0CNT_H', 0x80);
    const reads = Array.from({ length: 24 }, () => bench.read(0x04000ff0));
    expect(reads.filter((word) => word === 0xfeedc0de)).toHaveLength(1);
  });

  // Hades-Tests' `dma-latch` 4, as corrected for a console.
  test.each([
    [0, false],
    [5, true],
  ])('%i instructions after a timer that overflows in each cycle starts, that is %s', (nops, isLastWord) => {
    const start = 0xe1c100b2; /* strh r0, [r1, #2] */
    const code = [start, ...Array(nops).fill(0xe1a00000), 0xe5920000 /* ldr r0, [r2] */, SPIN];
    const bench = new Bench(code, { at: IWRAM }).write(IWRAM + 0x100, 0xfeedc0de);
    bench.write('SOUNDCNT_X', 0x80).write('FIFO_A', 0).write('TM0CNT_L', 0xffff);
    bench
      .write('DMA1SAD', IWRAM + 0x100)
      .write('DMA1DAD', 0x040000a0)
      .write('DMA1CNT_H', 0xb740);
    bench.registers({ 0: 0x80, 1: 0x04000100, 2: 0x04000ff0 }).run(100);
    expect(bench.gba.cpu.get(0) === 0xfeedc0de).toBe(isLastWord);
  });

  test('keeps the other half in IWRAM, and is a whole word in OAM', () => {
    expect([loaded(THUMB, IWRAM + 1), loaded(THUMB, IWRAM + 3)]).toEqual([0x22112233, 0x22332211]);
    expect(loaded(THUMB, OAM + 1)).toBe(0x22552233);
  });

  test('is what a write-only register gives, unless the other half of its word can be read', () => {
    expect(loaded(THUMB, ROM + 1, 0x04000010)).toBe(0x22332233);
    expect(loaded(THUMB, ROM + 1, 0x040000b8)).toBe(0);
  });
});

test('the BIOS gives the last opcode fetched from it', () => {
  const bench = new Bench([
    0xe5954000 /* ldr r4, [r5] */,
    0xef080000 /* swi 0x80000 */,
    0xe5956000 /* ldr r6, [r5] */,
    SPIN,
  ]).run(1000);
  expect([bench.gba.cpu.get(4), bench.gba.cpu.get(6)]).toEqual([0xe129f000, 0xe3a02004]);
});

test('peek and poke take no time and raise no fault', () => {
  const { gba, faults } = new Bench();
  gba.poke(0x04000010, 16, 0x123);
  gba.poke(VRAM, 8, 7);
  gba.poke(0x10000000, 32, 1);
  expect([gba.peek(0x04000010, 16), gba.peek(VRAM, 16), gba.peek(0x10000000, 32)]).toEqual([0x123, 0x707, 0]);
  expect({ cycles: gba.cycles, faults }).toEqual({ cycles: 0, faults: [] });
  const addresses = [0x04000010, ROM + 0x3ff, ROM + 0x400, 0x040000e0, 0x01000000];
  expect(addresses.map((address) => gba.isMapped(address))).toEqual([true, true, false, false, false]);
});
