import type { Session } from '../../session/session';
import type { Move } from '../protocol';

const MAX_FORKS = 32;

const framesIn = (move: Move | undefined): number => (move?.kind === 'run' ? move.frames : 0);

/** For how many frames two takes are the same. */
function sharedFrames(old: readonly Move[], moves: readonly Move[]): number {
  let frames = 0;
  for (const [i, move] of moves.entries()) {
    frames += Math.min(framesIn(move), framesIn(old[i]));
    if (move !== old[i] && !(move.kind === 'snapshot' && old[i]?.kind === 'snapshot')) break;
  }
  return frames;
}

/** The page has no symbols, so a machine that has them plays the same moves, a moment behind. */
export class Follower {
  private moves: readonly Move[] = [];
  /** To go back to after a rewind. Each is from just after a frame. */
  private forks: { readonly frames: number; readonly session: Session }[];

  constructor(start: Session) {
    this.forks = [{ frames: 0, session: start }];
  }

  get session(): Session {
    return this.forks[this.forks.length - 1].session;
  }

  follow(moves: readonly Move[]): void {
    const shared = sharedFrames(this.moves, moves);
    this.moves = moves;
    this.forks = this.forks.filter(({ frames }) => frames <= shared);
    const from = this.forks[this.forks.length - 1].frames;
    const session = this.session.fork();
    let frames = 0;
    for (const move of moves.slice(0, moves.findLastIndex(framesIn) + 1)) {
      frames += framesIn(move);
      if (move.kind === 'snapshot' || frames < from) continue;
      session.perform(move.kind === 'run' ? { kind: 'run', frames: Math.min(move.frames, frames - from) } : move);
    }
    if (frames > from) this.forks.push({ frames, session });
    // The further back, the further apart.
    if (this.forks.length > MAX_FORKS) this.forks = this.forks.filter((_, i) => i % 2 === 0 || i > MAX_FORKS / 2);
  }
}
