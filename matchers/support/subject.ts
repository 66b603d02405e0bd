import type { MatcherContext } from 'expect';
import type { Picture } from '../../cores/core';
import { checkInteger } from '../../harness/base/arguments';
import type { Driver } from '../../harness/session/driver';
import { InputError } from '../../harness/base/errors';
import { grouped, plural } from '../../harness/base/format';
import { screenContents } from '../../harness/parts';
import type { LayerOptions } from '../../harness/picture/compare';
import { claims } from '../../harness/session/registry';
import type { Session } from '../../harness/session/session';
import type { TestState } from '../jest';
import type { Times, Within } from '../options';

/** Thrown through a matcher, so that it judges nothing and writes no golden once the ROM has panicked. */
export const PANICKED = Symbol('panicked');

/** Thrown through a matcher that cannot tell, as when the program did not live to run its frames. It fails, under `.not` too. */
export class Undecided {
  constructor(readonly text: string) {}
}

/** The machine that a matcher was given, and the test that gave it. */
export class Subject {
  readonly isNot: boolean;
  /** Whether the matcher waited for something, and its time ran out. */
  hasTimedOut = false;
  /** The layers that pictures hold, if not all. */
  layers: LayerOptions['layers'];
  private framesRun = 0;

  constructor(
    readonly context: MatcherContext & TestState,
    readonly driver: Driver,
    private readonly expectsPanic: boolean,
  ) {
    this.isNot = context.isNot === true;
  }

  get session(): Session {
    return this.driver.session;
  }

  /** `by frame 60`, for messages. */
  get until(): string {
    const ran = this.framesRun > 0 ? `, after running on for ${plural(this.framesRun, 'frame')}` : '';
    return `by frame ${this.driver.frame}${ran}`;
  }

  stopAtPanic(always = false): void {
    if ((always || !this.expectsPanic) && this.driver.unclaimedPanic) throw PANICKED;
  }

  /** Runs until `isDone`, an exit or a panic, for `within` frames at most. */
  waitFor(isDone: () => boolean, within: number): void {
    const start = this.driver.frame;
    const stops = (): boolean => {
      this.stopAtPanic();
      return isDone();
    };
    const hasCome = this.driver.runUntil(stops, checkInteger('within', within, 0));
    this.hasTimedOut = !hasCome && !this.isNot && within > 0;
    this.framesRun = this.driver.frame - start;
  }

  /** Whether `holds` is true now, or after any of the next `within` frames; for `times: 0`, after all of them. */
  eventually({ within = 0, times }: Within & Times, holds: () => boolean): boolean {
    const mustLast = times === 0;
    let held = false;
    const done = (): boolean => {
      held = mustLast ? holds() : held || holds();
      return held !== mustLast && !this.isNot;
    };
    this.waitFor(done, within);
    // Absence is all that a program which has exited could show.
    if (this.isNot ? !held : mustLast && held) this.requireFrames(this.framesRun, within);
    return held;
  }

  /** For a verdict that stands only if the program was there for `wanted` frames, and for the test's input. */
  requireFrames(ran: number, wanted: number): void {
    const { exit } = this.session.monitor;
    if (!exit) return;
    const exited = `The program has exited, in frame ${exit.frame} with ${exit.message}`;
    if (ran < wanted) {
      this.driver.claimExit();
      throw new Undecided(`${exited}, so ${grouped(wanted - ran)} of ${plural(wanted, 'frame')} never ran.`);
    }
    if (this.driver.hasLostInput && !claims.get(exit))
      throw new Undecided(`${exited}, before the test pressed its buttons.`);
  }

  /** As `eventually`, for each finished frame. */
  eventuallyShows(options: Within & LayerOptions, holds: (screen: Picture) => boolean): boolean {
    this.layers = options.layers;
    const held = this.eventually(options, () => this.driver.frame > 0 && holds(this.screen()));
    this.requireFrame();
    return held;
  }

  /** The last finished frame. */
  screen(): Picture {
    this.requireFrame();
    return this.layers === undefined ? this.driver.picture() : this.view.picture();
  }

  /** The session, or a replay of it that draws only `layers`. */
  get view(): Session {
    return this.layers === undefined ? this.session : screenContents().layeredView(this.session, this.layers);
  }

  refuseNot(): void {
    if (this.isNot) throw new InputError('Snapshot matchers cannot be used with .not');
  }

  private requireFrame(): void {
    if (this.driver.frame === 0) throw new InputError('There is no picture yet: run the machine for a frame first');
  }
}
