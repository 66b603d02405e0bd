import type { MatcherContext } from 'expect';
import type { Picture } from '../../cores/core';
import { checkInteger } from '../../harness/base/arguments';
import type { Driver } from '../../harness/session/driver';
import { InputError } from '../../harness/base/errors';
import { plural } from '../../harness/base/format';
import type { Session } from '../../harness/session/session';
import type { TestState } from '../jest/runner';
import type { Times, Within } from '../options';

/** Thrown through a matcher, so that it judges nothing and writes no golden once the ROM has panicked. */
export const PANICKED = Symbol('panicked');

/** The machine that a matcher was given, and the test that gave it. */
export class Subject {
  readonly session: Session;
  readonly isNot: boolean;
  private framesRun = 0;

  constructor(
    readonly context: MatcherContext & TestState,
    readonly driver: Driver,
    private readonly expectsPanic: boolean,
  ) {
    this.session = driver.session;
    this.isNot = context.isNot === true;
  }

  /** `by frame 60`, for messages. */
  get until(): string {
    const ran = this.framesRun > 0 ? `, after running on for ${plural(this.framesRun, 'frame')}` : '';
    return `by frame ${this.driver.frame}${ran}`;
  }

  stopAtPanic(always = false): void {
    if ((always || !this.expectsPanic) && this.driver.unclaimedPanic) throw PANICKED;
  }

  /** Whether `holds` is true now, or after any of the next `within` frames; for `times: 0`, after all of them. */
  eventually({ within = 0, times }: Within & Times, holds: () => boolean): boolean {
    const start = this.driver.frame;
    const mustLast = times === 0;
    let held = false;
    const done = (): boolean => {
      this.stopAtPanic();
      held = mustLast ? holds() : held || holds();
      return held !== mustLast && !this.isNot;
    };
    this.driver.runUntil(done, checkInteger('within', within, 0));
    this.framesRun = this.driver.frame - start;
    return held;
  }

  /** As `eventually`, for each finished frame. */
  eventuallyShows(options: Within, holds: (screen: Picture) => boolean): boolean {
    const held = this.eventually(options, () => this.driver.frame > 0 && holds(this.driver.picture()));
    this.requireFrame();
    return held;
  }

  /** The last finished frame. */
  screen(): Picture {
    this.requireFrame();
    return this.driver.picture();
  }

  refuseNot(): void {
    if (this.isNot) throw new InputError('Snapshot matchers cannot be used with .not');
  }

  private requireFrame(): void {
    if (this.driver.frame === 0) throw new InputError('There is no picture yet: run the machine for a frame first');
  }
}
