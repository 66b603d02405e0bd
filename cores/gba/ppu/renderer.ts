import { asHalfwords } from '../../arena';
import { Video } from '../board';
import type { Memory } from '../bus/memory';
import { Backgrounds } from './backgrounds';
import type { Kernels } from './kernels/kernels';
import type { Latches } from './latches';
import { COLOR, Dot, placeOf, Role, SECOND_TARGET, type Buffers } from './line';
import { Bgcnt, coefficient, Effect, effectOf, Layer, Lcd, WINDOW_EFFECTS } from './registers';
import type { Sprites } from './sprites';
import { Windows } from './windows';

export const WHITE = 0x7fff;
const GREEN = 0x03e0;

/** Composes a line from back to front, onto `Buffers.canvas`. */
export class Renderer {
  /** See `Core.onlyLayers`. */
  onlyLayers = 0;
  private readonly io: Uint16Array;
  private readonly palette: Uint16Array;
  readonly backgrounds: Backgrounds;
  private readonly windows: Windows;
  /** The layers that BLDCNT's effect changes on this line. */
  private firstTargets = 0;
  private hasEffects = false;

  constructor(
    memory: Memory,
    private readonly latches: Latches,
    private readonly sprites: Sprites,
    private readonly buffers: Buffers,
    private readonly kernels: Kernels,
  ) {
    this.io = memory.io;
    this.palette = asHalfwords(memory.palette);
    this.backgrounds = new Backgrounds(memory.io, latches, buffers, kernels);
    this.windows = new Windows(memory.io, buffers, kernels);
  }

  drawLine(line: number): void {
    const { io, latches, windows, sprites, kernels } = this;
    const start = line * Video.Width;
    if (latches.forcedBlank) {
      this.buffers.canvas.fill(this.onlyLayers === 0 ? WHITE : 0, start, start + Video.Width);
      return;
    }
    const enabled = latches.shownLayers;
    windows.prepare(latches.windowsOpen, sprites, (enabled & Layer.Obj) !== 0);
    const drawn = this.onlyLayers === 0 ? Layer.All : this.onlyLayers;
    const layers = enabled & windows.somewhere & drawn;
    const applies = windows.somewhere & WINDOW_EFFECTS && this.effectChangesColors();
    this.firstTargets = applies ? io[Lcd.BLDCNT] & (layers | Layer.Backdrop) & drawn : 0;
    this.hasEffects = this.firstTargets !== 0 || (sprites.flags & Dot.SemiTransparent) !== 0;

    this.addBackdrop();
    const spritePriorities = layers & Layer.Obj ? sprites.priorities : 0;
    if (spritePriorities !== 0) kernels.colorizeSprites(placeOf(sprites.start), placeOf(sprites.end));
    for (let priority = 3; priority >= 0; priority--) {
      for (let bg = 3; bg >= 0; bg--) {
        if (layers & (1 << bg) && (io[Lcd.BG0CNT + bg] & Bgcnt.Priority) === priority) this.addBackground(bg, line);
      }
      if (spritePriorities & (1 << priority)) this.addSprites(priority);
    }
    if (this.hasEffects) this.outputWithEffects(2 * start);
    else kernels.output(2 * start);
    if (io[Lcd.GREENSWAP] & 1) this.swapGreen(start);
  }

  /** Games often leave an effect on with coefficients that do nothing. */
  private effectChangesColors(): boolean {
    const { io } = this;
    const effect = effectOf(io[Lcd.BLDCNT]);
    if (effect !== Effect.Alpha) return effect !== Effect.None && coefficient(io[Lcd.BLDY]) !== 0;
    return coefficient(io[Lcd.BLDALPHA]) !== 16 || coefficient(io[Lcd.BLDALPHA] >> 8) !== 0;
  }

  private roleOf(layer: Layer): number {
    return this.firstTargets & layer ? Role.FirstTarget : 0;
  }

  private secondTarget(layer: Layer): number {
    return (this.io[Lcd.BLDCNT] >> 8) & layer ? SECOND_TARGET : 0;
  }

  private isSimple(layer: Layer): boolean {
    return !this.hasEffects && (this.windows.everywhere & layer) !== 0;
  }

  private addBackdrop(): void {
    const { kernels, buffers } = this;
    const backdrop = (this.palette[0] & COLOR) | this.secondTarget(Layer.Backdrop);
    kernels.fill(buffers.top.byteOffset, this.onlyLayers === 0 ? backdrop : 0);
    if (!this.hasEffects) return;
    kernels.fill(buffers.under.byteOffset, 0);
    kernels.fill(buffers.roles.byteOffset, this.roleOf(Layer.Backdrop));
  }

  private addBackground(bg: number, line: number): void {
    if (!this.backgrounds.draw(bg, line)) return;
    const layer = 1 << bg;
    const merge = this.isSimple(layer) ? this.kernels.merge : this.kernels.mergeInFull;
    merge(placeOf(0), placeOf(Video.Width), layer, this.roleOf(layer), this.secondTarget(layer), 0);
  }

  private addSprites(priority: number): void {
    const { start, end } = this.sprites;
    const layer = Layer.Obj;
    const merge = this.isSimple(layer) ? this.kernels.mergeSprites : this.kernels.mergeSpritesInFull;
    merge(
      placeOf(start),
      placeOf(end),
      layer,
      this.roleOf(layer),
      this.secondTarget(layer),
      priority << Dot.PriorityShift,
    );
  }

  private outputWithEffects(row: number): void {
    const { io } = this;
    const effect = effectOf(io[Lcd.BLDCNT]);
    const blending = effect === Effect.Alpha ? Role.FirstTarget : 0;
    const eva = coefficient(io[Lcd.BLDALPHA]);
    const evb = coefficient(io[Lcd.BLDALPHA] >> 8);
    const evy = coefficient(io[Lcd.BLDY]);
    // Brightening adds EVY sixteenths of white. Darkening rounds down what it takes away, and so rounds up what is left.
    const fadeBias = effect === Effect.Brighten ? 31 * evy : 15;
    this.kernels.outputWithEffects(row, blending, eva, evb, blending ^ Role.FirstTarget, 16 - evy, fadeBias);
  }

  private swapGreen(start: number): void {
    const { canvas } = this.buffers;
    for (let at = start; at < start + Video.Width; at += 2) {
      const difference = (canvas[at] ^ canvas[at + 1]) & GREEN;
      canvas[at] ^= difference;
      canvas[at + 1] ^= difference;
    }
  }
}
