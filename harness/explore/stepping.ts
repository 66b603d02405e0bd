import type { Session } from '../session/session';
import type { Play } from './play';

export function playFrame(session: Session, pressed: number): void {
  if (pressed !== session.pressed[0]) session.perform({ kind: 'buttons', pad: 0, pressed });
  session.runFrame();
}

export function playFrames(session: Session, play: Play): void {
  for (const pressed of play) playFrame(session, pressed);
}

/** A fork to play on, whose replays begin at `start`. */
export function forkOf(start: Session): Session {
  const session = start.fork();
  if (!start.isMidFrame) session.checkpoints = [{ session: start, frame: session.core.frame }];
  return session;
}

/** A fork to keep for long. It has no share in what can be made again, which would be most of its size. */
export function snapshotOf(session: Session): Session {
  const snapshot = session.fork();
  snapshot.checkpoints = [];
  snapshot.trace.dropAll();
  return snapshot;
}
