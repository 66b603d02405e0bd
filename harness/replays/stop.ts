/** The `stop at` line of a replay. */
import { plural } from '../base/format';
import { entriesOf } from '../session/paths';
import type { Session } from '../session/session';
import { runToCycle, runToPlace } from '../session/stop-at';
import { failureOf } from './judge';

export function checkStop({ program }: Session, place: string | number): void {
  if (typeof place === 'string') entriesOf(program, place);
}

export function playStop(session: Session, place: string | number, within: number): void {
  const isCycle = typeof place === 'number';
  if (isCycle ? runToCycle(session, place, within) : runToPlace(session, place, within)) return;
  const heading = `${isCycle ? 'cycle ' : ''}${place} was not reached within ${plural(within, 'frame')}`;
  throw failureOf(session, `${heading}, by frame ${session.core.frame}`, true);
}
