/** Looks for a small picture on the screen. */
import type { Picture } from '../../cores/core';
import { checkInteger, checkOptions } from '../base/arguments';
import { InputFile, type FileSource } from '../base/files/read';
import { InputError } from '../base/errors';
import { encloses, type Rectangle } from '../base/rectangle';
import { fromTrueColour } from '../picture/colour';
import { Comparison, crop, regionOf, type Difference } from '../picture/compare';
import { readArtwork, TRANSPARENT } from '../picture/png';

export interface Point {
  x: number;
  y: number;
}

export interface Where {
  /** Where its top left corner must be. It may then hang over the screen's edge. */
  at?: Point;
  /** Look only in this part of the screen. */
  region?: Rectangle;
}

export interface Sighting extends Point {
  /** How many of its pixels are not on screen. */
  readonly wrong: number;
}

interface Dot extends Point {
  readonly colour: number;
}

export class ImageSearch {
  readonly name: string;
  private readonly size: { width: number; height: number };
  /** The opaque pixels, those of the rarest colours first: most places are then ruled out by one. */
  private readonly dots: readonly Dot[];

  constructor(
    png: FileSource,
    private readonly where: Where,
  ) {
    const file = new InputFile(png, 'PNG');
    const { width, height, pixels } = readArtwork(file);
    const counts = new Map<number, number>();
    for (const colour of pixels) counts.set(colour, (counts.get(colour) ?? 0) + 1);
    this.name = file.name;
    this.size = { width, height };
    this.dots = Array.from(pixels, (colour, i) => ({ x: i % width, y: Math.floor(i / width), colour }))
      .filter(({ colour }) => colour !== TRANSPARENT)
      .sort((a, b) => (counts.get(a.colour) ?? 0) - (counts.get(b.colour) ?? 0));
    if (this.dots.length === 0) throw file.error('every pixel of it is transparent, so it would be found anywhere');
    if (where.at === undefined) return;
    const { x, y } = checkOptions(where.at, ['x', 'y']);
    checkInteger('at.x', x, 1 - width);
    checkInteger('at.y', y, 1 - height);
  }

  /** False while the screen is too small for the search, as before a PS1 program has set its size. */
  fits(screen: Picture): boolean {
    return Comparison.fits(screen, this.where) && this.placesIn(screen) !== undefined;
  }

  /** The place with the fewest wrong pixels, if one has fewer than `limit`. */
  find(screen: Picture, limit = 1): Sighting | undefined {
    const { places, dots } = this.placesIn(screen) ?? this.refuse(screen);
    const { pixels, width, depth } = screen;
    const offsets = Int32Array.from(dots, ({ x, y }) => y * width + x);
    const colours = Int32Array.from(dots, ({ colour }) => fromTrueColour(colour, depth));
    let best: Sighting | undefined;
    for (let y = places.y; y < places.y + places.height && limit > 0; y++) {
      for (let x = places.x; x < places.x + places.width && limit > 0; x++) {
        let wrong = 0;
        for (let i = 0; i < offsets.length && wrong < limit; i++)
          if (pixels[y * width + x + offsets[i]] !== colours[i]) wrong++;
        if (wrong < limit) best = { x, y, wrong: (limit = wrong) };
      }
    }
    return best;
  }

  /** The screen beside itself with the picture put at its likeliest place. Undefined if nothing is even half like it. */
  nearest(screen: Picture): { sighting: Sighting; difference: Difference | undefined } | undefined {
    const sighting = this.find(screen, this.where.at ? Infinity : this.dots.length / 2);
    if (!sighting) return undefined;
    const expected = crop(screen, regionOf(screen));
    for (const { x, y, colour } of this.placesIn(screen)?.dots ?? []) {
      expected.pixels[(sighting.y + y) * screen.width + sighting.x + x] = fromTrueColour(colour, screen.depth);
    }
    return { sighting, difference: new Comparison(screen, {}).against(expected) };
  }

  /** Where its corner may be, and the pixels to compare. */
  private placesIn(screen: Picture): { places: Rectangle; dots: readonly Dot[] } | undefined {
    const { at } = this.where;
    const region = regionOf(screen, this.where.region);
    if (!at) {
      const places = {
        ...region,
        width: region.width - this.size.width + 1,
        height: region.height - this.size.height + 1,
      };
      return places.width > 0 && places.height > 0 ? { places, dots: this.dots } : undefined;
    }
    const dots = this.dots.filter(({ x, y }) => encloses(region, { x: at.x + x, y: at.y + y, width: 1, height: 1 }));
    return dots.length > 0 ? { places: { ...at, width: 1, height: 1 }, dots } : undefined;
  }

  private refuse(screen: Picture): never {
    const { at, region } = this.where;
    const { width, height } = regionOf(screen, region);
    const room = `the ${region ? 'region' : 'screen'} of ${width} x ${height}`;
    const size = `${this.size.width} x ${this.size.height}`;
    throw new InputError(`${this.name} ${at ? `would lie outside ${room}` : `is ${size}, larger than ${room}`}`);
  }
}
