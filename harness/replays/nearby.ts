/** Looks for a picture in the frames around the present one, and leaves the machine as it is. */
import type { Picture } from '../../cores/core';
import type { Session } from '../session/session';

const SPAN = 60;

/** Each of the next `frames` frames, until the program exits. */
export function* framesAhead(
  session: Session,
  frames: number,
): Generator<{ ahead: number; picture: Picture; hasPanicked: boolean }> {
  const scout = session.fork();
  const knownPanics = scout.monitor.panics.length;
  scout.drawFrom = 0;
  for (let ahead = 1; ahead <= frames && scout.exitCode === undefined; ahead++) {
    scout.runFrame();
    yield { ahead, picture: scout.core.screen(), hasPanicked: scout.monitor.panics.length > knownPanics };
  }
}

function framesSince(session: Session, matches: (picture: Picture) => boolean): number | undefined {
  const { frame } = session.core;
  let since: number | undefined;
  const watch = (again: Session): void => {
    again.drawFrom = frame - SPAN;
    again.on('frame', () => {
      const { core } = again;
      if (core.frame >= again.drawFrom && matches(core.screen())) since = frame - core.frame;
    });
  };
  session.follow(watch, session.checkpointBefore(frame - SPAN)?.session)(frame - 1);
  return since;
}

/** How many frames later the nearest picture that `matches` comes; below 0 if it came earlier. */
export function shiftOf(session: Session, matches: (picture: Picture) => boolean): number | undefined {
  const since = framesSince(session, matches);
  for (const { ahead, picture } of framesAhead(session, since ?? SPAN)) if (matches(picture)) return ahead;
  return since && -since;
}
