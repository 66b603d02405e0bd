import { Video } from '../board';
import type { Kernels } from './kernels/kernels';
import type { Latches } from './latches';
import { Line, placeOf, type Buffers } from './line';
import {
  Affine,
  Bgcnt,
  charBase,
  Dispcnt,
  FIRST_BITMAP_MODE,
  Lcd,
  Mosaic,
  mosaicSize,
  screenBase,
  signed16,
  Vram,
} from './registers';

/** A screen block is 32 x 32 entries. */
const MAP_ROW_BYTES = 64;
const BLOCK_BYTES = 32 * MAP_ROW_BYTES;
const ONE = 1 << 8;
const MODE_4 = 4;
const MODE_5 = 5;
const MODE_5_WIDTH = 160;
const MODE_5_HEIGHT = 128;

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

  private drawText(control: number, scroll: number, y: number): boolean {
    const { kernels } = this;
    const wide = control & Bgcnt.Wide ? 32 : 0;
    let mapRow = screenBase(control) + ((y >> 3) & 31) * MAP_ROW_BYTES;
    if (control & Bgcnt.Tall && y & 256) mapRow += wide ? 2 * BLOCK_BYTES : BLOCK_BYTES;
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
    const page = mode !== FIRST_BITMAP_MODE && io[Lcd.DISPCNT] & Dispcnt.Page ? Vram.SecondPage : 0;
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
