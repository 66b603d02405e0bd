import { InputError } from '../base/errors';
import { buttonMask } from '../input/buttons';
import { scriptError } from '../input/errors';
import { framesOf, lineOf } from '../input/lines';
import type { Input } from '../input/pad-action';
import { isPlugStep } from '../input/plug-lines';
import type { Script } from '../input/script';
import type { Frames, Stage } from '../input/stage';
import { MAX_LAG_FRAMES, type Condition, type PlugStep, type Step } from '../input/step';
import { plugs, replays } from '../parts';
import { watchForInput } from './lag';
import type { Session } from './session';

type Judge = InstanceType<ReturnType<typeof replays>['Judge']>;

export type Playable = Script | readonly Step[];

/** The one place that plays steps. It sets the input for each frame in turn; whoever iterates runs the frames. */
export class Playback implements Stage {
  /** Counts the counted frames, and the waits whose length depends on the game. Two builds are in step when it is equal. */
  progress = 0;
  /** Those that did not run because the program had exited. */
  lostFrames = 0;
  /** Whether a button was pressed after that. */
  hasLostInput = false;
  private readonly steps: readonly Step[];
  private readonly name: string;
  private next = 0;
  private skipsLag = false;
  private lastInputFrame = 0;
  private madeJudge: Judge | undefined;

  /** Throws if a line names something that the program does not have. */
  constructor(
    private readonly session: Session,
    source: Playable,
  ) {
    ({ steps: this.steps, name: this.name } = 'steps' in source ? source : { steps: source, name: 'the script' });
    for (const step of this.steps) {
      try {
        if ('condition' in step) this.judge.prepare(step.condition);
        else if (step.kind === 'set') replays().checkSet(session, step.path);
        // Which disc a read is to fail on is known only when the line is reached.
        else if (isPlugStep(step) && step.kind !== 'fail') plugs().actionOf(session.core, step);
      } catch (error) {
        throw scriptError(this.name, step.line, error);
      }
    }
  }

  private get judge(): Judge {
    return (this.madeJudge ??= new (replays().Judge)(this.session));
  }

  /** The fewest frames that the steps before the one at `end` still take. */
  framesBefore(end = this.steps.length): number {
    let frames = 0;
    for (let i = this.next; i < end; i++) frames += framesOf(this.steps[i]);
    return frames;
  }

  /** Goes on from where it was, up to the step at `end`. */
  *frames(end = this.steps.length): Generator<void> {
    const stopWatching = this.madeJudge?.watch();
    try {
      while (this.next < end) {
        const step = this.steps[this.next++];
        try {
          const frames = lineOf(step).play(step, this);
          if (frames) yield* frames;
        } catch (error) {
          throw scriptError(this.name, step.line, error);
        }
      }
    } finally {
      stopWatching?.();
    }
  }

  /** All of it; or cut short at frame `last`, or run on to that. */
  *framesUpTo(last: number | undefined): Generator<void> {
    const { session } = this;
    for (const frame of this.frames()) {
      if (session.core.frame >= (last ?? Infinity)) return;
      yield frame;
    }
    this.skipsLag = false;
    yield* this.wait((last ?? 0) - session.core.frame);
  }

  perform(input: Input): void {
    this.session.perform(input);
  }

  setButtons(padNumber: number, buttons: readonly string[], down: boolean): void {
    const { pressed: pads, program } = this.session;
    const pad = padNumber - 1;
    const mask = buttons.length > 0 ? buttonMask(program.core.spec, buttons) : pads[pad];
    const pressed = down ? pads[pad] | mask : pads[pad] & ~mask;
    this.hasLostInput ||= down && this.session.exitCode !== undefined;
    if (down) this.madeJudge?.forget();
    if (pressed !== pads[pad]) this.perform({ kind: 'buttons', pad, pressed });
  }

  plug(step: PlugStep): void {
    this.perform(plugs().actionOf(this.session.core, step));
  }

  unplugCable(): void {
    const { seat } = this.session;
    if (!seat) throw new InputError('The machine has no link cable in it: call link() before it plays this');
    seat.unplug();
  }

  *wait(frames: number): Frames {
    const { session } = this;
    for (let left = frames; left > 0; left--) {
      if (session.hasEnded) return void (this.lostFrames += left);
      if (this.skipsLag) yield* this.untilButtonsAreRead();
      else yield;
      this.progress++;
    }
  }

  skipLag(): void {
    this.skipsLag = true;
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
    this.progress++;
  }

  *until(condition: Condition, within: number): Frames {
    const { judge, session } = this;
    for (let left = within; !judge.holds(condition, true); left--) {
      if (left === 0 || session.exitCode !== undefined) throw judge.failure(condition, within - left);
      yield this.addFrame();
    }
    this.progress++;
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
