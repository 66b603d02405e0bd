import type { Picture } from '../../cores/core';
import { checkInteger, checkOptions, shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { pixelmatch } from '../base/libraries';
import { bytesOf } from '../base/memory';
import type { Rectangle } from '../base/rectangle';
import type { LayerName } from '../consoles/video';
import { toRgba } from './colour';
import { encodeRgba } from './png';

export interface LayerOptions {
  /** GBA: only these layers, over black. */
  layers?: readonly LayerName[];
}

export interface CompareOptions extends LayerOptions {
  /** Compare only this part of the screen. */
  region?: Rectangle;
  /** Parts of the screen to leave out. */
  mask?: Rectangle | readonly Rectangle[];
  /** How many pixels may differ. Default 0. */
  maxDiffPixels?: number;
}

export const COMPARE_OPTIONS = ['region', 'mask', 'maxDiffPixels', 'layers'] as const;

export interface Difference {
  /** The two pictures as they were compared: cut to the region, and equal under the masks. */
  readonly expected: Picture;
  readonly actual: Picture;
  /** Where on the screen their top left corner is. */
  readonly origin: { readonly x: number; readonly y: number };
  /** Undefined if the sizes differ. The box is in the screen's coordinates. */
  readonly changed?: { readonly count: number; readonly box: Rectangle };
}

function checkRectangle(what: string, given: Rectangle, screen: Picture): Rectangle {
  if (typeof given !== 'object' || Array.isArray(given)) {
    throw new InputError(`${what} must be { x, y, width, height }, not ${shown(given)}`);
  }
  checkOptions(given, ['x', 'y', 'width', 'height']);
  const x = checkInteger(`${what}.x`, given.x, 0, screen.width - 1);
  const y = checkInteger(`${what}.y`, given.y, 0, screen.height - 1);
  const width = checkInteger(`${what}.width`, given.width, 1, screen.width - x);
  return { x, y, width, height: checkInteger(`${what}.height`, given.height, 1, screen.height - y) };
}

/** The whole screen by default. */
export const regionOf = (screen: Picture, region?: Rectangle): Rectangle =>
  checkRectangle('region', region ?? { x: 0, y: 0, width: screen.width, height: screen.height }, screen);

export function crop(picture: Picture, { x, y, width, height }: Rectangle): Picture {
  const pixels = new Uint32Array(width * height);
  // Whole rows lie end to end, and are copied at once.
  const rows = width === picture.width ? height : 1;
  for (let row = 0; row < height; row += rows) {
    const start = (y + row) * picture.width + x;
    pixels.set(picture.pixels.subarray(start, start + rows * width), row * width);
  }
  return { width, height, depth: picture.depth, pixels };
}

/** A screen, and the rules for comparing it with other pictures. */
export class Comparison {
  /** The screen, cut to the region. */
  readonly actual: Picture;
  private readonly region: Rectangle;
  private readonly ignored: Picture['pixels'];
  private readonly allowed: number;

  constructor(
    private readonly screen: Picture,
    { region, mask = [], maxDiffPixels = 0 }: CompareOptions,
  ) {
    this.region = regionOf(screen, region);
    this.actual = crop(screen, this.region);
    this.allowed = checkInteger('maxDiffPixels', maxDiffPixels, 0);
    const covered = new Uint16Array(screen.pixels.length);
    for (const given of [mask].flat()) {
      const { x, y, width, height } = checkRectangle('mask', given, screen);
      for (let row = y; row < y + height; row++)
        covered.fill(1, row * screen.width + x, row * screen.width + x + width);
    }
    this.ignored = crop({ ...screen, pixels: covered }, this.region).pixels;
    if (!this.ignored.includes(0)) throw new InputError('The mask covers every pixel, so nothing would be compared');
  }

  /** False if the region or a mask reaches past the edge of `screen`. */
  static fits(
    screen: Picture,
    { region = [], mask = [] }: { [Part in 'region' | 'mask']?: CompareOptions['mask'] },
  ): boolean {
    return ![region, mask]
      .flat()
      .some((part) => part?.x + part?.width > screen.width || part?.y + part?.height > screen.height);
  }

  /** Undefined if `picture` matches. It may show the region alone, or the whole screen. */
  against(picture: Picture): Difference | undefined {
    const { screen, actual, region, ignored } = this;
    const fits = (other: Picture): boolean => picture.width === other.width && picture.height === other.height;
    if (!fits(screen) && !fits(actual)) return { expected: picture, actual, origin: region };
    const expected = crop(picture, fits(screen) ? region : { ...region, x: 0, y: 0 });
    if (Buffer.compare(bytesOf(expected.pixels), bytesOf(actual.pixels)) === 0) return undefined;
    let count = 0;
    let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
    for (let i = 0; i < ignored.length; i++) {
      if (ignored[i]) expected.pixels[i] = actual.pixels[i];
      if (expected.pixels[i] === actual.pixels[i]) continue;
      count++;
      left = Math.min(left, i % actual.width);
      right = Math.max(right, i % actual.width);
      bottom = Math.floor(i / actual.width);
      top = Math.min(top, bottom);
    }
    if (count <= this.allowed) return undefined;
    const box = { x: region.x + left, y: region.y + top, width: right - left + 1, height: bottom - top + 1 };
    return { expected, actual, origin: region, changed: { count, box } };
  }
}

/** The changed pixels in red over a faded copy. Pictures of different sizes are laid corner to corner. */
export function diffPng({ expected, actual }: Difference): Buffer {
  const width = Math.max(expected.width, actual.width);
  const height = Math.max(expected.height, actual.height);
  const padded = (picture: Picture): Uint8Array => {
    const rgba = toRgba(picture);
    const out = new Uint8Array(width * height * 4);
    const rowSize = picture.width * 4;
    for (let y = 0; y < picture.height; y++) out.set(rgba.subarray(y * rowSize, (y + 1) * rowSize), y * width * 4);
    return out;
  };
  const diff = new Uint8Array(width * height * 4);
  pixelmatch()(padded(expected), padded(actual), diff, width, height, { threshold: 0, includeAA: true, alpha: 0.25 });
  return encodeRgba(width, height, diff);
}
