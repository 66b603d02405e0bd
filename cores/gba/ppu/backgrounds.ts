import { asHalfwords, asWords } from '../../arena';
import { Video } from '../board';
import type { Memory } from '../memory';
import type { Latches } from './latches';
import { Line, Pixel } from './line';
import { Affine, Bgcnt, charBase, Dispcnt, FIRST_BITMAP_MODE, Lcd, screenBase, signed16, Vram } from './registers';

const enum MapEntry {
  Tile = 0x3ff,
  FlipH = 1 << 10,
  FlipV = 1 << 11,
  PaletteShift = 12,
}

/** A screen block is 32 x 32 entries. */
const BLOCK_ENTRIES = 0x400;
const MODE_4 = 4;
const MODE_5 = 5;
const MODE_5_WIDTH = 160;
const MODE_5_HEIGHT = 128;

function reverseBytes(word: number): number {
  return (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);
}

function reverseNibbles(word: number): number {
  return reverseBytes(((word & 0x0f0f0f0f) << 4) | ((word >>> 4) & 0x0f0f0f0f));
}

const hasZeroNibble = (word: number): boolean => ((word - 0x11111111) & ~word & 0x88888888) !== 0;
const hasZeroByte = (word: number): boolean => ((word - 0x01010101) & ~word & 0x80808080) !== 0;

/** Paints one line of a background over a line buffer, leaving alone what shows through. */
export class Backgrounds {
  private readonly io: Uint16Array;
  private readonly palette: Uint16Array;
  private readonly bytes: Uint8Array;
  private readonly halfwords: Uint16Array;
  private readonly words: Int32Array;

  constructor(
    memory: Memory,
    private readonly latches: Latches,
  ) {
    this.io = memory.io;
    this.palette = asHalfwords(memory.palette);
    this.bytes = memory.vram;
    this.halfwords = asHalfwords(memory.vram);
    this.words = asWords(memory.vram);
  }

  paint(out: Int32Array, bg: number, line: number): void {
    const { io, latches } = this;
    const mode = io[Lcd.DISPCNT] & Dispcnt.Mode;
    const control = io[Lcd.BG0CNT + bg];
    const tag = 1 << (Pixel.LayerShift + bg);
    const linesBack = control & Bgcnt.Mosaic ? latches.mosaicRow : 0;
    if (mode === 0 || bg < 2) {
      const y = line - linesBack + io[Lcd.BG0VOFS + 2 * bg];
      return this.paintText(out, tag, control, io[Lcd.BG0HOFS + 2 * bg], y);
    }
    const { registers, position } = latches.points[bg - 2];
    const x = position[0] - linesBack * signed16(io[registers + Affine.PB]);
    const y = position[1] - linesBack * signed16(io[registers + Affine.PD]);
    const dx = signed16(io[registers + Affine.PA]);
    const dy = signed16(io[registers + Affine.PC]);
    if (mode < FIRST_BITMAP_MODE) this.paintAffine(out, tag, control, x, y, dx, dy);
    else this.paintBitmap(out, tag, mode, x, y, dx, dy);
  }

  private paintText(out: Int32Array, tag: number, control: number, scroll: number, y: number): void {
    const wide = (control & Bgcnt.Wide) !== 0;
    let mapRow = (screenBase(control) >> 1) + ((y >> 3) & 31) * 32;
    if (control & Bgcnt.Tall && y & 256) mapRow += wide ? 2 * BLOCK_ENTRIES : BLOCK_ENTRIES;
    const columnMask = wide ? 63 : 31;
    const tiles = charBase(control) >> 2;
    if (control & Bgcnt.Colors256) this.paintTiles8(out, tag, mapRow, columnMask, scroll, tiles, y & 7);
    else this.paintTiles4(out, tag, mapRow, columnMask, scroll, tiles, y & 7);
  }

  /** `mapRow` counts halfwords and `tiles` words. */
  private paintTiles4(
    out: Int32Array,
    tag: number,
    mapRow: number,
    columnMask: number,
    scroll: number,
    tiles: number,
    row: number,
  ): void {
    const { halfwords, words, palette } = this;
    for (let left = Line.Left - (scroll & 7), column = scroll >> 3; left < Line.Right; left += 8, column++) {
      const entry = halfwords[mapRow + (column & 31) + (column & columnMask & 32) * 32];
      const at = tiles + (entry & MapEntry.Tile) * 8 + (entry & MapEntry.FlipV ? 7 - row : row);
      let dots = at < Vram.Obj >> 2 ? words[at] : 0;
      if (dots === 0) continue;
      if (entry & MapEntry.FlipH) dots = reverseNibbles(dots);
      const bank = (entry >> MapEntry.PaletteShift) << 4;
      if (hasZeroNibble(dots)) {
        for (let x = left; dots !== 0; dots = (dots >>> 4) | 0, x++) {
          if (dots & 15) out[x] = palette[bank | (dots & 15)] | tag;
        }
      } else {
        out[left] = palette[bank | (dots & 15)] | tag;
        out[left + 1] = palette[bank | ((dots >> 4) & 15)] | tag;
        out[left + 2] = palette[bank | ((dots >> 8) & 15)] | tag;
        out[left + 3] = palette[bank | ((dots >> 12) & 15)] | tag;
        out[left + 4] = palette[bank | ((dots >> 16) & 15)] | tag;
        out[left + 5] = palette[bank | ((dots >> 20) & 15)] | tag;
        out[left + 6] = palette[bank | ((dots >> 24) & 15)] | tag;
        out[left + 7] = palette[bank | (dots >>> 28)] | tag;
      }
    }
  }

  private paintTiles8(
    out: Int32Array,
    tag: number,
    mapRow: number,
    columnMask: number,
    scroll: number,
    tiles: number,
    row: number,
  ): void {
    const { halfwords, words } = this;
    for (let left = Line.Left - (scroll & 7), column = scroll >> 3; left < Line.Right; left += 8, column++) {
      const entry = halfwords[mapRow + (column & 31) + (column & columnMask & 32) * 32];
      const at = tiles + (entry & MapEntry.Tile) * 16 + (entry & MapEntry.FlipV ? 7 - row : row) * 2;
      if (at >= Vram.Obj >> 2) continue;
      const flipped = (entry & MapEntry.FlipH) !== 0;
      this.paintFourDots(out, left, flipped ? reverseBytes(words[at + 1]) : words[at], tag);
      this.paintFourDots(out, left + 4, flipped ? reverseBytes(words[at]) : words[at + 1], tag);
    }
  }

  private paintFourDots(out: Int32Array, x: number, dots: number, tag: number): void {
    const { palette } = this;
    if (hasZeroByte(dots)) {
      for (; dots !== 0; dots = (dots >>> 8) | 0, x++) if (dots & 0xff) out[x] = palette[dots & 0xff] | tag;
    } else {
      out[x] = palette[dots & 0xff] | tag;
      out[x + 1] = palette[(dots >> 8) & 0xff] | tag;
      out[x + 2] = palette[(dots >> 16) & 0xff] | tag;
      out[x + 3] = palette[dots >>> 24] | tag;
    }
  }

  private paintAffine(out: Int32Array, tag: number, control: number, x: number, y: number, dx: number, dy: number) {
    const { bytes, palette } = this;
    const tilesLog2 = 4 + (control >> Bgcnt.SizeShift);
    const inside = (8 << (tilesLog2 + 8)) - 1;
    const outside = control & Bgcnt.Wrap ? 0 : ~inside;
    const map = screenBase(control);
    const tiles = charBase(control);
    for (let i = Line.Left; i < Line.Right; i++, x = (x + dx) | 0, y = (y + dy) | 0) {
      if ((x | y) & outside) continue;
      const tile = bytes[map + (((y & inside) >> 11) << tilesLog2) + ((x & inside) >> 11)];
      const dot = bytes[tiles + (tile << 6) + ((y >> 5) & 0x38) + ((x >> 8) & 7)];
      if (dot !== 0) out[i] = palette[dot] | tag;
    }
  }

  private paintBitmap(out: Int32Array, tag: number, mode: number, x: number, y: number, dx: number, dy: number): void {
    const { bytes, halfwords, palette } = this;
    const width = mode === MODE_5 ? MODE_5_WIDTH : Video.Width;
    const height = mode === MODE_5 ? MODE_5_HEIGHT : Video.Height;
    const page = mode !== FIRST_BITMAP_MODE && this.io[Lcd.DISPCNT] & Dispcnt.Page ? Vram.SecondPage : 0;
    if (dx === 1 << 8 && dy === 0 && x >> 8 === 0 && y >= 0 && y >> 8 < height) {
      const start = (y >> 8) * width;
      if (mode === MODE_4) {
        const first = (page + start) >> 2;
        for (let i = 0; i < width >> 2; i++) this.paintFourDots(out, Line.Left + 4 * i, this.words[first + i], tag);
      } else {
        const first = (page >> 1) + start;
        for (let i = 0; i < width; i++) out[Line.Left + i] = halfwords[first + i] | tag;
      }
      return;
    }
    for (let i = Line.Left; i < Line.Right; i++, x = (x + dx) | 0, y = (y + dy) | 0) {
      if (x >>> 8 >= width || y >>> 8 >= height) continue;
      const at = (y >> 8) * width + (x >> 8);
      if (mode !== MODE_4) out[i] = halfwords[(page >> 1) + at] | tag;
      else if (bytes[page + at] !== 0) out[i] = palette[bytes[page + at]] | tag;
    }
  }
}
