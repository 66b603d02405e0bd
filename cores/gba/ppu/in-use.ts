/** Which parts of video memory a picture is made from. What one layer hides of another still counts. */
import { Video } from '../board';
import { type Memory, Offset, Size } from '../bus/memory';
import * as Entry from './oam';
import { Attr0, Attr2, Oam, TILE_BYTES, TILE_SPACE } from './oam';
import {
  Affine,
  Bgcnt,
  bitmapBytes,
  bitmapPage,
  charBase,
  Dispcnt,
  FIRST_BITMAP_MODE,
  Layer,
  Lcd,
  mapRowOf,
  MODE_4,
  screenBase,
  signed16,
  Vram,
} from './registers';

const TILE = 8;
const SPRITE_COLORS = 256;
/** In two-dimensional mapping. */
const TILES_IN_ROW = 32;

/** Whether some part of the sprite's box is on the screen. */
export function isOnScreen(attr0: number, attr1: number): boolean {
  const [height, x] = [Entry.boxHeight(attr0, attr1), Entry.spriteX(attr1)];
  const top = Entry.boxTop(attr0, height);
  return (
    height > 0 && top < Video.Height && top + height > 0 && x < Video.Width && x + Entry.boxWidth(attr0, attr1) > 0
  );
}

/** The offsets in VRAM of a sprite's tiles, in units of `TILE_BYTES`: one of 256 colours is two such. */
export function spriteTiles(dispcnt: number, attr0: number, attr1: number, attr2: number): number[] {
  const columns = (Entry.spriteWidth(attr0, attr1) / TILE) * (attr0 & Attr0.Colors256 ? 2 : 1);
  const stride = dispcnt & Dispcnt.Obj1d ? columns : TILES_IN_ROW;
  return Array.from({ length: (columns * Entry.spriteHeight(attr0, attr1)) / TILE }, (_, i) => {
    const tile = (attr2 & Attr2.Tile) + Math.floor(i / columns) * stride + (i % columns);
    return Vram.Obj + ((tile * TILE_BYTES) & TILE_SPACE);
  });
}

const tileBytesOf = (control: number): number => (control & Bgcnt.Colors256 ? 2 * TILE_BYTES : TILE_BYTES);
const tileOf = (control: number, entry: number): number =>
  charBase(control) + (entry & Attr2.Tile) * tileBytesOf(control);

/** The offsets in VRAM of those of a text background's map. */
function entriesOnScreen(io: Uint16Array, bg: number): number[] {
  const [control, scrollX, scrollY] = [io[Lcd.BG0CNT + bg], io[Lcd.BG0HOFS + 2 * bg], io[Lcd.BG0VOFS + 2 * bg]];
  const offsets = [];
  for (let y = scrollY & -TILE; y < scrollY + Video.Height; y += TILE) {
    for (let x = scrollX & -TILE; x < scrollX + Video.Width; x += TILE)
      offsets.push(
        mapRowOf(control, y) + 2 * ((x >> 3) & 31) + (control & Bgcnt.Wide && x & 256 ? Vram.ScreenBlock : 0),
      );
  }
  return offsets;
}

/** The offset of a map entry on screen whose tile has been put in the sprites' part of VRAM, if there is one. */
export function entryAmongSprites({ io, halfwords, vram }: Memory, bg: number): number | undefined {
  const control = io[Lcd.BG0CNT + bg];
  if (tileOf(control, Attr2.Tile) < Vram.Obj) return undefined;
  return entriesOnScreen(io, bg).find((at) => {
    const tile = tileOf(control, halfwords[(Offset.Vram + at) >> 1]);
    return tile >= Vram.Obj && vram.subarray(tile, tile + tileBytesOf(control)).some((byte) => byte !== 0);
  });
}

export class InUse {
  /** A flag for each halfword of VRAM, and then of the palette. */
  private readonly flags = new Uint8Array((Size.Vram + Size.Palette) / 2);

  constructor(private readonly memory: Memory) {}

  /** `offset` is in the arena. */
  has(offset: number): boolean {
    return this.flags[(offset - Offset.Vram) >> 1] !== 0;
  }

  find(layers: number): void {
    const { io } = this.memory;
    const mode = io[Lcd.DISPCNT] & Dispcnt.Mode;
    this.flags.fill(0);
    if (mode !== FIRST_BITMAP_MODE || !(layers & Layer.Bg2)) this.addColor(0);
    for (let bg = 0; bg < 4; bg++) {
      if (!(layers & (1 << bg))) continue;
      if (mode === MODE_4) this.addPixels(bitmapPage(io), bitmapBytes(mode), true, 0);
      else if (mode >= FIRST_BITMAP_MODE) this.add(bitmapPage(io), bitmapBytes(mode));
      else if (mode > 0 && bg >= 2) this.addAffine(io[Lcd.BG0CNT + bg], bg === 2 ? Lcd.BG2PA : Lcd.BG3PA);
      else this.addText(bg);
    }
    if (layers & Layer.Obj) this.addSprites();
  }

  private addText(bg: number): void {
    const { io, halfwords } = this.memory;
    const control = io[Lcd.BG0CNT + bg];
    const colors256 = (control & Bgcnt.Colors256) !== 0;
    const seen = new Set<number>();
    for (const at of entriesOnScreen(io, bg)) {
      const entry = halfwords[(Offset.Vram + at) >> 1];
      this.add(at, 2);
      if (seen.has(entry)) continue;
      seen.add(entry);
      const tile = tileOf(control, entry);
      if (tile < Vram.Obj)
        this.addPixels(tile, tileBytesOf(control), colors256, colors256 ? 0 : Entry.paletteBank(entry));
    }
  }

  /** Goes by every fourth pixel, which finds every tile unless the picture is shrunk by more than half. */
  private addAffine(control: number, registers: Lcd): void {
    const { io, vram } = this.memory;
    const size = 16 << (control >> Bgcnt.SizeShift);
    const tileAt = (point: Affine, across: Affine, down: Affine, x: number, y: number): number => {
      const start = ((io[registers + point] | (io[registers + point + 1] << 16)) << 4) >> 4;
      const tile = (start + x * signed16(io[registers + across]) + y * signed16(io[registers + down])) >> 11;
      return control & Bgcnt.Wrap ? tile & (size - 1) : tile;
    };
    const seen = new Set<number>();
    for (let y = 0; y < Video.Height; y += TILE / 2) {
      for (let x = 0; x < Video.Width; x += TILE / 2) {
        const [column, row] = [
          tileAt(Affine.X, Affine.PA, Affine.PB, x, y),
          tileAt(Affine.Y, Affine.PC, Affine.PD, x, y),
        ];
        if ((column | row) >>> 0 >= size) continue;
        const at = screenBase(control) + row * size + column;
        this.add(at & ~1, 2);
        seen.add(vram[at]);
      }
    }
    for (const tile of seen) this.addPixels(charBase(control) + tile * 2 * TILE_BYTES, 2 * TILE_BYTES, true, 0);
  }

  private addSprites(): void {
    const { io, halfwords } = this.memory;
    for (let at = Offset.Oam >> 1; at < Offset.Io >> 1; at += Oam.EntryHalfwords) {
      const [attr0, attr1, attr2] = [halfwords[at], halfwords[at + 1], halfwords[at + 2]];
      if (!isOnScreen(attr0, attr1)) continue;
      const colors256 = (attr0 & Attr0.Colors256) !== 0;
      const firstColor = SPRITE_COLORS + (colors256 ? 0 : Entry.paletteBank(attr2));
      for (const tile of spriteTiles(io[Lcd.DISPCNT], attr0, attr1, attr2))
        this.addPixels(tile, TILE_BYTES, colors256, firstColor);
    }
  }

  private addPixels(start: number, length: number, colors256: boolean, firstColor: number): void {
    const { vram } = this.memory;
    this.add(start, length);
    for (let at = start; at < start + length; at++) {
      const [low, high] = [vram[at] & (colors256 ? 0xff : 15), colors256 ? 0 : vram[at] >> 4];
      if (low !== 0) this.addColor(firstColor + low);
      if (high !== 0) this.addColor(firstColor + high);
    }
  }

  private add(start: number, length: number): void {
    this.flags.fill(1, start >> 1, (start + length) >> 1);
  }

  private addColor(index: number): void {
    this.flags[Size.Vram / 2 + index] = 1;
  }
}
