/** Finds single glyphs in a picture, whatever their colours and whatever is behind them. */
import type { Picture } from '../../../cores/core';
import type { Rectangle } from '../../base/rectangle';
import { PAPER, type Glyph, type Typeface } from './font';

/** A glyph at a place. */
export interface Hit {
  readonly glyph: Glyph;
  readonly x: number;
  readonly y: number;
  /** That of its strokes. */
  readonly colour: number;
  /** The pixels of its strokes, as indices in the page. */
  readonly inked: readonly number[];
  /** The pixels of all its inks, but for one that is lost in the background. */
  readonly shown: readonly number[];
  /** How many pixels of its paper have the colour of the ink that stands out best. */
  readonly strays: number;
  /** Whether it is no part of a larger shape. */
  readonly isClear: boolean;
  /** Whether it is a letter beyond doubt: distinct, and joined to nothing. */
  readonly isSure: boolean;
}

/** A glyph's pixels, as distances in the page from its corner. */
interface Stencil {
  readonly offsets: readonly number[];
  readonly paper: Int32Array;
  /** One pixel of each ink, in order. */
  readonly samples: Int32Array;
}

/** No colour: what lies around the region. */
const OUTSIDE = -1;
/** The rows above and below a glyph in which its background is sampled. */
const SAMPLED_ROWS = 4;
/** The share of a glyph's paper that may have its colour, where the background has that colour too. */
const STRAY_SHARE = 0.3;
const STRAYS_OVER_EXPECTED = 3;
/** A colour with more than this share of a glyph's surroundings is the background's. */
const MOST_DENSITY = 0.3;
const LEAST_SURE_PIXELS = 4;

const hasInkAt = ({ glyph, x: left, y: top }: Hit, x: number, y: number): boolean =>
  x >= left && x < left + glyph.width && glyph.inks[(y - top) * glyph.width + x - left] !== PAPER;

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
    const stencil = {
      offsets,
      paper: Int32Array.from(offsets.filter((_, i) => glyph.inks[i] === PAPER)),
      samples: Int32Array.from(
        inked.filter((i) => !rest.includes(i)),
        (i) => offsets[i],
      ),
    };
    const hits: Hit[] = [];
    for (let y = margin - face.height + 1; y < margin + region.height; y++) {
      for (let x = margin, at = y * width + x; x <= margin + region.width - glyph.width; x++, at++) {
        if (flatReach[at - 1] > glyph.width + 1) continue;
        let same = 0;
        while (same < own.length && pixels[at + own[same]] === pixels[at + firsts[same]]) same++;
        const hit = same === own.length && this.judge(glyph, stencil, x, y);
        if (hit) hits.push(hit);
      }
    }
    return hits;
  }

  /** Whether the region has one colour, but for these hits of one height. Then they cannot be scenery. */
  holdsOnly(row: readonly Hit[]): boolean {
    const { pixels, width, margin, region, face } = this;
    let paper: number | undefined;
    for (let y = margin; y < margin + region.height; y++) {
      const across = y >= row[0].y && y < row[0].y + face.height ? row : [];
      for (let x = margin; x < margin + region.width; x++) {
        if (across.some((hit) => hasInkAt(hit, x, y))) continue;
        if (pixels[y * width + x] !== (paper ??= pixels[y * width + x])) return false;
      }
    }
    return true;
  }

  /** The eight pixels that touch one. */
  neighboursOf(at: number): number[] {
    const { width } = this;
    return [-width - 1, -width, -width + 1, -1, 1, width - 1, width, width + 1].map((step) => at + step);
  }

  /** Whether the colour goes on beyond these pixels. */
  private isJoined(inked: readonly number[], colour: number): boolean {
    return inked.some((at) =>
      this.neighboursOf(at).some((next) => this.pixels[next] === colour && !inked.includes(next)),
    );
  }

  /** Each of the glyph's inks has one colour here. Whether they also stand out, from one another and from the paper. */
  private judge(glyph: Glyph, { offsets, paper, samples }: Stencil, x: number, y: number): Hit | undefined {
    const { pixels, width } = this;
    const at = y * width + x;
    const stroke = pixels[at + samples[glyph.stroke - 1]];
    let alike = 0;
    for (const offset of samples) {
      if (pixels[at + offset] === OUTSIDE) return undefined;
      if (pixels[at + offset] === stroke) alike++;
    }
    // With its outline in the colour of its strokes, a letter is a blot that fits almost anywhere.
    const isBlot = alike > 1;
    const mostStrays = isBlot || !glyph.isDistinct ? 0 : STRAY_SHARE * paper.length;
    let [colour, strays] = [OUTSIDE, Infinity];
    for (const sample of samples) {
      const candidate = pixels[at + sample];
      let count = 0;
      for (let i = 0; i < paper.length && count <= mostStrays; i++) if (pixels[at + paper[i]] === candidate) count++;
      if (count < strays || (count === strays && candidate === stroke)) [colour, strays] = [candidate, count];
    }
    if (strays > mostStrays) return undefined;

    const { height } = this.face;
    const own = this.count(colour, x, y, glyph.width, height) - strays;
    const touching = this.count(colour, x - 1, y - 1, glyph.width + 2, height + 2) - own;
    if (touching > 0) {
      const density = this.densityAround(colour, x, y, glyph.width);
      const isExplained = strays <= 1 || (density > 0 && strays <= STRAYS_OVER_EXPECTED * (1 + density * paper.length));
      // A dot or a bar that is only part of something larger says nothing.
      if (isBlot || (strays > 0 && density > MOST_DENSITY) || !isExplained || (!glyph.isDistinct && touching > own))
        return undefined;
    }
    const inked = offsets.filter((_, i) => glyph.inks[i] === glyph.stroke).map((offset) => at + offset);
    const isClear = touching === 0;
    // In a tight line the letters above and below come near, but do not join it.
    const isApart = isClear || (strays === 0 && colour === stroke && !this.isJoined(inked, colour));
    const isSure = isApart && glyph.isDistinct && own >= LEAST_SURE_PIXELS;
    const isBackground = (ink: number): boolean =>
      2 * paper.filter((offset) => pixels[at + offset] === ink).length > paper.length;
    const lost = Array.from(samples, (offset) => pixels[at + offset]).find(isBackground);
    const shown = offsets
      .filter((offset, i) => glyph.inks[i] !== PAPER && pixels[at + offset] !== lost)
      .map((offset) => at + offset);
    return { glyph, x, y, colour: stroke, inked, shown, strays, isClear, isSure };
  }

  /** The share that a colour has of the rows above and below a glyph. */
  private densityAround(colour: number, x: number, y: number, width: number): number {
    const columns = width + 2 * SAMPLED_ROWS;
    const count = (top: number): number => this.count(colour, x - SAMPLED_ROWS, top, columns, SAMPLED_ROWS);
    return (count(y - SAMPLED_ROWS) + count(y + this.face.height)) / (2 * SAMPLED_ROWS * columns);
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
