import type { ConsoleSpec } from '../../cores/core';
import { mix } from '../base/mix';
import { buttonMask } from '../input/buttons';
import { PRESS_FRAMES } from '../input/script';
import { DIRECTIONS } from '../property/moves';
import { simplerPlays } from '../property/shrink';
import type { Session } from '../session/session';
import { isWholeRun, keyOfRun, type Cover } from './code-map';
import { CONFIRMS } from './hands';
import type { Rules } from './options';
import { BEAT, held, hurried, joined, movesOf, playOfMoves, pressesIn, scriptOf, tapped, type Play } from './play';
import { Retracer } from './retracer';
import { forkOf, playFrames, snapshotOf } from './stepping';
import { Trail, type Bearings } from './trail';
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

/** The longest pauses to try between taps, and the longest presses and pauses where buttons must be held. */
const TAP_PAUSES = [0, 3 * BEAT, Infinity];
const HURRIES = [PRESS_FRAMES, 4 * BEAT];
/** A script of no more lines is not worth finding again. */
const FEW_LINES = 12;
const LONGEST_TAIL = 32 * BEAT;
const MAX_RETRACES = 3;
const RETRACED_SHARE = 0.55;
const LEAST_SPACING = 32;
const MAX_WAYPOINTS = 24;
/** A gain that takes off less than this share of the cost is no reason to go on for longer. */
const WORTHWHILE = 0.1;

/** Makes a play shorter and simpler while it still meets an aim. */
export class Shrinker {
  /** How many it has emulated, and how many it had at the last worthwhile gain. */
  frames = 0;
  framesAtGain = 0;
  private cost: number;
  private costAtGain: number;
  private readonly firstLength: number;
  private readonly tried = new Set<number>();
  private readonly spec: ConsoleSpec;
  /** States on the way of the best play, so that a try begins near its first change. */
  private waypoints: { readonly frames: number; readonly session: Session }[];

  /**
   * `allowance` gives the frames that it may take in all, with those by which the play grows. `isWhole` is for an aim
   * that must see each try from its start.
   */
  constructor(
    private readonly root: Session,
    private readonly rules: Rules,
    public best: Play,
    private readonly aim: Aim,
    private readonly allowance: () => number,
    private readonly isWhole = false,
  ) {
    this.spec = root.program.core.spec;
    this.firstLength = best.length;
    this.cost = this.costAtGain = costOf(this.spec, best);
    this.waypoints = [{ frames: 0, session: root }];
  }

  /** Looks for a simpler way to `place` by each of `bearings` in turn, and takes the first. Yields after each try. */
  *retrace(place: string, bearings: readonly Bearings[]): Generator<undefined> {
    this.tryTails();
    // Where buttons are only tapped and the play is short, this is all that it takes.
    if (this.isQuick && this.hurry()) yield* this.dropMoves();
    if (bearings.length === 0 || this.cost < FEW_LINES * LINE_COST || this.spare < 4 * this.best.length) return;
    // Most games need few of the buttons, and each that is left is one more to guess among.
    const { spec } = this;
    const usual = buttonMask(spec, [...DIRECTIONS, ...CONFIRMS.filter((name) => name in spec.buttons)]);
    this.attempt(this.best.map((pressed) => pressed & usual));
    const trail = new Trail(this.root, this.best, bearings);
    this.frames += trail.play.length;
    const ranked = bearings
      .map((each) => ({ each, clarity: trail.clarityOf(each) }))
      .sort((a, b) => b.clarity - a.clarity);
    const end = this.frames + RETRACED_SHARE * this.spare;
    for (const { each } of ranked.slice(0, MAX_RETRACES)) {
      const retracer = new Retracer(this.root, this.rules, trail, each);
      const play = yield* retracer.retrace(place, () =>
        Math.min(this.spare - 2 * trail.play.length, end - this.frames),
      );
      this.frames += retracer.frames;
      const { cost } = this;
      if (this.attempt(play) && this.cost < cost / 2) return;
    }
  }

  /** Yields after each try. */
  *shrink(): Generator<undefined> {
    this.attempt(held(0, this.best.length));
    this.hurry();
    for (const bit of Object.values(this.spec.buttons)) {
      this.attempt(this.best.map((pressed) => pressed & ~(1 << bit)));
      yield;
    }
    this.hurry();
    if (this.isQuick) yield* this.dropMoves();
    yield* this.simplify();
  }

  private get spare(): number {
    return this.allowance() - this.frames - Math.max(0, this.best.length - this.firstLength);
  }

  /** Whether there is ample room for a try at each press. */
  private get isQuick(): boolean {
    return 2 * pressesIn(this.best) * this.best.length < this.spare;
  }

  /** Often only the last few presses matter, and that costs little to find out. */
  private tryTails(): void {
    const { best } = this;
    const opening = best.subarray(0, this.openingFrames);
    for (let frames = 2 * BEAT; frames <= Math.min(LONGEST_TAIL, (best.length - opening.length) / 2); frames *= 2)
      if (this.attempt(joined(opening, best.subarray(-frames)))) return;
  }

  /** Where time does not matter this makes every later try cheap. */
  private hurry(): boolean {
    return (
      TAP_PAUSES.some((most) => this.attempt(tapped(this.best, most))) ||
      HURRIES.some((most) => this.attempt(hurried(this.best, most, this.openingFrames)))
    );
  }

  /** Each in turn, from the last. */
  private *dropMoves(): Generator<undefined> {
    let moves = movesOf(this.spec, this.best);
    for (let index = moves.length - 2; index >= 0; index--) {
      const fewer = moves.toSpliced(index, 1);
      if (this.attempt(playOfMoves(this.spec, fewer))) moves = fewer;
      yield;
    }
  }

  private *simplify(): Generator<undefined> {
    // Those that have just been refused come last.
    for (let resumeAt = 0, hasShrunk = true; hasShrunk;) {
      const moves = movesOf(this.spec, this.best);
      const candidates = simplerPlays(moves, this.best.length + BEAT);
      hasShrunk = false;
      for (let tried = 0; tried < candidates.length && !hasShrunk; tried++) {
        if (this.spare < this.best.length) return;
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
    const { best, spec } = this;
    if (this.spare < play.length + Math.max(0, play.length - best.length)) return false;
    const change = play.findIndex((pressed, frame) => pressed !== best[frame]);
    // The best play ends as soon as it meets the aim, so no mere beginning of it does.
    if (change < 0 || change >= best.length || costOf(spec, play) >= this.cost + LINE_COST) return false;
    const digest = play.reduce((sum, pressed) => mix(sum, pressed + 1), 0);
    if (this.tried.has(digest)) return false;
    this.tried.add(digest);
    const { frames, session } = this.waypointBefore(change);
    const trial = new Trial(session, this.rules);
    const needed = this.aim(trial, play.subarray(frames));
    this.frames += trial.frames;
    if (needed === undefined) return false;
    const shorter = play.subarray(0, frames + needed);
    const cost = costOf(spec, shorter);
    if (cost >= this.cost) return false;
    [this.best, this.cost] = [shorter, cost];
    if (cost < (1 - WORTHWHILE) * this.costAtGain) [this.framesAtGain, this.costAtGain] = [this.frames, cost];
    this.waypoints = this.waypoints.filter(
      (waypoint) => waypoint.frames <= change && waypoint.frames <= shorter.length,
    );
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

/** In frames: a line to read, and each button that goes down. */
const LINE_COST = 400;
const PRESS_COST = 200;

/** Falls with each success, so that shrinking ends. */
function costOf(spec: ConsoleSpec, play: Play): number {
  const reading = LINE_COST * scriptOf(spec, [], play).steps.length + PRESS_COST * pressesIn(play);
  return play.reduce((cost, pressed) => cost + (pressed === 0 ? 1 : 1.01), reading);
}
