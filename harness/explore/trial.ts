import { inspect } from 'node:util';
import { Machine } from '../api/machine';
import { errorWithoutStack, InputError } from '../base/errors';
import { mix } from '../base/mix';
import { isMisuse } from '../faults/kinds';
import { describeTrouble } from '../messages/trouble';
import { replays } from '../parts';
import { Driver } from '../session/driver';
import type { Session } from '../session/session';
import { CHECK, GOAL, panicOf, placeOfError, placeOfTrouble, type Finding } from './findings';
import { missedFrames } from './missed-frames';
import type { Rules } from './options';
import { BEAT, type Play } from './play';
import { forkOf, playFrame } from './stepping';

const TRIAL_ORIGIN = { commandLine: undefined, allowPanic: false, isTrial: true };

/** One play on one fork, with all that is looked for on the way. */
export class Trial {
  readonly session: Session;
  readonly findings: Finding[] = [];
  frames = 0;
  /** See `Session.drawFrom`. */
  drawFrom = Infinity;
  /** Why there is no playing on from here. A fault is no reason, or one that comes early would hide all else. */
  ending: 'failure' | 'goal' | 'exit' | undefined;
  private readonly driver: Driver;
  private readonly game: Machine;
  private readonly firstFrame: number;
  private panics: number;
  private faults: number;

  constructor(
    private readonly start: Session,
    private readonly rules: Rules,
  ) {
    this.session = forkOf(start);
    this.driver = new Driver(this.session, TRIAL_ORIGIN);
    this.game = new Machine(this.driver);
    this.firstFrame = this.session.core.frame;
    this.panics = start.monitor.panics.length;
    this.faults = start.monitor.faults.length;
  }

  /** `afterBeat` is also called after the last frame, and ends the trial by giving true. */
  play(play: Play, afterBeat?: () => unknown): this {
    const { frameRate } = this.rules;
    const run = (): void => this.run(play, afterBeat);
    if (frameRate) this.findings.push(...missedFrames(this.start, this.session, play, frameRate, run));
    else run();
    return this;
  }

  /** Whether the goal is met before any frame. */
  isAtGoal(): boolean {
    return this.session.started && this.goalTest()[0]();
  }

  /** A digest of the value of `progress`. */
  hint(): number {
    const value = this.ask('progress');
    const text = typeof value === 'object' ? inspect(value, { depth: 8, maxArrayLength: null }) : String(value);
    return Buffer.from(text).reduce(mix, 1);
  }

  private run(play: Play, afterBeat?: () => unknown): void {
    const { session, driver } = this;
    const [isMet, stopWatching] = this.goalTest();
    while (this.frames < play.length && !this.ending) {
      session.drawFrom = driver.isLookedAt ? 0 : this.drawFrom;
      playFrame(session, play[this.frames++]);
      this.judgeFrame();
      if (!this.ending && isMet()) this.end('goal', { place: GOAL });
      if (!this.ending && (play.length - this.frames) % BEAT !== 0) continue;
      this.noteFaults();
      if (afterBeat?.() === true) break;
    }
    session.drawFrom = Infinity;
    stopWatching?.();
  }

  private goalTest(): [isMet: () => boolean, stopWatching?: () => void] {
    const { goal } = this.rules;
    if (!goal) return [() => Boolean(this.ask('until'))];
    const judge = new (replays().Judge)(this.session);
    judge.prepare(goal);
    return [() => judge.holds(goal, true), judge.watch()];
  }

  private judgeFrame(): void {
    const { monitor, program } = this.session;
    const { panics, exit } = monitor;
    for (; this.panics < panics.length; this.panics++) {
      const panic = panics[this.panics];
      this.findings.push({ place: placeOfTrouble(panic), frames: this.frames, panic });
      if (panic.kind !== 'fault') this.ending = 'failure';
    }
    if (this.ending) return;
    if (exit?.code)
      this.end('failure', { place: placeOfTrouble(exit), error: errorWithoutStack(describeTrouble(program, exit)) });
    else if (exit) this.ending = 'exit';
    else if (this.rules.check) this.checkInvariants();
  }

  private checkInvariants(): void {
    const before = this.session.journal.length;
    let answer: unknown;
    try {
      answer = this.rules.check?.(this.game);
    } catch (error) {
      this.end('failure', { place: placeOfError(error, this.checkInvariants.name), error });
    }
    this.requireLookOnly('check', before, answer);
    // A check that is written as a predicate would otherwise always pass.
    if (answer === false) this.end('failure', { place: CHECK, error: errorWithoutStack('check gave false') });
  }

  private noteFaults(): void {
    const { monitor, program } = this.session;
    const { faults } = monitor;
    for (; this.faults < faults.length; this.faults++) {
      const fault = faults[this.faults];
      if (!isMisuse(program.platform, fault)) continue;
      const panic = panicOf(fault);
      const place = placeOfTrouble(panic);
      const same = this.findings.findIndex((finding) => finding.place === place);
      if (same >= 0) this.findings[same] = { ...this.findings[same], fault };
      else
        this.findings.push({
          place,
          frames: Math.max(1, Math.min(this.frames, fault.frame - this.firstFrame)),
          panic,
          fault,
        });
    }
  }

  private end(ending: 'failure' | 'goal', finding: Omit<Finding, 'frames'>): void {
    this.ending = ending;
    this.findings.push({ ...finding, frames: this.frames });
  }

  private ask(name: 'until' | 'progress'): unknown {
    const before = this.session.journal.length;
    const answer = this.rules[name]?.(this.game);
    this.requireLookOnly(name, before, answer);
    return answer;
  }

  private requireLookOnly(name: string, journalLength: number, answer: unknown): void {
    if (typeof (answer as PromiseLike<unknown> | undefined)?.then === 'function')
      throw new InputError(`${name} must not be async`);
    if (this.session.journal.length !== journalLength)
      throw new InputError(`${name} may only look at the game. To run it, call it or change it, use game.fork()`);
  }
}
