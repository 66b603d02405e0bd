import type { ConsoleSpec, Picture } from '../../cores/core';
import type { Panic } from '../base/records';
import { claims, watchers } from './registry';
import type { Mishap, Trouble } from './mishap';
import { Playback, type Playable } from './playback';
import type { Session } from './session';
import { handOver } from './succession';

/** What a replay needs of those who make machines. */
export interface Workshop {
  /** With no path, the same ROM as `like`, and its options under these. */
  boot(like: Driver, path: string | undefined, options: object): Driver;
  restart(driver: Driver): Driver;
  /** `keeper` keeps its session. */
  link(drivers: readonly Driver[], keeper: Driver): void;
  /** What boots it again. Undefined if bytes were given that `keep` cannot put in a file. */
  describe(origin: Origin, keep: Keep | undefined): { path: string; options: object } | undefined;
}

/** Writes the bytes to a file whose name ends so, and gives its path. */
export type Keep = (name: string, bytes: Uint8Array) => string;

/** How a machine was booted, for the command that runs it again. */
export interface Origin {
  /** The ROM's path, then the flags of `jest-rom run` that match the options. Undefined if bytes were given. */
  readonly commandLine: readonly string[] | undefined;
  readonly allowPanic: boolean;
  /** A search made it, to throw away. The test answers for none of its troubles, and its coverage does not count. */
  readonly isTrial?: boolean;
  /** None for a trial. */
  readonly workshop?: Workshop;
}

/** A run this long draws its last frame in any case, which is cheaper than the replay that a look would need. */
const DRAW_AFTER_FRAMES = 16;

/** Plays input into a session, and decides which frames are worth drawing. */
export class Driver {
  readonly spec: ConsoleSpec;
  /** Whether a button was pressed after the program had exited. */
  hasLostInput = false;
  /** The machines of the last link cable that it was on, the parent first. */
  lastCable: readonly Driver[] = [];
  private looked: { readonly frame: number; readonly picture: Picture } | undefined;

  constructor(
    /** A replay's restart replaces both, and linking may replace the session with its like on another core. */
    public session: Session,
    public origin: Origin,
  ) {
    this.spec = session.program.core.spec;
    if (!origin.isTrial) watchers.created?.(this);
  }

  get hasSave(): boolean {
    const { save, plugged = [] } = this.session.settings;
    return (
      save !== undefined || plugged.some((action) => action.kind === 'card' && action.bytes !== null && !action.isStock)
    );
  }

  /** Forks of those, if the cable has been pulled out; in this one's place is nothing. */
  forkUnplugged(): (Session | undefined)[] {
    if (this.session.seat) return [];
    return this.lastCable.map((driver) => (driver === this ? undefined : driver.session.forkAlone()));
  }

  get frame(): number {
    return this.session.core.frame;
  }

  /** Then the next frame is likely to be looked at too. */
  get isLookedAt(): boolean {
    return this.looked?.frame === this.frame;
  }

  get unclaimedPanic(): Panic | undefined {
    return this.origin.allowPanic ? undefined : this.session.monitor.panics.find((panic) => !claims.get(panic));
  }

  /** All that would fail a test that ended now. */
  get unclaimed(): readonly Trouble[] {
    const { panics, gaps, exit } = this.session.monitor;
    // Many a handler ends in an exit, which is then part of the panic.
    const exits: Mishap[] = exit && exit.code !== 0 && panics.every(({ kind }) => kind === 'fault') ? [exit] : [];
    return [...(this.origin.allowPanic ? [] : panics), ...gaps, ...exits].filter((trouble) => !claims.get(trouble));
  }

  /** For a test that asks, and so accounts for the exit. */
  claimExit(): number | undefined {
    const { exit } = this.session.monitor;
    if (exit) claims.set(exit, true);
    return exit?.code;
  }

  fork(): Driver {
    const copy = this.forkOn(this.session.fork());
    const { seat } = this.session;
    if (seat) copy.session.seat?.copyDrivers(seat);
    return copy;
  }

  /** `session` is a fork of its own. */
  forkOn(session: Session): Driver {
    const copy = new Driver(session, this.origin);
    if (session.seat) session.seat.driver = copy;
    copy.looked = this.looked;
    copy.hasLostInput = this.hasLostInput;
    return copy;
  }

  /** Goes on as `other`, which is left with this one's past, and answers for its troubles. */
  swapWith(other: Driver): void {
    [this.session, other.session] = [other.session, this.session];
    [this.origin, other.origin] = [other.origin, this.origin];
    this.looked = other.looked = undefined;
    this.hasLostInput = false;
    handOver(other.session, this.session);
    other.afterRun();
  }

  /** The last finished frame. */
  picture(): Picture {
    const { frame } = this;
    if (this.looked?.frame !== frame) this.looked = { frame, picture: this.session.picture() };
    return this.looked.picture;
  }

  /** As a replay of one wait. Tests call this for single frames, which cost less than a playback does. */
  run(frames: number): void {
    const { session } = this;
    this.planDrawing(frames);
    try {
      for (let left = frames; left > 0 && !session.hasEnded;) left -= session.runFrames(left);
    } finally {
      session.drawFrom = Infinity;
      this.afterRun();
    }
  }

  /** `shouldStop` is asked before each frame. */
  play(source: Playable, shouldStop?: () => boolean): void {
    const playback = new Playback(this, source);
    this.playOn(playback, playback.frames(), playback.framesBefore(), shouldStop);
  }

  /** Runs some `frames` of a playback, of which `expected` are reckoned with. */
  playOn(playback: Playback, frames: Generator<void>, expected: number, shouldStop?: () => boolean): void {
    const { session } = this;
    this.planDrawing(expected);
    try {
      if (shouldStop) while (!frames.next().done && !shouldStop()) this.session.runFrame();
      else while (!frames.next().done) playback.runFrames();
    } finally {
      frames.return(undefined);
      session.drawFrom = this.session.drawFrom = Infinity;
      this.hasLostInput ||= playback.hasLostInput;
      this.afterRun();
    }
  }

  /** For whatever runs the machine other than by `play`. */
  running<T>(action: (session: Session) => T): T {
    try {
      return action(this.session);
    } finally {
      this.afterRun();
    }
  }

  /** Whether `holds` was true now or after one of the next `within` frames. */
  runUntil(holds: () => boolean, within: number): boolean {
    for (let left = within; !holds(); left--) {
      if (left === 0 || this.session.hasEnded) return false;
      this.run(1);
    }
    return true;
  }

  private planDrawing(frames: number): void {
    const isLikelyLookedAt = frames >= DRAW_AFTER_FRAMES || this.isLookedAt;
    this.session.drawFrom = isLikelyLookedAt ? this.frame + frames : Infinity;
  }

  private afterRun(): void {
    if (!this.origin.isTrial) watchers.ran?.(this);
  }
}
