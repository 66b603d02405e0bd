/** The page with a picture of each failure, and of the places that the search came to. */
import type { Picture } from '../../../cores/core';
import type { Work } from '../../explore/crew';
import type { Exploration } from '../../explore/exploration';
import { joined, type Play } from '../../explore/play';
import { Runner } from '../../explore/runner';
import { forkOf, playFrames } from '../../explore/stepping';
import { encodePng } from '../../picture/png';
import type { Session } from '../../session/session';
import { dataUrl } from '../../web/page';
import type { ExploredPlace } from '../../web/explore-data';
import type { OutFolder } from './folder';

const DISCOVERIES = 48;
const FRONTIER = 12;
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

/** Where most new code ran, and the rarest states; each picture once, the earliest first. */
export function* placesOf(
  { root, search }: Exploration,
  folder: OutFolder,
  isOutOfTime: () => boolean,
): Work<ExploredPlace[]> {
  const largest = search.code.discoveries.toSorted((a, b) => b.size - a.size).slice(0, DISCOVERIES);
  const spots = [...largest.map(({ spot }) => spot), ...search.frontier(FRONTIER)].sort((a, b) => a.depth - b.depth);
  const runner = new Runner(root, {});
  const fade = new Uint16Array(FADE_FRAMES);
  const places = new Map<string, ExploredPlace>();
  for (const spot of spots) {
    if (isOutOfTime()) break;
    const route = search.stops.routeTo(spot);
    const place = placeAfter(root, folder, joined(route.past, fade), pictureAfter(runner.reach(route), fade));
    if (!places.has(place.picture)) places.set(place.picture, place);
    yield;
  }
  return [...places.values()];
}
