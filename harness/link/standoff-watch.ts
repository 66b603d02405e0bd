import { hangs } from '../parts';
import type { Session } from '../session/session';

/** Frames with nothing on the cable and all programs idle, before the first look. */
const PATIENCE = 32;
/** After a look that finds nothing, the wait is this many times as long. */
const BACK_OFF = 4;

/** Notices, for next to nothing, that all consoles on a cable seem to wait. Whether they do is for `harness/hangs`. */
export class StandoffWatch {
  private quietFrames = 0;
  private due = PATIENCE;
  private hasJudged = false;

  clone(): StandoffWatch {
    return Object.assign(new StandoffWatch(), this);
  }

  /** A program has written to its port. */
  hear(): void {
    this.quietFrames = 0;
    this.due = PATIENCE;
  }

  /** Between frames. */
  endFrame(seats: readonly { readonly session: Session }[]): void {
    // A test may yet do what one of them was waiting for, by writing to a variable or to its port.
    if (this.hasJudged && (this.quietFrames === 0 || !seats.every(({ session }) => hasStopped(session)))) {
      for (const { session } of seats) session.hangWatch.withdraw(session.monitor);
      Object.assign(this, new StandoffWatch());
    }
    if (++this.quietFrames < this.due) return;
    this.due = this.quietFrames + PATIENCE;
    const sessions = seats.map(({ session }) => session);
    if (!sessions.every((session) => session.core.idleFrames >= PATIENCE && !hasStopped(session))) return;
    this.due = this.quietFrames * BACK_OFF;
    const verdicts = hangs().judgeStandoff(sessions);
    verdicts?.forEach((verdict, seat) => sessions[seat].hangWatch.pronounce(sessions[seat], verdict));
    this.hasJudged = verdicts !== undefined;
  }
}

/** Then that is what the test hears of, and the others may well wait. */
const hasStopped = ({ exitCode, monitor }: Session): boolean =>
  exitCode !== undefined || monitor.panics.some(({ kind }) => kind !== 'fault');
