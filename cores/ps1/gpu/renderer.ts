import { asHalfwords, asWords, type Arena } from '../../arena';
import type { Picture } from '../../core';
import { notState } from '../../state';
import { Brush, to15Bit } from './brush';
import { clutX, clutY, fillWidth, fillX, positionX, positionY, transferHeight, transferWidth, Vram } from './commands';
import { Job, JobFlag, JobKind, Shown, skipsRow } from './jobs';
import { CacheLine } from './pixel-code';
import { drawLine, drawPolygon, drawRectangle } from './shapes';

/** For shorter rows a loop is faster than the call that copies a block. */
const MIN_BLOCK_COPY = 32;

const rowStart = (y: number): number => (y & Vram.MaskY) << Vram.RowShift;
/** Every transfer wraps around the edges of VRAM. */
export const pixelIndex = (x: number, y: number): number => rowStart(y) | (x & Vram.MaskX);

function clearMaskBits(pairs: Int32Array): void {
  for (let at = 0; at < pairs.length; at++) pairs[at] &= ~(Vram.MaskBit | (Vram.MaskBit << 16));
}

interface Band {
  readonly top: number;
  /** `JobFlag.SkipRows`, for rows of the picture. */
  readonly flags: number;
  readonly picture: Picture;
}
const NO_BANDS: readonly Band[] = notState([]);

function pasteBand({ width, pixels }: Picture, { top, flags, picture }: Band): void {
  for (let y = 0; y < picture.height; y++) {
    if (!skipsRow(flags, y)) pixels.set(picture.pixels.subarray(y * width, (y + 1) * width), (top + y) * width);
  }
}

/** Carries out jobs on VRAM. */
export class Renderer {
  readonly vram: Uint16Array;
  /** The last capture. It is replaced and never changed, so states can share it. */
  picture: Picture | undefined = undefined;
  /** Those of the frame to come, likewise. */
  private bands = NO_BANDS;
  /** For `TextureCache`. */
  readonly cacheTags: Int32Array;
  readonly cacheTexels: Uint16Array;
  readonly staleTexels: Int32Array;
  /** The GPU's own copy of a palette, which outlives changes to VRAM. */
  readonly clut: Uint16Array;
  private readonly brush: Brush;
  private readonly row = notState(new Uint16Array(Vram.Width));

  constructor(arena: Arena) {
    this.vram = asHalfwords(arena.state(Vram.Width * Vram.Height * 2));
    this.clut = asHalfwords(arena.state(256 * 2));
    this.cacheTags = asWords(arena.state(4 * CacheLine.Count)).fill(CacheLine.Empty);
    this.cacheTexels = asHalfwords(arena.state(CacheLine.Bytes * CacheLine.Count));
    this.staleTexels = asWords(arena.shared(4));
    this.brush = notState(
      new Brush(arena, {
        vram: this.vram.byteOffset,
        clut: this.clut.byteOffset,
        cacheTags: this.cacheTags.byteOffset,
        cacheTexels: this.cacheTexels.byteOffset,
        staleTexels: this.staleTexels.byteOffset,
      }),
    );
  }

  runAll(jobs: Int32Array, end: number): void {
    'use javascript';
    for (let job = 0; job < end; job += jobs[job + Job.Length]) this.run(jobs, job);
  }

  private run(jobs: Int32Array, job: number): void {
    const words = job + Job.Words;
    const flags = jobs[job + Job.Flags];
    switch (jobs[job + Job.Kind]) {
      case JobKind.Polygon:
        return drawPolygon(this.brush, jobs, job);
      case JobKind.Line:
        return drawLine(this.brush, jobs, job);
      case JobKind.Rectangle:
        return drawRectangle(this.brush, jobs, job);
      case JobKind.Fill:
        return this.fill(to15Bit(jobs[words]), jobs[words + 1], jobs[words + 2], flags);
      case JobKind.Copy:
        return this.copy(jobs[words + 1], jobs[words + 2], jobs[words + 3], flags);
      case JobKind.Upload:
        return this.upload(jobs, words, job + jobs[job + Job.Length], flags);
      case JobKind.LoadClut:
        return this.loadClut(jobs[words], jobs[words + 1]);
      case JobKind.Band: {
        const top = jobs[words + Shown.KeptRows];
        const band = { top, flags, picture: this.capture(jobs, words) };
        this.bands = notState(top === 0 ? [band] : [...this.bands, band]);
        break;
      }
      case JobKind.Capture:
        this.picture = notState(this.capture(jobs, words));
        if (jobs[words + Shown.KeptRows] > 0) for (const band of this.bands) pasteBand(this.picture, band);
        this.bands = NO_BANDS;
    }
  }

  private fill(pixel: number, position: number, size: number, flags: number): void {
    const left = fillX(position);
    const right = left + fillWidth(size);
    for (let y = positionY(position), end = y + positionY(size); y < end; y++) {
      if (skipsRow(flags, y)) continue;
      const row = rowStart(y);
      this.vram.fill(pixel, row + left, row + Math.min(right, Vram.Width));
      if (right > Vram.Width) this.vram.fill(pixel, row, row + right - Vram.Width);
    }
  }

  /** Row by row from the top, each read before it is written. */
  private copy(from: number, to: number, size: number, flags: number): void {
    const { vram, row } = this;
    const width = transferWidth(size);
    const fromX = positionX(from);
    const toX = positionX(to);
    const plain = !(flags & JobFlag.Masks) && Math.max(fromX, toX) + width <= Vram.Width;
    for (let y = 0; y < transferHeight(size); y++) {
      const source = rowStart(positionY(from) + y);
      const target = rowStart(positionY(to) + y);
      if (plain) {
        vram.copyWithin(target + toX, source + fromX, source + fromX + width);
        continue;
      }
      for (let x = 0; x < width; x++) row[x] = vram[source | ((fromX + x) & Vram.MaskX)];
      for (let x = 0; x < width; x++) this.put(target | ((toX + x) & Vram.MaskX), row[x], flags);
    }
  }

  private upload(jobs: Int32Array, words: number, end: number, flags: number): void {
    const left = positionX(jobs[words]);
    const top = positionY(jobs[words]);
    const width = transferWidth(jobs[words + 1]);
    const first = jobs[words + 2];
    const data = words + 3;
    const count = Math.min((end - data) * 2, width * transferHeight(jobs[words + 1]) - first);
    const pixels = new Uint16Array(jobs.buffer, jobs.byteOffset + 4 * data, count);
    const plain = !(flags & JobFlag.Masks) && left + width <= Vram.Width && width >= MIN_BLOCK_COPY;
    for (let at = 0, x = first % width, y = top + ((first / width) | 0); at < count; x = 0, y++) {
      const length = Math.min(width - x, count - at);
      if (plain) this.vram.set(pixels.subarray(at, at + length), pixelIndex(left + x, y));
      else for (let i = 0; i < length; i++) this.put(pixelIndex(left + x + i, y), pixels[at + i], flags);
      at += length;
    }
  }

  private put(at: number, pixel: number, flags: number): void {
    if (!(flags & JobFlag.CheckMask && this.vram[at] & Vram.MaskBit)) this.vram[at] = pixel | (flags & JobFlag.SetMask);
  }

  private loadClut(attribute: number, colors: number): void {
    for (let i = 0; i < colors; i++) this.clut[i] = this.vram[pixelIndex(clutX(attribute) + i, clutY(attribute))];
  }

  private capture(jobs: Int32Array, words: number): Picture {
    const [x, y, width, height, is24Bit, isOn] = jobs.subarray(words, words + Shown.Count);
    if (!isOn) return blackPicture(width, height, is24Bit !== 0);
    return is24Bit ? this.read24Bit(x, y, width, height) : this.read15Bit(x, y, width, height);
  }

  /** `width` is even. */
  read15Bit(left: number, top: number, width: number, height: number): Picture {
    const { vram } = this;
    const pixels = new Uint16Array(width * height);
    const beforeEdge = Math.min(width, Vram.Width - left);
    for (let y = 0; y < height; y++) {
      const row = rowStart(top + y);
      pixels.set(vram.subarray(row + left, row + left + beforeEdge), y * width);
      if (beforeEdge < width) pixels.set(vram.subarray(row, row + width - beforeEdge), y * width + beforeEdge);
    }
    clearMaskBits(new Int32Array(pixels.buffer));
    return { width, height, depth: 15, pixels };
  }

  /** Two pixels lie in three halfwords; `width` is even. */
  private read24Bit(left: number, top: number, width: number, height: number): Picture {
    const { vram } = this;
    const pixels = new Uint32Array(width * height);
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = left; x < left + width * 1.5; x += 3) {
        const middle = vram[pixelIndex(x + 1, top + y)];
        pixels[at++] = vram[pixelIndex(x, top + y)] | ((middle & 0xff) << 16);
        pixels[at++] = (middle >> 8) | (vram[pixelIndex(x + 2, top + y)] << 8);
      }
    }
    return { width, height, depth: 24, pixels };
  }
}

export function blackPicture(width: number, height: number, is24Bit: boolean): Picture {
  if (is24Bit) return { width, height, depth: 24, pixels: new Uint32Array(width * height) };
  return { width, height, depth: 15, pixels: new Uint16Array(width * height) };
}
