import { InputError } from '../base/errors';
import type { Session } from '../session/session';
import { CHECK, GOAL, placeOfTrouble, type Finding } from './findings';
import type { Rules } from './options';
import { joined, type Play } from './play';
import { playFrames } from './stepping';
import { Trial } from './trial';

/** A find that a fresh replay has shown again. */
export interface Confirmed extends Finding {
  readonly play: Play;
}

/** A panic's handler may take so long to say what happened. */
export const SETTLING_FRAMES = 4;

/** Plays it in one go from the start, with nothing watched. That takes its frames, and `spare` more at most. */
export function confirm(
  root: Session,
  rules: Rules,
  place: string,
  play: Play,
  spare: number,
): [Confirmed | undefined, frames: number] {
  const { findings, session, frames } = new Trial(root, rules).play(play);
  const finding = findings.find((each) => each.place === place);
  if (!finding) {
    const callback = place === GOAL ? rules.until && 'until' : place.startsWith(CHECK) && 'check';
    if (!callback) return [undefined, frames];
    throw new InputError(
      `${callback} gave two answers for one play. It sees many forks in turn, so it must go by the game alone, and remember nothing`,
    );
  }
  const index = session.monitor.panics.findIndex((panic) => panic === finding.panic);
  if (index < 0 || finding.fault || spare < SETTLING_FRAMES) return [{ ...finding, play }, frames];
  const more = new Uint16Array(SETTLING_FRAMES).fill(play[play.length - 1]);
  playFrames(session, more);
  const panic = session.monitor.panics[index];
  const fuller = { ...finding, panic, place: placeOfTrouble(panic), play: joined(play, more) };
  return [panic === finding.panic ? { ...finding, play } : fuller, frames + more.length];
}
