import type { ConsoleSpec } from '../../cores/core';
import { mix } from '../base/mix';
import { PRESS_FRAMES } from '../input/script';
import { simplerPlays } from '../property/shrink';
import type { Session } from '../session/session';
import { isWholeRun, keyOfRun, type Cover } from './code-map';
import type { Rules } from './options';
import { BEAT, hurried, movesOf, playOfMoves, type Play } from './play';
import { forkOf, playFrames, snapshotOf } from './stepping';
import { Trial } from './trial';

/** Plays `play` on the trial, and gives the number of frames after which it has done what is wanted, if it has. */
export type Aim = (trial: Trial, play: Play) => number | undefined;

export const placeAim =
  (place: string): Aim =>
  (trial, play) => {
    const finding = (): { frames: number } | undefined => trial.findings.find((each) => each.place === place);
    trial.play(play, () => finding() !== undefined);
    return finding()?.frames;
  };

export const coverAim =
  ({ own }: Cover): Aim =>
  (trial, play) => {
    const missing = new Set(own);
    const { probing } = trial.session;
    const stopFollowing = probing.follow({
      run: (run) => isWholeRun(run) && missing.delete(keyOfRun(run.start, run.end)),
    });
    trial.play(play, () => (probing.drain(), missing.size === 0));
    stopFollowing();
    return missing.size === 0 && trial.ending !== 'failure' ? trial.frames : undefined;
  };

const HURRIES = [PRESS_FRAMES, 4 * BEAT];
const LEAST_SPACING = 32;
const MAX_WAYPOINTS = 24;

/** Makes a play shorter and simpler while it still meets an aim. */
export class Shrinker {
  /** How many it has emulated. */
  frames = 0;
  private readonly tried = new Set<number>();
  private readonly spec: ConsoleSpec;
  /** States on the way of the best play, so that a try begins near its first change. */
  private waypoints: { readonly frames: number; readonly session: Session }[];

  /** `isWhole` is for an aim that must see each try from its start. */
  constructor(
    root: Session,
    private readonly rules: Rules,
    public best: Play,
    private readonly aim: Aim,
    private readonly isWhole = false,
  ) {
    this.spec = root.program.core.spec;
    this.waypoints = [{ frames: 0, session: root }];
  }

  /** Yields after each try. `allowance` gives the frames that it may take in all. */
  *shrink(allowance: () => number): Generator<undefined> {
    const canTry = (): boolean => this.frames + this.best.length <= allowance() && this.best.length > 0;
    const without = (mask: number): Play => this.best.map((pressed) => pressed & ~mask);
    for (const mask of [~0, ...Object.values(this.spec.buttons).map((bit) => 1 << bit)]) {
      if (!canTry()) return;
      const isSimpler = this.attempt(without(mask));
      // Where time does not matter this makes every later try cheap, and where it does it is soon over.
      for (const most of isSimpler || mask === ~0 ? HURRIES : []) {
        if (canTry() && this.attempt(hurried(this.best, most, this.openingFrames))) break;
      }
      yield;
    }
    // Those that have just been refused come last.
    for (let resumeAt = 0, hasShrunk = true; hasShrunk;) {
      const moves = movesOf(this.spec, this.best);
      const candidates = simplerPlays(moves, this.best.length);
      hasShrunk = false;
      for (let tried = 0; tried < candidates.length && !hasShrunk; tried++) {
        if (!canTry()) return;
        const index = (resumeAt + tried) % candidates.length;
        hasShrunk = this.attempt(playOfMoves(this.spec, candidates[index]()));
        if (hasShrunk) resumeAt = index;
        yield;
      }
    }
  }

  /** Before its first press a game is often still starting. */
  private get openingFrames(): number {
    return Math.max(
      0,
      this.best.findIndex((pressed) => pressed !== 0),
    );
  }

  private attempt(play: Play): boolean {
    const change = play.findIndex((pressed, frame) => pressed !== this.best[frame]);
    // The best play ends as soon as it meets the aim, so no mere beginning of it does.
    if (change < 0 || play.length > this.best.length || costOf(play) >= costOf(this.best) + CHANGE_COST) return false;
    const digest = play.reduce((sum, pressed) => mix(sum, pressed + 1), 0);
    if (this.tried.has(digest)) return false;
    this.tried.add(digest);
    const { frames, session } = this.waypointBefore(change);
    const trial = new Trial(session, this.rules);
    const needed = this.aim(trial, play.subarray(frames));
    this.frames += trial.frames;
    if (needed === undefined) return false;
    const shorter = play.subarray(0, frames + needed);
    if (costOf(shorter) >= costOf(this.best)) return false;
    this.best = shorter;
    this.waypoints = this.waypoints.filter((waypoint) => waypoint.frames <= change);
    return true;
  }

  private waypointBefore(frame: number): { frames: number; session: Session } {
    const { waypoints, best } = this;
    const spacing = Math.max(LEAST_SPACING, Math.ceil(best.length / MAX_WAYPOINTS));
    for (let last = waypoints[waypoints.length - 1]; !this.isWhole && last.frames + spacing <= frame;) {
      const session = forkOf(last.session);
      playFrames(session, best.subarray(last.frames, last.frames + spacing));
      this.frames += spacing;
      waypoints.push((last = { frames: last.frames + spacing, session: snapshotOf(session) }));
    }
    return waypoints.findLast((waypoint) => waypoint.frames <= frame) ?? waypoints[0];
  }
}

/** A change of the buttons is a line to read, and weighs as much as this many frames. */
const CHANGE_COST = 1000;

/** Falls with each success, so that shrinking ends. */
export function costOf(play: Play): number {
  let cost = 0;
  play.forEach((pressed, frame) => {
    cost += pressed === 0 ? 1 : 1.01;
    for (let down = pressed & ~(play[frame - 1] ?? 0); down !== 0; down &= down - 1) cost += CHANGE_COST;
  });
  return cost;
}
