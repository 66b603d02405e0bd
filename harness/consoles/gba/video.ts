import type { Core } from '../../../cores/core';
import { Region, Size } from '../../../cores/gba/bus/memory';
import {
  Attr0,
  Attr1,
  Attr2,
  boxHeight,
  boxTop,
  boxWidth,
  Oam,
  paletteBank,
  priorityOf,
  spriteHeight,
  spriteWidth,
  spriteX,
} from '../../../cores/gba/ppu/oam';
import {
  Affine,
  Bgcnt,
  Dispcnt,
  FIRST_BITMAP_MODE,
  Lcd,
  mapRowOf,
  screenBase,
  Vram,
} from '../../../cores/gba/ppu/registers';
import { GBA_REGISTERS } from '../../../cores/gba/registers';
import { checkInteger } from '../../base/arguments';
import { InputError } from '../../base/errors';
import { peekBytes } from '../../base/memory';
import { signExtend } from '../architecture';
import type { Background, Layered, Tile } from '../video';

const [PALETTE, VRAM, OAM] = [Region.Palette, Region.Vram, Region.Oam].map((region) => region << 24);
const COLOURS_IN_BANK = 16;
const TILE_SIDE = 8;
/** In tiles. */
const BLOCK_SIDE = 32;
const LEAST_AFFINE_SIDE = 16;
const SCROLL_MASK = 0x1ff;
/** A reference point has 28 bits, of which 8 are a fraction. */
const POINT_BITS = 28;
const POINT_FRACTION = 8;

const enum MapEntry {
  Index = 0x3ff,
  FlipX = 1 << 10,
  FlipY = 1 << 11,
  PaletteShift = 12,
}

/** The backgrounds that each of the tile modes has. */
const KINDS = [
  ['text', 'text', 'text', 'text'],
  ['text', 'text', 'affine'],
  [undefined, undefined, 'affine', 'affine'],
] as const;

const lcd = (core: Core, register: number, width: 16 | 32 = 16): number =>
  core.peek(GBA_REGISTERS.DISPCNT.address + 2 * register, width);

const sprites: Layered['sprites'] = (core) => {
  if (!(lcd(core, Lcd.DISPCNT) & Dispcnt.Obj)) return [];
  return Array.from({ length: Oam.Entries }, (_, index) => {
    const [attr0, attr1, attr2] = [0, 1, 2].map((i) => core.peek(OAM + 2 * (index * Oam.EntryHalfwords + i), 16));
    const height = boxHeight(attr0, attr1);
    const box = { x: spriteX(attr1), y: boxTop(attr0, height), width: boxWidth(attr0, attr1), height };
    const affine = (attr0 & Attr0.Affine) !== 0;
    const sprite = {
      index,
      ...box,
      width: spriteWidth(attr0, attr1),
      height: spriteHeight(attr0, attr1),
      tile: attr2 & Attr2.Tile,
      palette: paletteBank(attr2) / COLOURS_IN_BANK,
      priority: priorityOf(attr2),
      // In an affine sprite these bits choose its matrix.
      flipX: !affine && (attr1 & Attr1.FlipH) !== 0,
      flipY: !affine && (attr1 & Attr1.FlipV) !== 0,
      affine,
    };
    return { sprite, box };
  }).filter(({ box }) => box.height > 0);
};

const bounded =
  (columns: number, rows: number, tile: Background['tile']): Background['tile'] =>
  (column, row) =>
    tile(checkInteger('column', column, 0, columns - 1), checkInteger('row', row, 0, rows - 1));

function textBackground(core: Core, number: number, control: number): Background {
  const [across, down] = [Bgcnt.Wide, Bgcnt.Tall].map((bit) => (control & bit ? 2 : 1));
  const base = screenBase(control);
  const map = new Uint16Array(peekBytes(core, VRAM + base, across * down * Vram.ScreenBlock).buffer);
  const tile = (column: number, row: number): Tile => {
    const rowStart = mapRowOf(control, row * TILE_SIDE) - base + (column >= BLOCK_SIDE ? Vram.ScreenBlock : 0);
    const entry = map[rowStart / 2 + (column % BLOCK_SIDE)];
    const [flipX, flipY] = [MapEntry.FlipX, MapEntry.FlipY].map((bit) => (entry & bit) !== 0);
    return { index: entry & MapEntry.Index, palette: entry >> MapEntry.PaletteShift, flipX, flipY };
  };
  const [scrollX, scrollY] = [Lcd.BG0HOFS, Lcd.BG0VOFS].map((first) => lcd(core, first + 2 * number) & SCROLL_MASK);
  return { scrollX, scrollY, tile: bounded(across * BLOCK_SIDE, down * BLOCK_SIDE, tile) };
}

function affineBackground(core: Core, number: number, control: number): Background {
  const side = LEAST_AFFINE_SIDE << (control >> Bgcnt.SizeShift);
  const map = peekBytes(core, VRAM + screenBase(control), side * side);
  const registers = number === 2 ? Lcd.BG2PA : Lcd.BG3PA;
  const [scrollX, scrollY] = [Affine.X, Affine.Y].map(
    (part) => signExtend(lcd(core, registers + part, 32), POINT_BITS) >> POINT_FRACTION,
  );
  const tile = (column: number, row: number): Tile => ({
    index: map[row * side + column],
    palette: 0,
    flipX: false,
    flipY: false,
  });
  return { scrollX, scrollY, tile: bounded(side, side, tile) };
}

function background(core: Core, number: number): Background {
  checkInteger('The background', number, 0, 3);
  const display = lcd(core, Lcd.DISPCNT);
  const mode = display & Dispcnt.Mode;
  const kind = mode < FIRST_BITMAP_MODE ? KINDS[mode].at(number) : undefined;
  if (!kind) throw new InputError(`In video mode ${mode}, background ${number} has no tiles`);
  if (!(display & (1 << (Dispcnt.LayerShift + number))))
    throw new InputError(`Background ${number} is switched off in DISPCNT`);
  return (kind === 'text' ? textBackground : affineBackground)(core, number, lcd(core, Lcd.BG0CNT + number));
}

export const GBA_VIDEO: Layered = {
  layers: ['bg0', 'bg1', 'bg2', 'bg3', 'obj'],
  spriteLayer: 'obj',
  memories: {
    VRAM: { address: VRAM, size: Size.Vram },
    OAM: { address: OAM, size: Size.Oam },
    PALETTE: { address: PALETTE, size: Size.Palette },
  },
  sprites,
  background,
};
