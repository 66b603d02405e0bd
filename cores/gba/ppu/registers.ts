import { Video } from '../board';

/** The display registers, as indices into `Memory.io`. */
export const enum Lcd {
  DISPCNT = 0x00 >> 1,
  GREENSWAP = 0x02 >> 1,
  BG0CNT = 0x08 >> 1,
  BG1CNT = 0x0a >> 1,
  BG2CNT = 0x0c >> 1,
  BG3CNT = 0x0e >> 1,
  BG0HOFS = 0x10 >> 1,
  BG0VOFS = 0x12 >> 1,
  BG2PA = 0x20 >> 1,
  BG3PA = 0x30 >> 1,
  WIN0H = 0x40 >> 1,
  WIN0V = 0x44 >> 1,
  WININ = 0x48 >> 1,
  WINOUT = 0x4a >> 1,
  MOSAIC = 0x4c >> 1,
  BLDCNT = 0x50 >> 1,
  BLDALPHA = 0x52 >> 1,
  BLDY = 0x54 >> 1,
}

/** An affine background's registers, counted from its PA. */
export const enum Affine {
  PA,
  PB,
  PC,
  PD,
  X = 4,
  Y = 6,
  Count = 8,
}

export const enum Dispcnt {
  Mode = 7,
  CgbMode = 1 << 3,
  Page = 1 << 4,
  HBlankFree = 1 << 5,
  Obj1d = 1 << 6,
  ForcedBlank = 1 << 7,
  /** From here on, one bit for each `Layer` but the backdrop. */
  LayerShift = 8,
  Obj = 1 << 12,
  Win0 = 1 << 13,
  Win1 = 1 << 14,
  ObjWin = 1 << 15,
}

export const FIRST_BITMAP_MODE = 3;
export const MODE_4 = 4;
export const MODE_5 = 5;
export const MODE_5_WIDTH = 160;
export const MODE_5_HEIGHT = 128;

export const enum Bgcnt {
  Priority = 3,
  Mosaic = 1 << 6,
  Colors256 = 1 << 7,
  Wrap = 1 << 13,
  SizeShift = 14,
  /** In text modes. */
  Wide = 1 << 14,
  Tall = 1 << 15,
}

/** Byte offsets in VRAM. */
export const charBase = (bgcnt: number): number => ((bgcnt >> 2) & 3) * 0x4000;
export const screenBase = (bgcnt: number): number => ((bgcnt >> 8) & 31) * 0x800;

export const enum Vram {
  /** Where sprite tiles begin, and backgrounds end, in the tile modes. */
  Obj = 0x10000,
  ObjInBitmapModes = 0x14000,
  SecondPage = 0xa000,
  /** A screen block is 32 x 32 entries. */
  MapRow = 64,
  ScreenBlock = 32 * MapRow,
}

export const spriteTilesOf = (io: Uint16Array): number =>
  (io[Lcd.DISPCNT] & Dispcnt.Mode) >= FIRST_BITMAP_MODE ? Vram.ObjInBitmapModes : Vram.Obj;

/** The map entries of a text background for its line `y`; a wide one has more in the next screen block. */
export function mapRowOf(bgcnt: number, y: number): number {
  const below = bgcnt & Bgcnt.Tall && y & 256 ? (bgcnt & Bgcnt.Wide ? 2 : 1) * Vram.ScreenBlock : 0;
  return screenBase(bgcnt) + below + ((y >> 3) & 31) * Vram.MapRow;
}

export const bitmapPage = (io: Uint16Array): number =>
  (io[Lcd.DISPCNT] & Dispcnt.Mode) !== FIRST_BITMAP_MODE && io[Lcd.DISPCNT] & Dispcnt.Page ? Vram.SecondPage : 0;
export const bitmapRowBytes = (mode: number): number =>
  mode === MODE_5 ? 2 * MODE_5_WIDTH : mode === MODE_4 ? Video.Width : 2 * Video.Width;
export const bitmapBytes = (mode: number): number =>
  bitmapRowBytes(mode) * (mode === MODE_5 ? MODE_5_HEIGHT : Video.Height);

/** As bits in BLDCNT's targets and in the windows' controls. */
export const enum Layer {
  Bg0 = 1 << 0,
  Bg1 = 1 << 1,
  Bg2 = 1 << 2,
  Bg3 = 1 << 3,
  Obj = 1 << 4,
  Backdrop = 1 << 5,
  All = 0x3f,
}

/** In a window's control, the backdrop's bit allows colour effects. */
export const WINDOW_EFFECTS = Layer.Backdrop;

export const enum Effect {
  None,
  Alpha,
  Brighten,
  Darken,
}

export const effectOf = (bldcnt: number): Effect => (bldcnt >> 6) & 3;

/** A five-bit field of BLDALPHA or BLDY, in sixteenths. */
export const coefficient = (field: number): number => Math.min(field & 31, 16);

/** Where each size, less one, lies in MOSAIC. */
export const enum Mosaic {
  BgH = 0,
  BgV = 4,
  ObjH = 8,
  ObjV = 12,
}

export const mosaicSize = (mosaic: number, field: Mosaic): number => ((mosaic >> field) & 15) + 1;

/** A vertical mosaic counts lines in four bits, and starts again when it meets the size. */
export const nextMosaicRow = (row: number, size: number): number => (row + 1 === size ? 0 : (row + 1) & 15);

export const signed16 = (value: number): number => (value << 16) >> 16;
