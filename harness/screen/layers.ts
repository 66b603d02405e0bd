import { checkChoice, shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { LAYERED, videoFor } from '../consoles/all-video';
import type { Background, LayerName, Sprite } from '../consoles/video';
import type { Session } from '../session/session';

export const spritesOf = ({ core }: Session): Sprite[] =>
  videoFor('sprites()', LAYERED, core)
    .sprites(core)
    .map(({ sprite }) => sprite);

export const backgroundOf = ({ core }: Session, number: number): Background =>
  videoFor('background()', LAYERED, core).background(core, number);

interface View {
  readonly mask: number;
  readonly again: Session;
  readonly catchUp: () => Session;
}

/** The newest of each session, so that a look after every frame replays only that frame. */
const views = new WeakMap<Session, View>();

function maskOf({ program }: Session, layers: readonly LayerName[]): number {
  const known = videoFor('layers', LAYERED, program.core).layers;
  if (!Array.isArray(layers) || layers.length === 0) {
    throw new InputError(`layers must list some of ${known.join(', ')}, not ${shown(layers)}`);
  }
  return layers.reduce((mask, layer) => mask | (1 << known.indexOf(checkChoice('A layer', layer, known))), 0);
}

/** A replay of the session up to now, whose pictures hold only these layers. It starts at `from`, which is before this frame. */
export function layeredView(session: Session, layers: readonly LayerName[], from?: Session): Session {
  const mask = maskOf(session, layers);
  const { frame } = session.core;
  const checkpoint = session.checkpointBefore(frame);
  let view = views.get(session);
  if (view?.mask !== mask || view.again.journal.length < (checkpoint?.session.journal.length ?? 0)) {
    let again!: Session;
    const catchUp = session.follow((replay) => ((again = replay).onlyLayers = mask), from ?? checkpoint?.session);
    views.set(session, (view = { mask, again, catchUp }));
  }
  view.again.drawFrom = frame;
  return view.catchUp();
}
