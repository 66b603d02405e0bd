/** Finds single glyphs in a picture, whatever their colours and whatever is behind them. */
import type { Picture } from '../../../cores/core';
import type { Rectangle } from '../../base/rectangle';
import { PAPER, type Glyph, type Typeface } from './font';

/** A glyph at a place. */
export interface Hit {
  readonly glyph: Glyph;
  readonly x: number;
  readonly y: number;
  /** That of its ink which stands out best. */
  readonly colour: number;
  /** The pixels of that colour, as indices in the page. */
  readonly inked: readonly number[];
  /** How many more pixels in its box have that colour. */
  readonly strays: number;
  /** Whether it is a letter beyond doubt: distinct, and no part of a larger shape. */
  readonly isSure: boolean;
}

/** No colour: what lies around the region. */
const OUTSIDE = -1;
/** The rows above and below a glyph in which its background is sampled. */
const SAMPLED_ROWS = 4;
/** The share of a glyph's paper that may have its colour, where the background has that colour too. */
const STRAY_SHARE = 0.3;

export class Page {
  readonly width: number;
  private readonly pixels: Int32Array;
  private readonly margin: number;
  /** For each pixel, how far the area of one colour reaches to its right, over the font's height. */
  private readonly flatReach: Uint16Array;

  constructor(
    screen: Picture,
    private readonly region: Rectangle,
    private readonly face: Typeface,
  ) {
    const margin = (this.margin = face.height + SAMPLED_ROWS);
    const width = (this.width = region.width + 2 * margin + face.cellWidth);
    this.pixels = new Int32Array(width * (region.height + 2 * margin + face.height)).fill(OUTSIDE);
    for (let y = 0; y < region.height; y++) {
      const start = (region.y + y) * screen.width + region.x;
      this.pixels.set(screen.pixels.subarray(start, start + region.width), (margin + y) * width + margin);
    }
    this.flatReach = this.measureFlats();
  }

  /** In reading order. */
  hitsOf(glyph: Glyph): Hit[] {
    const { pixels, flatReach, width, margin, region, face } = this;
    const offsets = Array.from(glyph.inks, (_, i) => Math.floor(i / glyph.width) * width + (i % glyph.width));
    const inked = offsets.flatMap((_, i) => (glyph.inks[i] === PAPER ? [] : [i]));
    // Each inked pixel must equal the first of its ink. The farthest come first, as they are the likeliest to differ.
    const rest = inked.filter((i) => glyph.inks.indexOf(glyph.inks[i]) !== i).reverse();
    const own = Int32Array.from(rest, (i) => offsets[i]);
    const firsts = Int32Array.from(rest, (i) => offsets[glyph.inks.indexOf(glyph.inks[i])]);
    const hits: Hit[] = [];
    for (let y = margin - face.height + 1; y < margin + region.height; y++) {
      for (let x = margin, at = y * width + x; x <= margin + region.width - glyph.width; x++, at++) {
        if (flatReach[at - 1] > glyph.width + 1) continue;
        let same = 0;
        while (same < own.length && pixels[at + own[same]] === pixels[at + firsts[same]]) same++;
        const hit = same === own.length && this.judge(glyph, offsets, x, y);
        if (hit) hits.push(hit);
      }
    }
    return hits;
  }

  /** Each of the glyph's inks has one colour here. Whether one of them also stands out from its paper. */
  private judge(glyph: Glyph, offsets: readonly number[], x: number, y: number): Hit | undefined {
    const { pixels, width } = this;
    const { inks, inkCount } = glyph;
    const at = y * width + x;
    const mostStrays = Math.max(1, STRAY_SHARE * (inks.length - inkCount));
    let [colour, strays] = [OUTSIDE, Infinity];
    for (let ink = 1, first; (first = inks.indexOf(ink)) >= 0; ink++) {
      const candidate = pixels[at + offsets[first]];
      if (candidate === OUTSIDE) return undefined;
      let count = 0;
      for (let i = 0; i < inks.length && count <= mostStrays; i++)
        if (inks[i] === PAPER && pixels[at + offsets[i]] === candidate) count++;
      if (count < strays) [colour, strays] = [candidate, count];
    }
    if (strays > mostStrays) return undefined;

    const inked = offsets
      .filter((offset, i) => inks[i] !== PAPER && pixels[at + offset] === colour)
      .map((offset) => at + offset);
    const { height } = this.face;
    const around = (top: number): number =>
      this.count(colour, x - SAMPLED_ROWS, top, glyph.width + 2 * SAMPLED_ROWS, SAMPLED_ROWS);
    if (strays > 1 && around(y - SAMPLED_ROWS) + around(y + height) === 0) return undefined;
    const touching = this.count(colour, x - 1, y - 1, glyph.width + 2, height + 2) - inked.length;
    // A dot or a bar that is only part of something larger says nothing.
    if (!glyph.isDistinct && touching > inked.length) return undefined;
    return { glyph, x, y, colour, inked, strays, isSure: glyph.isDistinct && inked.length >= 3 && touching === 0 };
  }

  private count(colour: number, x: number, y: number, columns: number, rows: number): number {
    let count = 0;
    for (let row = y; row < y + rows; row++) {
      for (let at = row * this.width + x, end = at + columns; at < end; at++) if (this.pixels[at] === colour) count++;
    }
    return count;
  }

  private measureFlats(): Uint16Array {
    const { pixels, width } = this;
    const down = new Uint16Array(pixels.length);
    const reach = new Uint16Array(pixels.length);
    for (let at = pixels.length - width - 1; at >= 0; at--) {
      down[at] = 1 + (pixels[at] === pixels[at + width] ? down[at + width] : 0);
      if (down[at] >= this.face.height) reach[at] = 1 + (pixels[at] === pixels[at + 1] ? reach[at + 1] : 0);
    }
    return reach;
  }
}
