/**
 * A new level may run the same code with the same x and y, but it looks different. The frames that have been spent with
 * each colour in each part of the screen say how little a place is known.
 */
import type { Picture } from '../../cores/core';
import { BEAT } from './play';
import { Pool } from './pool';
import type { Trip } from './tree';

const COLUMNS = 8;
const ROWS = 6;
/** Of the pixels of a part, so many across and down are looked at. */
const PROBES = 6;
/** For each channel. */
const LEVEL_BITS = 3;
const COLOURS = 1 << (3 * LEVEL_BITS);
/** A colour in a part counts half once it has been there for so many frames. */
const FAMILIAR_FRAMES = 1000;
/** A picture takes the time of several frames, so they are at least this far apart. */
const SPACING = 24 * BEAT;
/** Looks of one scene differ in no more parts than this. */
const SCENE_PARTS = 14;
const MAX_SCENES = 256;

/** For each part of the screen, its number and its rough colour. */
export type Look = Uint16Array;

export function lookOf({ width, height, depth, pixels }: Picture): Look {
  const bits = depth / 3;
  const mask = (1 << bits) - 1;
  return new Uint16Array(COLUMNS * ROWS).map((_, part) => {
    let [red, green, blue] = [0, 0, 0];
    for (let probe = 0; probe < PROBES * PROBES; probe++) {
      const x = ((part % COLUMNS) * PROBES + (probe % PROBES) + 0.5) / (COLUMNS * PROBES);
      const y = (Math.floor(part / COLUMNS) * PROBES + Math.floor(probe / PROBES) + 0.5) / (ROWS * PROBES);
      const pixel = pixels[Math.floor(y * height) * width + Math.floor(x * width)];
      red += pixel & mask;
      green += (pixel >> bits) & mask;
      blue += (pixel >> (2 * bits)) & mask;
    }
    const level = (sum: number): number => (sum / (PROBES * PROBES)) >> (bits - LEVEL_BITS);
    return part * COLOURS + ((level(blue) << (2 * LEVEL_BITS)) | (level(green) << LEVEL_BITS) | level(red));
  });
}

export interface Sight {
  readonly look: Look;
  /** Of the spot at which it was taken. */
  readonly depth: number;
  /** The same for looks that are much alike. */
  readonly scene: number;
  readonly before: Look;
}

export class Looks {
  readonly pool = new Pool(3);
  private readonly frames = new Float64Array(COLUMNS * ROWS * COLOURS);
  /** The first look of each. */
  private readonly scenes: Look[] = [];

  /** Whether a picture is due at the end of a trip. */
  wants({ from, play }: Trip): boolean {
    return play.length >= 4 * BEAT && (from?.depth ?? 0) + play.length >= (from?.trip.sight?.depth ?? 0) + SPACING;
  }

  /** A trip with no look of its own is taken to have changed nothing. */
  learn(trip: Trip, look: Look | undefined): void {
    const last = (trip.sight = trip.from?.trip.sight);
    if (look) {
      const spot = trip.spotAt(trip.play.length);
      trip.sight = { look, depth: spot.depth, scene: this.sceneOf(look, last?.scene ?? 0), before: last?.look ?? look };
      this.pool.add({ spot, picks: 0, rarity: () => this.strangeness(trip) });
    }
    for (const feature of trip.sight?.look ?? []) this.frames[feature] += trip.play.length;
  }

  /** A fade is strange for a moment, so a look counts no more than a few times the one before it. */
  strangeness({ sight }: Trip): number {
    return sight ? Math.min(this.sumOf(sight.look), 3 * this.sumOf(sight.before)) : 0;
  }

  private sceneOf(look: Look, last: number): number {
    const { scenes } = this;
    const isLike = (scene: Look): boolean =>
      scene.filter((feature, part) => feature !== look[part]).length <= SCENE_PARTS;
    if (last < scenes.length && isLike(scenes[last])) return last;
    const known = scenes.findIndex(isLike);
    return known >= 0 ? known : scenes.length < MAX_SCENES ? scenes.push(look) - 1 : last;
  }

  private sumOf(look: Look): number {
    let sum = 0;
    for (let part = 0; part < look.length; part++) sum += 1 / (1 + this.frames[look[part]] / FAMILIAR_FRAMES);
    return sum;
  }
}
