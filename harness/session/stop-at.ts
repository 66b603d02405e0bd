import { Stop } from '../../cores/core';
import type { Session } from './session';

/** Runs until the instruction at one of `addresses` is next (true), or the frame ends. */
export function stopAt(session: Session, addresses: readonly number[]): boolean {
  let reached = false;
  const undo = session.breakAt(addresses, () => {
    reached = true;
    session.core.stop();
  });
  try {
    while (session.advance(Infinity) !== Stop.Frame && !reached);
    return reached;
  } finally {
    undo();
  }
}

/** The same for up to `frames` frames. Those that end on the way are ordinary frames in the journal. */
export function runToAny(session: Session, addresses: readonly number[], frames: number): boolean {
  for (let left = frames; left > 0 && session.exitCode === undefined; left--) {
    session.beginFrame();
    const reached = stopAt(session, addresses);
    if (reached) session.journal.replaceFrame({ kind: 'stop-at', addresses });
    session.standIns?.settle();
    if (reached) return true;
  }
  return false;
}
