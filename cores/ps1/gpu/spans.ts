import { Blend, blendOf, Depth, depthOf, pageX, pageY, Render, Vram } from './commands';
import { Job, JobFlag } from './jobs';

/** Colours and texture coordinates are interpolated with this many fraction bits. */
export const FRACTION = 12;
export const HALF = 1 << (FRACTION - 1);

/** A row of the dither matrix, each offset plus 4 in a nibble, leftmost lowest. */
const DITHER_ROWS = [0x5140, 0x3726, 0x4051, 0x2637];
const NO_DITHER = 0x4444;
/** From a channel of up to nine bits, plus its dither nibble, to five bits. */
const QUANTIZE = Uint8Array.from({ length: 520 }, (_, value) => Math.max(0, Math.min(31, (value - 4) >> 3)));

/** Red, blue and green with gaps between them, so that one addition serves all three. */
const CHANNELS = 0x03e07c1f;
const CARRIES = 0x04008020;
/** Below this, a loop is faster than the call to `fill`. */
const SHORT_SPAN = 48;
const NEUTRAL_COLOR = 0x808080;

export const to15Bit = (color: number): number =>
  ((color >> 3) & 0x1f) | ((color >> 6) & 0x3e0) | ((color >> 9) & 0x7c00);

function blend(mode: Blend, back: number, front: number): number {
  const b = (back | (back << 16)) & CHANNELS;
  const f = (front | (front << 16)) & CHANNELS;
  let result;
  if (mode === Blend.Average) {
    result = (b + f) >> 1;
  } else if (mode === Blend.Subtract) {
    result = (b | CARRIES) - f;
    const positive = result & CARRIES;
    result &= positive - (positive >> 5);
  } else {
    result = b + (mode === Blend.Add ? f : (f >> 2) & CHANNELS);
    const overflow = result & CARRIES;
    result |= overflow - (overflow >> 5);
  }
  result &= CHANNELS;
  return (result | (result >> 16)) & 0x7fff;
}

export function fillRun(vram: Uint16Array, start: number, end: number, pixel: number): void {
  if (end - start >= SHORT_SPAN) vram.fill(pixel, start, end);
  else for (let at = start; at < end; at++) vram[at] = pixel;
}

/** An attribute of a primitive, in fixed point: its value at pixel (x, y) is `base + x * dx + y * dy`. */
export class Plane {
  base = 0;
  dx = 0;
  dy = 0;

  at(x: number, y: number): number {
    return (this.base + Math.imul(x, this.dx) + Math.imul(y, this.dy)) | 0;
  }

  /** Passes through `value` at (x, y). */
  set(value: number, x: number, y: number, dx: number, dy: number): void {
    this.base = ((value << FRACTION) + HALF - Math.imul(x, dx) - Math.imul(y, dy)) | 0;
    this.dx = dx;
    this.dy = dy;
  }
}

/** Draws horizontal runs of pixels: texture, shading, dither, blending and mask. `begin` sets it up for a job. */
export class Spans {
  readonly red = new Plane();
  readonly green = new Plane();
  readonly blue = new Plane();
  readonly u = new Plane();
  readonly v = new Plane();

  private textured = false;
  /** Whether colour must be worked out for each pixel. */
  private colored = false;
  private dithered = false;
  private blended = false;
  private blendMode = Blend.Average;
  private setMask = 0;
  private checkMask = 0;
  private flatPixel = 0;
  private depth = Depth.Clut4;
  private pageX = 0;
  private pageY = 0;
  private keepU = 0;
  private forceU = 0;
  private keepV = 0;
  private forceV = 0;

  constructor(
    private readonly vram: Uint16Array,
    private readonly clut: Uint16Array,
  ) {}

  /** Starts with the flat colour of `command`; a shaded primitive then sets the planes. */
  begin(jobs: Int32Array, job: number, command: number, dithered: boolean): void {
    const flags = jobs[job + Job.Flags];
    this.textured = (command & Render.Textured) !== 0;
    const raw = this.textured && (command & Render.RawTexture) !== 0;
    const tinted = this.textured && (command & 0xffffff) !== NEUTRAL_COLOR;
    this.colored = !raw && (dithered || tinted || (command & Render.Shaded) !== 0);
    this.dithered = dithered;
    this.blended = (command & Render.SemiTransparent) !== 0;
    this.blendMode = blendOf(flags);
    this.setMask = flags & JobFlag.SetMask;
    this.checkMask = flags & JobFlag.CheckMask ? Vram.MaskBit : 0;
    this.flatPixel = to15Bit(command);
    this.red.set(command & 0xff, 0, 0, 0, 0);
    this.green.set((command >> 8) & 0xff, 0, 0, 0, 0);
    this.blue.set((command >> 16) & 0xff, 0, 0, 0, 0);
    if (!this.textured) return;

    const window = jobs[job + Job.TextureWindow];
    this.depth = depthOf(flags);
    this.pageX = pageX(flags);
    this.pageY = pageY(flags);
    this.keepU = ~(window << 3) & 0xff;
    this.keepV = (~(window >> 2) & 0xf8) | 7;
    this.forceU = (window >> 7) & 0xf8 & ~this.keepU;
    this.forceV = (window >> 12) & 0xf8 & ~this.keepV;
  }

  /** `right` is exclusive. */
  draw(left: number, right: number, y: number): void {
    if (this.textured) this.drawTextured(left, right, y);
    else if (this.colored) this.drawShaded(left, right, y);
    else this.drawFlat((y << Vram.RowShift) + left, (y << Vram.RowShift) + right);
  }

  private drawFlat(start: number, end: number): void {
    const { vram, flatPixel, setMask, checkMask, blended, blendMode } = this;
    if (!blended && !checkMask) return fillRun(vram, start, end, flatPixel | setMask);
    for (let at = start; at < end; at++) {
      const back = vram[at];
      if (!(back & checkMask)) vram[at] = (blended ? blend(blendMode, back, flatPixel) : flatPixel) | setMask;
    }
  }

  private drawShaded(left: number, right: number, y: number): void {
    const { vram, setMask, checkMask, blended, blendMode, red, green, blue } = this;
    const dither = this.dithered ? DITHER_ROWS[y & 3] : NO_DITHER;
    const row = y << Vram.RowShift;
    let r = red.at(left, y);
    let g = green.at(left, y);
    let b = blue.at(left, y);
    for (let at = row + left; at < row + right; at++) {
      const offset = (dither >> ((at & 3) << 2)) & 7;
      const pixel =
        QUANTIZE[((r >> FRACTION) & 0xff) + offset] |
        (QUANTIZE[((g >> FRACTION) & 0xff) + offset] << 5) |
        (QUANTIZE[((b >> FRACTION) & 0xff) + offset] << 10);
      const back = vram[at];
      if (!(back & checkMask)) vram[at] = (blended ? blend(blendMode, back, pixel) : pixel) | setMask;
      r = (r + red.dx) | 0;
      g = (g + green.dx) | 0;
      b = (b + blue.dx) | 0;
    }
  }

  private drawTextured(left: number, right: number, y: number): void {
    const { vram, clut, setMask, checkMask, blendMode, colored, depth, pageX, pageY, keepU, forceU, keepV, forceV } =
      this;
    const blendMask = this.blended ? Vram.MaskBit : 0;
    const dither = this.dithered ? DITHER_ROWS[y & 3] : NO_DITHER;
    const row = y << Vram.RowShift;
    const du = this.u.dx;
    const dv = this.v.dx;
    const dr = this.red.dx;
    const dg = this.green.dx;
    const db = this.blue.dx;
    let u = this.u.at(left, y);
    let v = this.v.at(left, y);
    let r = this.red.at(left, y);
    let g = this.green.at(left, y);
    let b = this.blue.at(left, y);
    for (let at = row + left; at < row + right; at++) {
      const column = ((u >> FRACTION) & keepU) | forceU;
      const line = (pageY | ((v >> FRACTION) & keepV) | forceV) << Vram.RowShift;
      let texel;
      if (depth === Depth.Clut4) {
        texel = clut[(vram[line | (pageX + (column >> 2))] >> ((column & 3) << 2)) & 15];
      } else if (depth === Depth.Clut8) {
        texel = clut[(vram[line | ((pageX + (column >> 1)) & Vram.MaskX)] >> ((column & 1) << 3)) & 0xff];
      } else {
        texel = vram[line | ((pageX + column) & Vram.MaskX)];
      }
      if (texel !== 0 && !(vram[at] & checkMask)) {
        if (colored) {
          const offset = (dither >> ((at & 3) << 2)) & 7;
          texel =
            QUANTIZE[(((texel & 31) * ((r >> FRACTION) & 0xff)) >> 4) + offset] |
            (QUANTIZE[((((texel >> 5) & 31) * ((g >> FRACTION) & 0xff)) >> 4) + offset] << 5) |
            (QUANTIZE[((((texel >> 10) & 31) * ((b >> FRACTION) & 0xff)) >> 4) + offset] << 10) |
            (texel & Vram.MaskBit);
        }
        vram[at] = (texel & blendMask ? blend(blendMode, vram[at], texel) | Vram.MaskBit : texel) | setMask;
      }
      u = (u + du) | 0;
      v = (v + dv) | 0;
      r = (r + dr) | 0;
      g = (g + dg) | 0;
      b = (b + db) | 0;
    }
  }
}
