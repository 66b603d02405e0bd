import { measureFrameRate } from '../../analysis';
import { grouped } from '../../base/format';
import type { Session } from '../../session/session';
import type { Pair } from './values';

/** The mean of the cycles in which the program was not waiting. */
function busyCycles(session: Session, play: () => void): number {
  const { frames } = measureFrameRate(session, play);
  const { cycles, frame } = session.core;
  return frames.length > 0 ? (frames.reduce((sum, { load }) => sum + load, 0) / frames.length) * (cycles / frame) : 0;
}

/** Measures both while `play` runs them, and gives the line that tells of it. */
export function compareCycles([old, now]: Pair<Session>, play: () => void): string {
  let after = 0;
  const before = busyCycles(old, () => (after = busyCycles(now, play)));
  const percent = before > 0 ? ` (${after >= before ? '+' : ''}${(100 * (after / before - 1)).toFixed(1)}%)` : '';
  return `Cycles per frame: ${grouped(Math.round(before))} to ${grouped(Math.round(after))}${percent}, not counting waits`;
}
