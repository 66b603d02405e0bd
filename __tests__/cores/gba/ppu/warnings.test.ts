import { Bench, OAM, PALETTE, VRAM } from '../bench';

const SPRITE_TILES = VRAM + 0x10000;
const MAP = VRAM + 0xf800;
const HIDDEN = 0x200;

/** In the second vertical blank. Tile 1 of each kind has colour 1, and is at the top left of the map. */
function display(DISPCNT: number) {
  const bench = new Bench()
    .write(VRAM + 32, 0x11111111)
    .write(SPRITE_TILES + 32, 0x11111111)
    .write(PALETTE + 2, 0x7fff, 16)
    .write(MAP, 1, 16);
  for (let entry = 1; entry < 128; entry++) bench.write(OAM + 8 * entry, HIDDEN, 16);
  bench
    .write(OAM + 4, 1, 16)
    .write('BG0CNT', 0x1f00)
    .write('DISPCNT', DISPCNT);
  bench.gba.findsWarnings = true;
  return bench.frames(2);
}

const warnings = (bench: Bench) => bench.faults.map(({ kind, address }) => [kind, address]);

// prettier-ignore
describe.each([
  ['a tile', 0x0100, VRAM + 34, VRAM + 64],
  ['a map entry', 0x0100, MAP + 2, MAP + 64 * 21],
  ['a colour', 0x0100, PALETTE + 2, PALETTE + 4],
  ['a page', 0x0404, VRAM + 0x100, VRAM + 0xa100],
  ["a sprite's tile", 0x1040, SPRITE_TILES + 34, SPRITE_TILES + 64],
  ["a sprite's colour", 0x1040, PALETTE + 0x202, PALETTE + 0x222],
  ['a sprite', 0x1040, OAM + 2, OAM + 10],
])('%s', (_, dispcnt, shown, unused) => {
  test('tears if it is on screen and changes while a line is drawn', () => {
    expect(warnings(display(dispcnt).before(50, 500).write(shown, 5, 16))).toEqual([['tearing', shown]]);
  });

  test('does not in a blank, if it stays the same, or if it is not on screen', () => {
    const bench = display(dispcnt).write(shown, 5, 16);
    bench.before(50, 500).write(shown, 5, 16).write(unused, 5, 16);
    bench.before(50, 1100).write(shown, 6, 16);
    expect(warnings(bench.write('DISPCNT', dispcnt | 0x80).before(60, 500).write(shown, 7, 16))).toEqual([]);
  });
});

// prettier-ignore
test.each([
  ['faded to black', { BLDCNT: 0xe1, BLDY: 16 }, 0],
  ['faded to white', { BLDCNT: 0xa1, BLDY: 31 }, 0],
  ['nearly faded', { BLDCNT: 0xe1, BLDY: 15 }, 1],
  ['faded but for its backdrop', { BLDCNT: 0xc1, BLDY: 16 }, 1],
  ['faded but for a window', { BLDCNT: 0xe1, BLDY: 16, DISPCNT: 0x2100, WINOUT: 0x3f, WININ: 0x1f }, 1],
])('a tile of a picture that is %s', (_, registers, count) => {
  const bench = display(0x0100);
  for (const name in registers) bench.write(name as never, registers[name]);
  expect(warnings(bench.before(50, 500).write(VRAM + 34, 5, 16))).toHaveLength(count);
});

test('with a palette that is all black only a colour can tear, and a flip between like pages cannot', () => {
  const bench = display(0x0100).write(PALETTE + 2, 0, 16);
  bench.before(50, 500).write(VRAM + 34, 5, 16);
  expect(warnings(bench.write(PALETTE + 2, 5, 16))).toEqual([['tearing', PALETTE + 2]]);
  const pages = display(0x0404)
    .write(VRAM + 32, 0)
    .write(MAP, 0, 16)
    .write(SPRITE_TILES + 32, 0);
  expect(warnings(pages.before(50, 500).write('DISPCNT', 0x0414))).toEqual([]);
});

test.each([
  [512, []],
  [513, [['unportable', MAP + 2]]],
])("from character block 3, tile %i is among the sprites', and is missed if it is not blank", (tile, expected) => {
  const bench = display(0x0100).write('BG0CNT', 0x1f0c);
  expect(warnings(bench.write(MAP + 2, tile, 16).frames(1))).toEqual(expected);
});

test('a page flip tears while a line is drawn, but not in a blank or in a mode with one page', () => {
  expect(warnings(display(0x0404).before(50, 500).write('DISPCNT', 0x0414))).toEqual([['tearing', 0x04000000]]);
  expect(warnings(display(0x0404).write('DISPCNT', 0x0414))).toEqual([]);
  expect(warnings(display(0x0403).before(50, 500).write('DISPCNT', 0x0413))).toEqual([]);
});

test.each([
  [0x1040, 19, undefined],
  [0x1040, 20, 19],
  [0x1060, 14, undefined],
  [0x1060, 15, 14],
])('with DISPCNT %i, of %i sprites of 64 pixels the first to lose some is %s', (dispcnt, count, first) => {
  const bench = display(dispcnt);
  for (let entry = 0; entry < count; entry++)
    bench.write(OAM + 8 * entry, 0xc0000020).write(OAM + 8 * entry + 4, 1, 16);
  expect(warnings(bench.frames(1))[0]).toEqual(first && ['sprite-overflow', OAM + 8 * first]);
});
