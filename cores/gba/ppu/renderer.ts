import { asHalfwords } from '../../arena';
import { Video } from '../board';
import type { Memory } from '../memory';
import { Backgrounds } from './backgrounds';
import { blend, brighten, coefficient, darken, withGreenOf } from './colors';
import type { Latches } from './latches';
import { Line, Pixel } from './line';
import { Bgcnt, Dispcnt, Effect, effectOf, Layer, Lcd, Mosaic, mosaicSize, WINDOW_EFFECTS } from './registers';
import { Dot, type Sprites } from './sprites';
import { Windows } from './windows';

export const WHITE = 0x7fff;
const OBJ_PALETTE = 256;
const TILED = Layer.Bg0 | Layer.Bg1 | Layer.Bg2;
/** The backgrounds that each mode has. */
const BACKGROUNDS = [TILED | Layer.Bg3, TILED, Layer.Bg2 | Layer.Bg3, Layer.Bg2, Layer.Bg2, Layer.Bg2, 0, 0];

/**
 * Composes a line from back to front. Most layers are painted straight over the line; one that is windowed, mosaic
 * or may blend with what lies under it is painted apart and merged.
 */
export class Renderer {
  private readonly io: Uint16Array;
  private readonly palette: Uint16Array;
  private readonly backgrounds: Backgrounds;
  private readonly windows: Windows;
  private readonly top = new Int32Array(Line.Size);
  /** What each merged pixel of `top` covered. */
  private readonly under = new Int32Array(Line.Size);
  private readonly apart = new Int32Array(Line.Size);

  constructor(
    memory: Memory,
    private readonly latches: Latches,
    private readonly sprites: Sprites,
  ) {
    this.io = memory.io;
    this.palette = asHalfwords(memory.palette);
    this.backgrounds = new Backgrounds(memory, latches);
    this.windows = new Windows(memory.io);
  }

  /** Puts the pixels from `left` up to `right` into `frame`. */
  drawLine(frame: Uint16Array, line: number, left: number, right: number): void {
    const { io, latches, windows, sprites, top } = this;
    const start = line * Video.Width;
    if (latches.forcedBlank) {
      frame.fill(WHITE, start + left, start + right);
      return;
    }
    const enabled = latches.layers & (BACKGROUNDS[io[Lcd.DISPCNT] & Dispcnt.Mode] | Layer.Obj);
    windows.prepare(latches.windowsOpen, sprites, (enabled & Layer.Obj) !== 0);
    if (left === 0) sprites.applyMosaic();
    const layers = enabled & windows.somewhere;
    const bldcnt = windows.somewhere & WINDOW_EFFECTS ? io[Lcd.BLDCNT] : 0;
    const affected = this.changesColors(bldcnt) ? bldcnt & (layers | Layer.Backdrop) : 0;
    const blending = effectOf(bldcnt) === Effect.Alpha ? affected : 0;

    top.fill(this.palette[0] | (Layer.Backdrop << Pixel.LayerShift));
    if (blending & Layer.Backdrop) this.under.fill(0);
    for (let priority = 3; priority >= 0; priority--) {
      for (let bg = 3; bg >= 0; bg--) {
        if (layers & (1 << bg) && (io[Lcd.BG0CNT + bg] & Bgcnt.Priority) === priority) {
          this.addBackground(bg, line, blending);
        }
      }
      if (layers & Layer.Obj && sprites.ends[priority] !== 0) this.addSprites(priority);
    }

    if (affected !== 0 || sprites.flags & Dot.SemiTransparent)
      this.outputWithEffects(frame, start, left, right, affected);
    else for (let x = left; x < right; x++) frame[start + x] = top[Line.Left + x] & Pixel.Color;
    if (io[Lcd.GREENSWAP] & 1) swapGreen(frame, start + (left & ~1), start + (right & ~1));
  }

  /** Games often leave an effect on with coefficients that do nothing. */
  private changesColors(bldcnt: number): boolean {
    const effect = effectOf(bldcnt);
    if (effect !== Effect.Alpha) return effect !== Effect.None && coefficient(this.io[Lcd.BLDY]) !== 0;
    const alpha = this.io[Lcd.BLDALPHA];
    return ((bldcnt >> 8) & Layer.All) !== 0 && (coefficient(alpha) !== 16 || coefficient(alpha >> 8) !== 0);
  }

  private addBackground(bg: number, line: number, blending: number): void {
    const { io, top, under, apart, windows } = this;
    const layer = 1 << bg;
    const blockWidth = io[Lcd.BG0CNT + bg] & Bgcnt.Mosaic ? mosaicSize(io[Lcd.MOSAIC], Mosaic.BgH) : 1;
    const windowed = (windows.everywhere & layer) === 0;
    if (blockWidth === 1 && !windowed && !(blending & layer)) return this.backgrounds.paint(top, bg, line);

    apart.fill(0);
    this.backgrounds.paint(apart, bg, line);
    if (blockWidth > 1)
      for (let x = 0; x < Video.Width; x++) apart[Line.Left + x] = apart[Line.Left + x - (x % blockWidth)];
    const { controls } = windows;
    for (let i = Line.Left; i < Line.Right; i++) {
      const pixel = apart[i];
      if (pixel === 0 || (windowed && !(controls[i] & layer))) continue;
      under[i] = top[i];
      top[i] = pixel;
    }
  }

  private addSprites(priority: number): void {
    const { top, under, palette } = this;
    const { dots, starts, ends } = this.sprites;
    const { controls, everywhere } = this.windows;
    const windowed = (everywhere & Layer.Obj) === 0;
    for (let x = starts[priority], end = ends[priority]; x < end; x++) {
      const dot = dots[x];
      if (!(dot & Dot.Index) || (dot & Dot.Priority) !== priority << Dot.PriorityShift) continue;
      const i = Line.Left + x;
      if (windowed && !(controls[i] & Layer.Obj)) continue;
      const tag = (Layer.Obj << Pixel.LayerShift) | (dot & Dot.SemiTransparent ? Pixel.SemiTransparent : 0);
      under[i] = top[i];
      top[i] = palette[OBJ_PALETTE + (dot & Dot.Index)] | tag;
    }
  }

  /** `affected` is the layers to which BLDCNT's effect applies. */
  private outputWithEffects(frame: Uint16Array, start: number, left: number, right: number, affected: number): void {
    const { io, top, under } = this;
    const { controls, everywhere, somewhere } = this.windows;
    const effect = effectOf(io[Lcd.BLDCNT]);
    const first = affected << Pixel.LayerShift;
    const second = ((io[Lcd.BLDCNT] >> 8) & Layer.All) << Pixel.LayerShift;
    const blends = Pixel.SemiTransparent | (effect === Effect.Alpha ? first : 0);
    const fades = effect === Effect.Alpha ? 0 : first;
    const eva = coefficient(io[Lcd.BLDALPHA]);
    const evb = coefficient(io[Lcd.BLDALPHA] >> 8);
    const evy = coefficient(io[Lcd.BLDY]);
    const windowed = ((everywhere ^ somewhere) & WINDOW_EFFECTS) !== 0;
    for (let i = Line.Left + left, at = start + left; i < Line.Left + right; i++, at++) {
      const pixel = top[i];
      let color = pixel & Pixel.Color;
      // A semi-transparent sprite blends even where the window allows no effect.
      const inWindow = !windowed || (controls[i] & WINDOW_EFFECTS) !== 0;
      if (pixel & (inWindow ? blends : Pixel.SemiTransparent) && under[i] & second) {
        color = blend(color, under[i], eva, evb);
      } else if (pixel & fades && inWindow) {
        color = effect === Effect.Brighten ? brighten(color, evy) : darken(color, evy);
      }
      frame[at] = color;
    }
  }
}

function swapGreen(frame: Uint16Array, start: number, end: number): void {
  for (let at = start; at < end; at += 2) {
    const left = frame[at];
    frame[at] = withGreenOf(left, frame[at + 1]);
    frame[at + 1] = withGreenOf(frame[at + 1], left);
  }
}
