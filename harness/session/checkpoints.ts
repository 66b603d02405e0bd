import type { Session } from './session';

/** A fork from between two frames, from which a replay can start. */
export interface Checkpoint {
  readonly session: Session;
  readonly frame: number;
}

const MAX_LANDMARKS = 16;
const LEAST_LANDMARK_SPACING = 2048;
/** One may be only a frame old. */
const KEPT_BEFORE_A_MOMENT = 2;

/**
 * What is worth keeping, oldest first: those just before the present and the first panic, which a report shows frame
 * by frame, and a few landmarks spread over the rest.
 */
export function thinned(checkpoints: readonly Checkpoint[], panicFrame = 0): readonly Checkpoint[] {
  const spacing = Math.max(LEAST_LANDMARK_SPACING, checkpoints[checkpoints.length - 1].frame / MAX_LANDMARKS);
  const pinned = [Infinity, panicFrame].flatMap((moment) =>
    checkpoints.filter(({ frame }) => frame < moment).slice(-KEPT_BEFORE_A_MOMENT),
  );
  let landmark = 0;
  return checkpoints.filter((checkpoint) => {
    if (checkpoint.frame - landmark < spacing) return pinned.includes(checkpoint);
    landmark = checkpoint.frame;
    return true;
  });
}
