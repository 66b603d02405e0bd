import { BEAT } from './play';
import type { Beat } from './readings';

const BUTTONS = 16;
const LONGEST = 8 * BEAT;
/** A button that has moved it this much less often than another did so by coincidence. */
const COINCIDENCE = 1 / 30;

/** How a view's steps answer to single presses: to which buttons, how soon, and how often. */
export class Reaction {
  private readonly moves = new Int32Array(BUTTONS);
  private steps = 0;
  private answers = 0;
  private lags = 0;
  /** How often one step has followed another after each number of beats. */
  private readonly gaps = new Int32Array(LONGEST / BEAT + 1);
  private followers = 0;
  /** Of the trip under way: the press that nothing has answered yet, and the frames of the last step. */
  private pending: Beat | undefined;
  private steppedAt: number | undefined;

  /** The buttons that lead from cell to cell. */
  get movers(): number {
    const least = COINCIDENCE * Math.max(...this.moves);
    return this.moves.reduce((mask, count, bit) => (count > least ? mask | (1 << bit) : mask), 0);
  }

  /** The share of steps that answer a press: high in a menu, and low where things run and fall. */
  get directness(): number {
    return (this.answers + 1) / (this.steps + 2);
  }

  /** For how long after a step the game seems to take no buttons. */
  get pause(): number {
    let count = 0;
    const beats = this.gaps.findIndex((gaps) => (count += gaps) > COINCIDENCE * 2 * this.followers);
    return beats > 1 ? beats * BEAT : 0;
  }

  /** How long a step may come after the beat of its press. */
  get lag(): number {
    return BEAT * Math.round((2 * this.lags + BEAT) / (this.answers + 1) / BEAT);
  }

  begin(): void {
    this.pending = undefined;
    this.steppedAt = undefined;
  }

  /** Gives false if it may have come too soon to be taken. */
  press(beat: Beat): boolean {
    this.pending = beat;
    return beat.frames - (this.steppedAt ?? 0) > this.pause;
  }

  step(frames: number): void {
    this.steps++;
    if (this.steppedAt !== undefined) {
      this.gaps[Math.min(LONGEST, frames - this.steppedAt) / BEAT]++;
      this.followers++;
    }
    this.steppedAt = frames;
    const { pending } = this;
    if (pending && frames - pending.frames <= LONGEST) {
      if (pending.lonePress !== 0) this.moves[31 - Math.clz32(pending.lonePress)]++;
      this.answers++;
      this.lags += frames - pending.frames;
    }
    this.pending = undefined;
  }
}
