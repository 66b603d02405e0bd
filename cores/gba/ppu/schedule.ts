/** When the picture processor does what, from the measurements in fleroviux's nba-emu/hw-docs. */
import { Video } from '../board';
import { Bgcnt, Dispcnt, Effect, effectOf, FIRST_BITMAP_MODE, Layer, Lcd } from './registers';

/** Cycles into a line. */
export const enum Cycle {
  /** Text backgrounds begin four cycles sooner for each pixel that they are scrolled into a tile. */
  Backgrounds = 31,
  /** For the next line. DISPCNT is sampled then too. */
  Sprites = 40,
  /** One leaves every four cycles. */
  Pixels = 46,
  HBlank = 1006,
}

/** With "H-blank free", sprites have the time of the visible dots alone (GBATEK; alyosha's `Sprite_Last_VRAM_Access_Free`). */
export const SHORT_SPRITE_CYCLES = 4 * Video.Width;

/** All its reads of backgrounds and palette repeat after this many cycles. A pattern has a bit for each. */
export const PERIOD = 32;
export const ALWAYS = -1;

const enum Pattern {
  /** Of BG0: a map entry, and two or four halfwords of its tile. Each other background is a cycle later. */
  Text16 = 0x00100011,
  Text256 = 0x10101011,
  /** Of BG3: a map entry and a pixel. BG2 is two cycles later. */
  Affine = 0x33333333,
  Bitmap = 0x88888888 | 0,
  /** The colour of the top layer; that of the one under it comes two cycles later. */
  Palette = 0x11111111,
}

export const rotateLeft = (pattern: number, by: number): number => (pattern << by) | (pattern >>> -by);

/** The cycles from `dot` to the first that `pattern` leaves free, or `PERIOD` if none is. */
export function busyFor(pattern: number, dot: number): number {
  const free = ~rotateLeft(pattern, 0 - dot);
  return free === 0 ? PERIOD : 31 - Math.clz32(free & -free);
}

/** The cycle after `accesses` in a row from `dot` on, each of which takes one that `pattern` leaves free. */
export function after(pattern: number, dot: number, accesses: number): number {
  if (pattern === 0) return dot + accesses;
  let end = dot;
  for (let left = accesses; left > 0; left--) end += busyFor(pattern, end) + 1;
  return end;
}

/** `pattern` from cycle `start` on, within the period that has cycle `dot`. */
function from(start: number, pattern: number, dot: number): number {
  const before = start - (dot & -PERIOD);
  return before >= PERIOD ? 0 : rotateLeft(pattern, start) & (-1 << Math.max(before, 0));
}

/** The cycles in which backgrounds are read, in the period that has cycle `dot` of a line. `layers` are those on. */
export function backgroundReads(io: Uint16Array, layers: number, dot: number): number {
  const mode = io[Lcd.DISPCNT] & Dispcnt.Mode;
  let reads = 0;
  for (let bg = 0; bg < 4; bg++) {
    if (!(layers & (1 << bg))) continue;
    if (mode >= FIRST_BITMAP_MODE) reads |= from(Cycle.Backgrounds, Pattern.Bitmap, dot);
    else if (mode > 0 && bg >= 2) reads |= from(Cycle.Backgrounds, Pattern.Affine << (bg === 2 ? 2 : 0), dot);
    else {
      const start = Cycle.Backgrounds + bg - 4 * (io[Lcd.BG0HOFS + 2 * bg] & 7);
      reads |= from(start, io[Lcd.BG0CNT + bg] & Bgcnt.Colors256 ? Pattern.Text256 : Pattern.Text16, dot);
    }
  }
  return reads;
}

/**
 * The same for the palette. Hardware decides pixel by pixel; here a picture of mode 3 is taken to cover the whole
 * line, and blending to apply to all of it.
 */
export function paletteReads(io: Uint16Array, layers: number, dot: number): number {
  const bldcnt = io[Lcd.BLDCNT];
  const shown = layers | Layer.Backdrop;
  const isDirect = (io[Lcd.DISPCNT] & Dispcnt.Mode) === FIRST_BITMAP_MODE && (layers & Layer.Bg2) !== 0;
  const blends = effectOf(bldcnt) === Effect.Alpha && (bldcnt & layers) !== 0 && ((bldcnt >> 8) & shown) !== 0;
  return isDirect ? 0 : from(Cycle.Pixels, blends ? Pattern.Palette | (Pattern.Palette << 2) : Pattern.Palette, dot);
}
