import { Video } from '../board';
import type { Kernels } from './kernels/kernels';
import type { Latches } from './latches';
import { Line, placeOf, type Buffers } from './line';
import {
  Affine,
  Bgcnt,
  bitmapBytes,
  bitmapPage,
  bitmapRowBytes,
  charBase,
  Dispcnt,
  FIRST_BITMAP_MODE,
  Lcd,
  mapRowOf,
  MODE_4,
  MODE_5,
  MODE_5_HEIGHT,
  MODE_5_WIDTH,
  Mosaic,
  mosaicSize,
  screenBase,
  signed16,
  Vram,
} from './registers';

const ONE = 1 << 8;

const overlaps = (start: number, length: number, other: number, otherLength: number): boolean =>
  start < other + otherLength && other < start + length;

/** In a bitmap mode: whether some of these bytes of VRAM belong to the page that is shown. */
export const isOnPage = (io: Uint16Array, start: number, length: number): boolean =>
  overlaps(start, length, bitmapPage(io), bitmapBytes(io[Lcd.DISPCNT] & Dispcnt.Mode));

/** Draws one line of a background into `Buffers.layer`. */
export class Backgrounds {
  constructor(
    private readonly io: Uint16Array,
    private readonly latches: Latches,
    private readonly buffers: Buffers,
    private readonly kernels: Kernels,
  ) {}

  /** False if there is nothing to show. */
  draw(bg: number, line: number): boolean {
    const { io } = this;
    const control = io[Lcd.BG0CNT + bg];
    const mosaic = (control & Bgcnt.Mosaic) !== 0;
    const linesBack = mosaic ? this.latches.mosaicRow : 0;
    if (bg >= 2 && io[Lcd.DISPCNT] & Dispcnt.Mode) this.drawTransformed(bg, control, linesBack);
    else if (!this.drawText(control, io[Lcd.BG0HOFS + 2 * bg], line - linesBack + io[Lcd.BG0VOFS + 2 * bg]))
      return false;
    if (mosaic) this.widen(mosaicSize(io[Lcd.MOSAIC], Mosaic.BgH));
    return true;
  }

  /** False if the line is sure not to be made from these bytes of VRAM. */
  mayRead(bg: number, line: number, start: number, length: number): boolean {
    const { io } = this;
    const control = io[Lcd.BG0CNT + bg];
    const mode = io[Lcd.DISPCNT] & Dispcnt.Mode;
    if (mode >= FIRST_BITMAP_MODE) {
      if (control & Bgcnt.Mosaic || io[Lcd.BG2PA + Affine.PC] !== 0) return isOnPage(io, start, length);
      const row = bitmapPage(io) + (this.latches.points[0].position[1] >> 8) * bitmapRowBytes(mode);
      return overlaps(start, length, row, bitmapRowBytes(mode));
    }
    if (start >= Vram.Obj) return false;
    if (control & Bgcnt.Mosaic || (mode > 0 && bg >= 2) || length > 4) return true;
    const y = line + io[Lcd.BG0VOFS + 2 * bg];
    const tileRow = (start >> (control & Bgcnt.Colors256 ? 3 : 2)) & 7;
    const isInTile = start >= charBase(control) && (tileRow === (y & 7) || tileRow === (~y & 7));
    const fromRow = start - mapRowOf(control, y);
    return isInTile || (fromRow & ~(control & Bgcnt.Wide ? Vram.ScreenBlock : 0)) >>> 0 < Vram.MapRow;
  }

  private drawText(control: number, scroll: number, y: number): boolean {
    const { kernels } = this;
    const wide = control & Bgcnt.Wide ? 32 : 0;
    const mapRow = mapRowOf(control, y);
    if (!(control & Bgcnt.Colors256)) return kernels.text16(mapRow, wide, scroll, charBase(control), y & 7) !== 0;
    if (!kernels.text256(mapRow, wide, scroll, charBase(control), y & 7)) return false;
    this.colorize();
    return true;
  }

  private drawTransformed(bg: number, control: number, linesBack: number): void {
    const { io } = this;
    const { registers, position } = this.latches.points[bg - 2];
    const x = (position[0] - Math.imul(linesBack, signed16(io[registers + Affine.PB]))) | 0;
    const y = (position[1] - Math.imul(linesBack, signed16(io[registers + Affine.PD]))) | 0;
    const dx = signed16(io[registers + Affine.PA]);
    const dy = signed16(io[registers + Affine.PC]);
    if ((io[Lcd.DISPCNT] & Dispcnt.Mode) >= FIRST_BITMAP_MODE) return this.drawBitmap(x, y, dx, dy);
    const order = 4 + (control >> Bgcnt.SizeShift);
    const outside = control & Bgcnt.Wrap ? 0 : (-8 * ONE) << order;
    this.kernels.affine(x, y, dx, dy, screenBase(control), charBase(control), order, outside);
    this.colorize();
  }

  private drawBitmap(x: number, y: number, dx: number, dy: number): void {
    const { io, kernels } = this;
    const mode = io[Lcd.DISPCNT] & Dispcnt.Mode;
    const width = mode === MODE_5 ? MODE_5_WIDTH : Video.Width;
    const height = mode === MODE_5 ? MODE_5_HEIGHT : Video.Height;
    const page = bitmapPage(io);
    const wholeRow = mode !== MODE_5 && dx === ONE && dy === 0 && x >> 8 === 0 && y >>> 8 < height;
    if (mode === MODE_4) {
      if (wholeRow) kernels.bitmapRow256(page + (y >> 8) * width);
      else kernels.bitmap256(x, y, dx, dy, page, width, height);
      this.colorize();
    } else if (wholeRow) kernels.bitmapRow(2 * (y >> 8) * width);
    else kernels.bitmap(x, y, dx, dy, page, width, height);
  }

  private colorize(): void {
    this.kernels.colorize(placeOf(0), placeOf(Video.Width));
  }

  private widen(size: number): void {
    const { layer } = this.buffers;
    for (let left = Line.Left; size > 1 && left < Line.Right; left += size) {
      for (let i = left + 1; i < left + size && i < Line.Right; i++) layer[i] = layer[left];
    }
  }
}
