/** The page with a picture of each failure, and of the places that the search came to. */
import type { Picture } from '../../../cores/core';
import type { Work } from '../../explore/crew';
import type { Exploration } from '../../explore/exploration';
import { joined, type Play } from '../../explore/play';
import { Runner } from '../../explore/runner';
import { forkOf, playFrames } from '../../explore/stepping';
import { routeTo } from '../../explore/stops';
import { toRgba } from '../../picture/colour';
import { encodePng } from '../../picture/png';
import type { Session } from '../../session/session';
import { dataUrl } from '../../web/page';
import type { ExploredPlace } from '../../web/explore-data';
import type { OutFolder } from './folder';

const DISCOVERIES = 48;
const FRONTIER = 16;
const SHOWN = 30;
const GRID = 12;
/** A new scene's code first runs while the screen is still dark. */
const FADE_FRAMES = 20;

function pictureAfter(start: Session, play: Play): Picture {
  const session = forkOf(start);
  session.drawFrom = session.core.frame + play.length;
  playFrames(session, play);
  return session.picture();
}

export const placeAfter = (
  root: Session,
  folder: OutFolder,
  play: Play,
  picture = pictureAfter(root, play),
): ExploredPlace => ({
  frame: root.core.frame + play.length,
  picture: dataUrl(encodePng(picture)),
  input: folder.textOf(play),
});

/** The brightness of each part of a picture. */
function outlineOf(picture: Picture): number[] {
  const { width, height } = picture;
  const rgba = toRgba(picture);
  const parts = new Array<number>(GRID * GRID).fill(0);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const part = Math.floor((GRID * pixel) / (width * height)) * GRID + Math.floor((GRID * (pixel % width)) / width);
    parts[part] += (rgba[4 * pixel] + rgba[4 * pixel + 1] + rgba[4 * pixel + 2]) / (width * height);
  }
  return parts;
}

/** Each in turn is the one that looks least like any before it. */
function mostUnlike<T extends { picture: Picture }>(all: readonly T[]): T[] {
  const rest = all.map((item) => ({ item, outline: outlineOf(item.picture), distance: Infinity }));
  const chosen = new Set<T>();
  while (chosen.size < Math.min(SHOWN, all.length)) {
    const { item, outline, distance } = rest.reduce((a, b) => (b.distance > a.distance ? b : a));
    if (distance === 0) break;
    chosen.add(item);
    for (const other of rest) {
      const gap = outline.reduce((sum, part, index) => sum + Math.abs(part - other.outline[index]), 0);
      other.distance = Math.min(other.distance, gap);
    }
  }
  return all.filter((item) => chosen.has(item));
}

/** Where most new code ran, and the rarest states; the earliest first. */
export function* placesOf(
  { root, search }: Exploration,
  folder: OutFolder,
  isOutOfTime: () => boolean,
): Work<ExploredPlace[]> {
  const largest = [...search.code.discoveries].sort(([, a], [, b]) => b - a).slice(0, DISCOVERIES);
  const spots = [...largest.map(([spot]) => spot), ...search.frontier(FRONTIER)].sort((a, b) => a.depth - b.depth);
  const runner = new Runner(root, {});
  const fade = new Uint16Array(FADE_FRAMES);
  const shots: { play: Play; picture: Picture }[] = [];
  for (const spot of spots) {
    if (isOutOfTime()) break;
    search.stops.keep(spot);
    const picture = pictureAfter(runner.reach(routeTo(spot, runner.stops)), fade);
    shots.push({ play: joined(spot.past, fade), picture });
    yield;
  }
  return mostUnlike(shots).map(({ play, picture }) => placeAfter(root, folder, play, picture));
}
