import { grouped } from '../base/format';
import { encloses } from '../base/rectangle';
import { LAYERED } from '../consoles/all-video';
import type { Difference } from '../picture/compare';
import type { Session } from '../session/session';
import { layeredView } from './layers';

const MAX_NAMED = 6;

/** Of the pixels that differ: `they now belong to bg1 (40), sprite 3 (12)`. Undefined on a console with no layers. */
export function describeHolders(
  session: Session,
  { expected, actual, origin, changed }: Difference,
): string | undefined {
  const video = LAYERED[session.core.spec.name];
  if (!video || !changed) return undefined;
  const { frame } = session.core;
  const before = session.follow(() => undefined, session.checkpointBefore(frame)?.session)(frame - 1);
  const from = before.core.frame < frame && !before.isMidFrame ? before : undefined;
  const drawn = video.layers.filter((_, bit) => session.onlyLayers === 0 || session.onlyLayers & (1 << bit));
  const alone = drawn.map((layer) => ({ layer, picture: layeredView(session, [layer], from).picture() })).reverse();
  const sprites = video.sprites(session.core);

  const holderOf = (x: number, y: number, colour: number): string => {
    const colours = alone.map(({ picture }) => picture.pixels[y * picture.width + x]);
    // Where layers are blended, none has the colour itself.
    const index = colour !== 0 && colours.includes(colour) ? colours.indexOf(colour) : -1;
    const layer = alone[index]?.layer;
    if (!layer) return colour !== 0 && colours.some(Boolean) ? 'a blend of layers' : 'the backdrop or black';
    const sprite =
      layer === video.spriteLayer && sprites.find(({ box }) => encloses(box, { x, y, width: 1, height: 1 }));
    return sprite ? `sprite ${sprite.sprite.index}` : layer;
  };
  const counts = new Map<string, number>();
  actual.pixels.forEach((colour, i) => {
    if (colour === expected.pixels[i]) return;
    const holder = holderOf(origin.x + (i % actual.width), origin.y + Math.floor(i / actual.width), colour);
    counts.set(holder, (counts.get(holder) ?? 0) + 1);
  });
  const holders = [...counts].sort((a, b) => b[1] - a[1]).map(([holder, count]) => `${holder} (${grouped(count)})`);
  const others = holders.splice(MAX_NAMED).length;
  return `they now belong to ${holders.join(', ')}${others > 0 ? ` and ${others} more` : ''}`;
}
