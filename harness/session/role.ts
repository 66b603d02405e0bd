import type { Undo } from '../base/emitter';
import { InputError } from '../base/errors';
import { buttonMask } from '../input/buttons';
import type { Input } from '../input/pad-action';
import type { Frames, Stage } from '../input/stage';
import { MAX_LAG_FRAMES, type Condition, type PlugStep } from '../input/step';
import { plugs, replays } from '../parts';
import type { Driver } from './driver';
import { watchForInput } from './lag';
import type { Session } from './session';
import { onward } from './succession';

type Judge = InstanceType<ReturnType<typeof replays>['Judge']>;

/** What all the machines of one replay share. */
export interface Company {
  progress: number;
  lostFrames: number;
  hasLostInput: boolean;
  skipsLag: boolean;
  restart(driver: Driver): void;
  link(players: readonly number[]): void;
}

/** One machine's part in a replay. */
export class Role implements Stage {
  private lastInputFrame = 0;
  /** Of the plain wait that is under way, with the frame that is to be run next; otherwise 0. */
  private waitLeft = 0;
  private conditions: Condition[] | undefined;
  private madeJudge: Judge | undefined;

  constructor(
    readonly driver: Driver,
    private readonly company: Company,
  ) {}

  private get session(): Session {
    return this.driver.session;
  }

  private get judge(): Judge {
    const { session, madeJudge } = this;
    if (madeJudge?.session === session) return madeJudge;
    this.madeJudge = new (replays().Judge)(session);
    for (const condition of madeJudge ? (this.conditions ?? []) : []) this.madeJudge.tryToPrepare(condition);
    return this.madeJudge;
  }

  /** Before any of the replay is played. `isSure` if the program that is running is the one that it is about. */
  prepare(condition: Condition, isSure: boolean): void {
    const isNew = isSure ? this.judge.prepare(condition) : this.judge.tryToPrepare(condition);
    if (isNew) (this.conditions ??= []).push(condition);
  }

  /** For as long as frames run. */
  watch(): Undo | undefined {
    return this.conditions && onward(this.session, () => this.judge.watch());
  }

  /** Runs the frame that has been set up, and perhaps more of the same wait with it. */
  runFrames(): void {
    const frames = this.session.runFrames(Math.max(this.waitLeft, 1));
    this.waitLeft -= frames - 1;
  }

  perform(input: Input): void {
    this.session.perform(input);
  }

  setButtons(padNumber: number, buttons: readonly string[], down: boolean): void {
    const { pressed: pads, exitCode } = this.session;
    // On the GBA the number has chosen the machine.
    const pad = Math.min(padNumber, pads.length) - 1;
    const mask = buttons.length > 0 ? buttonMask(this.driver.spec, buttons) : pads[pad];
    const pressed = down ? pads[pad] | mask : pads[pad] & ~mask;
    this.company.hasLostInput ||= down && exitCode !== undefined;
    if (down) this.madeJudge?.forget();
    if (pressed !== pads[pad]) this.perform({ kind: 'buttons', pad, pressed });
  }

  plug(step: PlugStep): void {
    this.perform(plugs().actionOf(this.session.core, step));
  }

  link(players: readonly number[]): void {
    this.company.link(players);
  }

  unplugCable(): void {
    const { seat } = this.session;
    if (!seat) throw new InputError('The machine has no link cable in it: call link(), or put a "link" line first');
    seat.unplug();
  }

  restart(): void {
    this.company.restart(this.driver);
    this.lastInputFrame = 0;
    this.company.progress++;
  }

  stopAt(place: string | number, within: number): void {
    this.driver.running((session) => replays().playStop(session, place, within));
    this.company.progress++;
  }

  *wait(frames: number): Frames {
    const { session, company } = this;
    for (let left = frames; left > 0; left--) {
      if (session.hasEnded) return void (company.lostFrames += left);
      if (company.skipsLag) yield* this.untilButtonsAreRead();
      else {
        this.waitLeft = left;
        yield;
        company.progress += left - this.waitLeft;
        left = this.waitLeft;
        this.waitLeft = 0;
      }
      company.progress++;
    }
  }

  skipLag(): void {
    this.company.skipsLag = true;
  }

  *waitOutLag(most: number): Frames {
    const scout = this.session.fork();
    let frames = 0;
    for (; frames < most && scout.exitCode === undefined; frames++) {
      const hasRead = watchForInput(scout);
      scout.runFrame();
      if (hasRead()) break;
    }
    for (; frames > 0; frames--) yield this.addFrame();
    this.company.progress++;
  }

  *until(condition: Condition, within: number): Frames {
    const { judge, session } = this;
    for (let left = within; !judge.holds(condition, true); left--) {
      if (left === 0 || session.exitCode !== undefined) throw judge.failure(condition, within - left);
      yield this.addFrame();
    }
    this.company.progress++;
  }

  expect(condition: Condition): void {
    if (!this.judge.holds(condition, false)) throw this.judge.failure(condition, undefined);
  }

  set(path: string, value: string): void {
    replays().playSet(this.session, path, value);
  }

  private *untilButtonsAreRead(): Frames {
    const { session } = this;
    for (let lag = 1; ; lag++) {
      const stopWatching = watchForInput(session);
      let hasRead: boolean;
      try {
        yield;
      } finally {
        hasRead = stopWatching();
      }
      if (hasRead) return void (this.lastInputFrame = session.core.frame);
      if (session.exitCode !== undefined) return;
      // A game that has panicked may never read them again, and then the panic is what the test must hear of.
      if ((session.monitor.panics.at(-1)?.frame ?? -1) >= this.lastInputFrame) return;
      if (lag === MAX_LAG_FRAMES) throw this.judge.endlessLag();
      this.addFrame();
    }
  }

  /** A frame that was not reckoned with puts off the one that will be looked at. */
  private addFrame(): void {
    this.session.drawFrom++;
  }
}
