import type { Undo } from '../base/emitter';
import { scriptError } from '../input/errors';
import { framesOf, lineOf } from '../input/lines';
import { isPlugStep } from '../input/plug-lines';
import type { Script } from '../input/script';
import type { Frames } from '../input/stage';
import type { Step } from '../input/step';
import { plugs, replays } from '../parts';
import type { Driver } from './driver';
import { type Company, Role } from './role';

type Cast = InstanceType<ReturnType<typeof replays>['Cast']>;

export type Playable = Script | readonly Step[];

/**
 * The one place that plays steps. It sets the input for each frame in turn; whoever iterates runs the frames, on the
 * session that the driver then has.
 */
export class Playback implements Company {
  /** Counts the counted frames, and the waits whose length depends on the game. Two builds are in step when it is equal. */
  progress = 0;
  /** Those that did not run because the program had exited. */
  lostFrames = 0;
  /** Whether a button was pressed after that. */
  hasLostInput = false;
  skipsLag = false;
  private readonly steps: readonly Step[];
  private readonly name: string;
  /** The driver's own comes first. */
  private readonly roles: Role[];
  private next = 0;
  private madeCast: Cast | undefined;
  /** Just past the last line that restarts the driver's own machine. */
  private lastLife = 0;
  /** Those that it ran before a restart. */
  private pastFrames = 0;

  /** Throws if a line names something that the program does not have. */
  constructor(
    private readonly driver: Driver,
    source: Playable,
  ) {
    ({ steps: this.steps, name: this.name } = 'steps' in source ? source : { steps: source, name: 'the script' });
    this.roles = [new Role(driver, this)];
    let hasOtherDisc = false;
    let isSameProgram = true;
    this.steps.forEach((step, index) => {
      try {
        if (step.kind === 'boot' || step.kind === 'link') this.cast.introduce(step);
        const role = this.roleOf(step);
        const { session } = role.driver;
        if ('condition' in step) role.prepare(step.condition, isSameProgram);
        else if (step.kind === 'set' && isSameProgram) replays().checkSet(session, step.path);
        else if (step.kind === 'stop' && isSameProgram) replays().checkStop(session, step.place);
        // Which disc a read is to fail on is known only when the line is reached.
        else if (isPlugStep(step) && step.kind !== 'fail') plugs().actionOf(session.core, step);
        hasOtherDisc ||= step.kind === 'disc';
        if (step.kind !== 'restart' || role.driver !== driver) return;
        this.lastLife = index + 1;
        isSameProgram = !hasOtherDisc;
      } catch (error) {
        throw scriptError(this.name, step.line, error);
      }
    });
  }

  /** The other machines of the replay, and the lives that its restarts have ended. */
  get cast(): Cast {
    return (this.madeCast ??= new (replays().Cast)(this.driver));
  }

  /** Counts on through restarts. */
  get frame(): number {
    return this.pastFrames + this.driver.frame;
  }

  get restartsLater(): boolean {
    return this.next < this.lastLife;
  }

  /** The machine that a line is for. */
  driverOf(step: Step): Driver {
    return step.pad && step.pad > this.driver.spec.padCount ? this.cast.player(step.pad) : this.driver;
  }

  /** The fewest frames that the steps before the one at `end` still take. */
  framesBefore(end = this.steps.length): number {
    let frames = 0;
    for (let i = this.next; i < end; i++) frames += framesOf(this.steps[i]);
    return frames;
  }

  /** Goes on from where it was, up to the step at `end`. */
  *frames(end = this.steps.length): Generator<void> {
    const undos: (Undo | undefined)[] = this.roles.map((role) => role.watch());
    try {
      while (this.next < end) {
        const step = this.steps[this.next++];
        try {
          const role = this.roleOf(step);
          const frames = lineOf(step).play(step, role);
          if (frames) yield* role.driver === this.driver ? frames : this.framesOfOther(role.driver, frames);
        } catch (error) {
          throw scriptError(this.name, step.line, error);
        }
      }
    } finally {
      for (const undo of undos) undo?.();
    }
  }

  /** All of it; or cut short at frame `last`, or run on to that. */
  *framesUpTo(last: number | undefined): Generator<void> {
    for (const frame of this.frames()) {
      if (this.frame >= (last ?? Infinity)) return;
      yield frame;
    }
    this.skipsLag = false;
    yield* this.roles[0].wait((last ?? 0) - this.frame);
  }

  /** For one who iterates `frames`, and need not see each. */
  runFrames(): void {
    this.roles[0].runFrames();
  }

  /** For one who can follow only one session: plays up to the last restart. */
  skipToLastLife(): void {
    if (this.restartsLater) this.driver.playOn(this, this.frames(this.lastLife), 0);
  }

  restart(driver: Driver): void {
    if (driver === this.driver) this.pastFrames += driver.frame;
    // A program that has exited runs again.
    this.lostFrames = 0;
    this.hasLostInput = false;
    this.cast.restart(driver);
  }

  link(players: readonly number[]): void {
    this.cast.link(players);
  }

  private roleOf(step: Step): Role {
    const { roles } = this;
    const driver = this.driverOf(step);
    if (driver === this.driver) return roles[0];
    return roles.find((role) => role.driver === driver) ?? roles[roles.push(new Role(driver, this)) - 1];
  }

  /** Running the driver's own machine runs those on its cable, and no others. */
  private *framesOfOther(other: Driver, frames: Frames): Frames {
    for (const frame of frames) {
      if (other.session.seat?.sessions.includes(this.driver.session)) yield frame;
      else other.running((session) => session.runFrame());
    }
  }
}
