import { asHalfwords } from '../../arena';
import { Video } from '../board';
import type { Memory } from '../memory';
import * as Entry from './oam';
import { Attr0, Attr1, Attr2, Oam } from './oam';
import { Dispcnt, FIRST_BITMAP_MODE, Lcd, Mosaic, mosaicSize, nextMosaicRow, signed16, Vram } from './registers';

/** A dot of the sprite line. Its colour is looked up only when the line is shown. */
export const enum Dot {
  /** Into the sprites' palette; 0 is transparent. */
  Index = 0xff,
  PriorityShift = 8,
  Priority = 3 << PriorityShift,
  SemiTransparent = 1 << 10,
  Mosaic = 1 << 11,
  Window = 1 << 12,
}

/** Sprites are fetched from cycle 40 of the line before, for a whole line or until horizontal blank. */
const enum Budget {
  Line = Video.LineCycles,
  HBlankFree = 1006 - 40,
  /** For each entry's first two attributes, and again for its third. */
  Fetch = 2,
  /** Two such fetches overlap the drawing of the sprite before. */
  Overlap = 4,
  /** The matrix, and one idle step. */
  AffineSetup = 10,
}

const TILE_BYTES = 32;
const TILE_SPACE = 0x7fff;
/** In two-dimensional mapping, tiles form rows of 32. */
const ROW_BYTES = 32 * TILE_BYTES;

/** Draws the sprites of one line, a line ahead of the display as hardware does. */
export class Sprites {
  readonly dots = new Uint16Array(Video.Width);
  /** Every `Dot` flag that some sprite on the line has. */
  flags = 0;
  /** For each priority, the span of the screen outside which it has no dot. */
  readonly starts = new Uint8Array(4);
  readonly ends = new Uint8Array(4);

  private readonly io: Uint16Array;
  private readonly oam: Uint16Array;
  private readonly tiles: Uint8Array;
  private mosaicRow = 0;
  private empty = true;

  /** The sprite that is being drawn: where its tiles lie, and what its dots are marked with. */
  private base = 0;
  private rowBytes = 0;
  private columnMask = 0;
  private firstVisibleByte = 0;
  private marks = 0;

  constructor(memory: Memory) {
    this.io = memory.io;
    this.oam = asHalfwords(memory.oam);
    this.tiles = memory.vram.subarray(Vram.Obj);
  }

  draw(line: number): void {
    const { io, oam } = this;
    const dispcnt = io[Lcd.DISPCNT];
    this.clear();
    this.mosaicRow = line === 0 ? 0 : nextMosaicRow(this.mosaicRow, mosaicSize(io[Lcd.MOSAIC], Mosaic.ObjV));
    if (!(dispcnt & Dispcnt.Obj)) return;
    this.firstVisibleByte = (dispcnt & Dispcnt.Mode) >= FIRST_BITMAP_MODE ? Vram.ObjInBitmapModes - Vram.Obj : 0;

    let cycles: number = dispcnt & Dispcnt.HBlankFree ? Budget.HBlankFree : Budget.Line;
    let unpaid = 0;
    let overlap = 0;
    for (let entry = 0; entry < Oam.Entries; entry++) {
      const attr0 = oam[entry * Oam.EntryHalfwords];
      const attr1 = oam[entry * Oam.EntryHalfwords + 1];
      const row = Entry.rowOn(line, attr0, attr1);
      if (row < 0) continue;
      const x = Entry.spriteX(attr1);
      const right = x + (Entry.spriteWidth(attr0, attr1) << Entry.doubling(attr0));
      if (right <= 0) continue;

      const affine = (attr0 & Attr0.Affine) !== 0;
      cycles -= (entry - unpaid + 2) * Budget.Fetch - overlap + (affine ? Budget.AffineSetup : 0);
      unpaid = entry + 1;
      overlap = Budget.Overlap;
      if (cycles <= 0) break;
      // Dots left of the screen take no time; those right of it do.
      const start = Math.max(x, 0);
      const end = Math.min(right, Video.Width, start + (affine ? cycles >> 1 : cycles));
      cycles -= (right - start) << (affine ? 1 : 0);
      if (start >= end) continue;

      this.select(attr0, attr1, oam[entry * Oam.EntryHalfwords + 2], start, end);
      const shownRow = attr0 & Attr0.Mosaic ? Math.max(row - this.mosaicRow, 0) : row;
      if (affine) this.drawAffine(attr0, attr1, shownRow, start, end);
      else this.drawRegular(attr0, attr1, shownRow, start, end);
    }
  }

  /** Widens the dots of mosaic sprites. A block ends early at a dot with no mosaic or with a higher priority. */
  applyMosaic(): void {
    const size = mosaicSize(this.io[Lcd.MOSAIC], Mosaic.ObjH);
    if (size === 1 || !(this.flags & Dot.Mosaic)) return;
    const { dots, ends } = this;
    let held = 0;
    for (let x = 0; x < Video.Width; x++) {
      const dot = dots[x];
      if (x % size === 0 || !(dot & held & Dot.Mosaic) || (dot & Dot.Priority) < (held & Dot.Priority)) held = dot;
      dots[x] = (held & ~Dot.Window) | (dot & Dot.Window);
    }
    for (let priority = 0; priority < 4; priority++) {
      if (ends[priority] !== 0) ends[priority] = Math.min(ends[priority] + size, Video.Width);
    }
  }

  private clear(): void {
    if (this.empty) return;
    this.dots.fill(0);
    for (let priority = 0; priority < 4; priority++) this.ends[priority] = 0;
    this.flags = 0;
    this.empty = true;
  }

  private select(attr0: number, attr1: number, attr2: number, start: number, end: number): void {
    const colors256 = (attr0 & Attr0.Colors256) !== 0;
    const tile = attr2 & Attr2.Tile;
    if (this.io[Lcd.DISPCNT] & Dispcnt.Obj1d) {
      this.base = tile * TILE_BYTES;
      this.rowBytes = Entry.spriteWidth(attr0, attr1) * (colors256 ? 8 : 4);
      this.columnMask = TILE_SPACE;
    } else {
      this.base = (colors256 ? tile & ~1 : tile) * TILE_BYTES;
      this.rowBytes = ROW_BYTES;
      this.columnMask = ROW_BYTES - 1;
    }

    const priority = Entry.priorityOf(attr2);
    let marks = (priority << Dot.PriorityShift) | (colors256 ? 0 : Entry.paletteBank(attr2));
    if (attr0 & Attr0.SemiTransparent) marks |= Dot.SemiTransparent;
    if (attr0 & Attr0.Window) marks |= Dot.Window;
    if (attr0 & Attr0.Mosaic) marks |= Dot.Mosaic;
    this.marks = marks;
    this.flags |= marks;
    this.empty = false;
    const { starts, ends } = this;
    if (ends[priority] === 0 || start < starts[priority]) starts[priority] = start;
    if (end > ends[priority]) ends[priority] = end;
  }

  private drawRegular(attr0: number, attr1: number, row: number, start: number, end: number): void {
    const colors256 = (attr0 & Attr0.Colors256) !== 0;
    // Sizes are powers of two, so mirroring is an exclusive or.
    const flip = attr1 & Attr1.FlipH ? Entry.spriteWidth(attr0, attr1) - 1 : 0;
    const v = attr1 & Attr1.FlipV ? Entry.spriteHeight(attr0, attr1) - 1 - row : row;
    const left = Entry.spriteX(attr1);
    const { dots, tiles, marks } = this;
    const dotFlip = flip & 7;
    for (let x = start; x < end;) {
      const u = x - left;
      const tileEnd = Math.min(x + 8 - (u & 7), end);
      const at = this.tileRow(u ^ flip, v, colors256);
      if (at < this.firstVisibleByte) x = tileEnd;
      for (; x < tileEnd; x++) {
        plot(dots, x, dotAt(tiles, at, ((x - left) & 7) ^ dotFlip, colors256), marks);
      }
    }
  }

  private drawAffine(attr0: number, attr1: number, row: number, start: number, end: number): void {
    const { oam, dots, tiles, marks, firstVisibleByte } = this;
    const colors256 = (attr0 & Attr0.Colors256) !== 0;
    const width = Entry.spriteWidth(attr0, attr1);
    const height = Entry.spriteHeight(attr0, attr1);
    const matrix = Entry.matrixOf(attr1) * Oam.MatrixHalfwords + 3;
    const pa = signed16(oam[matrix]);
    const pb = signed16(oam[matrix + Oam.EntryHalfwords]);
    const pc = signed16(oam[matrix + 2 * Oam.EntryHalfwords]);
    const pd = signed16(oam[matrix + 3 * Oam.EntryHalfwords]);
    const fromCenterX = start - Entry.spriteX(attr1) - ((width << Entry.doubling(attr0)) >> 1);
    const fromCenterY = row - ((height << Entry.doubling(attr0)) >> 1);
    let u = (Math.imul(pa, fromCenterX) + Math.imul(pb, fromCenterY) + (width << 7)) | 0;
    let v = (Math.imul(pc, fromCenterX) + Math.imul(pd, fromCenterY) + (height << 7)) | 0;
    for (let x = start; x < end; x++, u = (u + pa) | 0, v = (v + pc) | 0) {
      if (u >>> 8 >= width || v >>> 8 >= height) continue;
      const at = this.tileRow(u >> 8, v >> 8, colors256);
      if (at >= firstVisibleByte) plot(dots, x, dotAt(tiles, at, (u >> 8) & 7, colors256), marks);
    }
  }

  /** Where the eight dots around texel `u`, `v` of the selected sprite lie. */
  private tileRow(u: number, v: number, colors256: boolean): number {
    const { base, columnMask } = this;
    const depth = colors256 ? 1 : 0;
    const column = (base + (((u >> 3) * TILE_BYTES) << depth)) & columnMask;
    return ((base & ~columnMask) + column + (v >> 3) * this.rowBytes + ((v & 7) << (2 + depth))) & TILE_SPACE;
  }
}

function dotAt(tiles: Uint8Array, row: number, x: number, colors256: boolean): number {
  return colors256 ? tiles[row + x] : (tiles[row + (x >> 1)] >> ((x & 1) << 2)) & 15;
}

/** Even a transparent dot gives its priority, and its mosaic, to the dot of lower priority that it meets. */
function plot(dots: Uint16Array, x: number, index: number, marks: number): void {
  const old = dots[x];
  if (marks & Dot.Window) {
    if (index !== 0) dots[x] = old | Dot.Window;
  } else if (!(old & Dot.Index) || (marks & Dot.Priority) < (old & Dot.Priority)) {
    const given = Dot.Priority | Dot.Mosaic;
    dots[x] = index !== 0 ? (old & Dot.Window) | marks | index : (old & ~given) | (marks & given);
  }
}
