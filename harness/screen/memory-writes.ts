/** Stores to video memory are too many to keep in the trace, so they are found by a replay that watches for them. */
import type { Access } from '../../cores/probes/shadow';
import { LAYERED, videoFor } from '../consoles/all-video';
import type { VideoMemoryName } from '../consoles/video';
import type { Session } from '../session/session';
import { watchFrom } from './watch-from';

/** So that a replay ends soon after it has found what it is for. */
const STRIDE_FRAMES = 16;

/**
 * Gives a function that brings the search up to the session's present, or until `isEnough`. `visit` is called in
 * mid-instruction, with the replay. With `onlyFrame`, no other frame is watched.
 */
export function followMemoryWrites(
  session: Session,
  name: VideoMemoryName,
  onlyFrame: number | undefined,
  visit: (access: Access, again: Session) => void,
): (isEnough: () => boolean) => void {
  const memory = videoFor(`A write to ${name}`, LAYERED, session.core).memories[name];
  const last = onlyFrame ?? Infinity;
  const catchUp = watchFrom(session, onlyFrame ?? 1, (again) =>
    again.probing.watch({ ...memory, writes: true }, (access) => again.core.frame < last && visit(access, again)),
  );
  const again = catchUp(0);
  return (isEnough) => {
    while (!isEnough() && again.journal.length < session.journal.length && again.core.frame < last) {
      catchUp(Math.min(again.core.frame + STRIDE_FRAMES, last));
    }
  };
}
