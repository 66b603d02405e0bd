// The patterns are those of nba-emu/hw-docs.
import { Bench, EWRAM, LINE, OAM, PALETTE, SPIN, VRAM } from '../bench';

const SPRITE_TILES = VRAM + 0x10000;

function display(registers, engine?) {
  const bench = new Bench([SPIN], { engine });
  for (let entry = 0; entry < 128; entry++) bench.write(OAM + 8 * entry, 0x200, 16);
  for (const name in registers) bench.write(name as never, registers[name]);
  return bench.before(220, 0);
}

/** For each cycle of a line from `first` on: whether a load that begins in it has to wait. */
function busy(bench: Bench, address: number, first: number, count: number, line = 10): string {
  const waits = (dot) => (bench.before(line, dot + 1), bench.time(() => bench.read(address, 16)) > 1);
  return Array.from({ length: count }, (_, i) => (waits(first + i) ? 'x' : '-')).join('');
}

// prettier-ignore
test.each([
  ['BG0 with 16 colours', { DISPCNT: 0x0100 }, 'x---x---------------x-----------'],
  ['BG1 with 256 colours', { DISPCNT: 0x0200, BG1CNT: 0x80 }, '-x---x-------x-------x-------x--'],
  ['BG0 scrolled by a pixel', { DISPCNT: 0x0100, BG0HOFS: 1 }, 'x---------------x-----------x---'],
  ['BG2 of mode 2', { DISPCNT: 0x0402 }, '--xx'.repeat(8)],
  ['a bitmap', { DISPCNT: 0x0403 }, '---x'.repeat(8)],
  ['forced blank', { DISPCNT: 0x0483 }, '----'.repeat(8)],
])('%s keeps VRAM busy in its own cycles, from cycle 31 on', (_, registers, pattern) => {
  expect(busy(display(registers), VRAM, 31, 32)).toBe(pattern);
});

test("nothing waits in the blanks, or in the sprites' part of VRAM for backgrounds", () => {
  const bench = display({ DISPCNT: 0x0c02 });
  expect([
    busy(bench, VRAM, 1004, 4),
    busy(bench, VRAM, 29, 4),
    busy(bench, VRAM, 100, 2, 160),
    busy(bench, SPRITE_TILES, 100, 2),
  ]).toEqual(['xx--', '--xx', '--', '--']);
});

test('two affine backgrounds leave no cycle free until the line ends', () => {
  const bench = display({ DISPCNT: 0x0c02 }).before(10, 101);
  expect(bench.time(() => bench.read(VRAM, 16))).toBe(1006 - 100 + 1);
});

test('the palette is read once for each pixel, twice with blending, and not for mode 3', () => {
  const pattern = (registers) => busy(display(registers), PALETTE, 44, 8);
  expect(pattern({ DISPCNT: 0x0100 })).toBe('--x---x-');
  expect(pattern({ DISPCNT: 0x0100, BLDCNT: 0x2041 })).toBe('--x-x-x-');
  expect(pattern({ DISPCNT: 0x0403 })).toBe('--------');
});

test('two sprites of 8 pixels take turns at OAM and their tiles', () => {
  const bench = display({ DISPCNT: 0x1000 })
    .write(OAM, 8, 16)
    .write(OAM + 8, 8, 16);
  expect(busy(bench, OAM, 38, 26)).toBe('--x-x-x-----x-x-----x-x-x-');
  expect(busy(bench, SPRITE_TILES, 38, 26)).toBe('------x-x-x-x-x-x-x-x-----');
});

test.each([0x0403, 0x0f00, 0x0402])('with DISPCNT %i, DMA takes as long as its units would one by one', (DISPCNT) => {
  const [whole, single] = [display({ DISPCNT }), display({ DISPCNT })];
  const words = LINE;
  for (const bench of [whole, single])
    bench.write('DMA3SAD', EWRAM).write('DMA3DAD', VRAM).write('DMA3CNT_L', words).before(10, 0);
  whole.write('DMA3CNT_H', 0x8400).wait(3);
  // The write, two cycles to start, and one each to take the bus and to give it back.
  single.wait(4);
  for (let i = 0; i < words; i++) single.write(VRAM, single.read(EWRAM));
  expect(whole.gba.cycles).toBe(single.wait(1).gba.cycles);
});
