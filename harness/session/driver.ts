import type { ConsoleSpec, Picture } from '../../cores/core';
import { buttonMask } from '../input/buttons';
import { PRESS_FRAMES, framesOf, type Step } from '../input/script';
import type { Panic } from '../base/records';
import { claims, watchers } from './registry';
import type { Mishap, Trouble } from './mishap';
import type { Session } from './session';

/** How a machine was booted, for the command that runs it again. */
export interface Origin {
  /** The ROM's path, then the flags of `jest-rom run` that match the options. Undefined if bytes were given. */
  readonly commandLine: readonly string[] | undefined;
  readonly allowPanic: boolean;
}

/** A run this long draws its last frame in any case, which is cheaper than the replay that a look would need. */
const DRAW_AFTER_FRAMES = 16;

/** Plays input into a session, and decides which frames are worth drawing. */
export class Driver {
  readonly spec: ConsoleSpec;
  /** Whether a button was pressed after the program had exited. */
  hasLostInput = false;
  private looked: { readonly frame: number; readonly picture: Picture } | undefined;

  constructor(
    readonly session: Session,
    readonly origin: Origin,
  ) {
    this.spec = session.program.core.spec;
    watchers.created?.(this);
  }

  get hasSave(): boolean {
    return this.session.settings.save !== undefined;
  }

  get frame(): number {
    return this.session.core.frame;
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
    const copy = new Driver(this.session.fork(), this.origin);
    copy.looked = this.looked;
    copy.hasLostInput = this.hasLostInput;
    return copy;
  }

  /** The last finished frame. */
  picture(): Picture {
    const { frame } = this;
    if (this.looked?.frame !== frame) this.looked = { frame, picture: this.session.picture() };
    return this.looked.picture;
  }

  /** `shouldStop` is asked before each frame. */
  play(steps: readonly Step[], shouldStop?: () => boolean): void {
    const { session, frame } = this;
    const frames = steps.reduce((sum, step) => sum + framesOf(step), 0);
    const likelyLookedAt = frames >= DRAW_AFTER_FRAMES || this.looked?.frame === frame;
    session.drawFrom = likelyLookedAt ? frame + frames : Infinity;
    for (const step of steps) if (!this.step(step, shouldStop)) break;
    session.drawFrom = Infinity;
    watchers.ran?.(this);
  }

  /** For whatever runs the machine other than by `play`. */
  running<T>(action: (session: Session) => T): T {
    try {
      return action(this.session);
    } finally {
      watchers.ran?.(this);
    }
  }

  /** Whether `holds` was true now or after one of the next `within` frames. */
  runUntil(holds: () => boolean, within: number): boolean {
    for (let left = within; !holds(); left--) {
      if (left === 0 || this.session.exitCode !== undefined) return false;
      this.play(ONE_FRAME);
    }
    return true;
  }

  private step(step: Step, shouldStop?: () => boolean): boolean {
    switch (step.kind) {
      case 'wait':
        return this.wait(step.frames, shouldStop);
      case 'press':
        this.setButtons(step.pad, step.buttons, true);
        if (!this.wait(step.frames, shouldStop)) return false;
        this.setButtons(step.pad, step.buttons, false);
        return this.wait(PRESS_FRAMES, shouldStop);
      case 'hold':
      case 'release':
        this.setButtons(step.pad, step.buttons, step.kind === 'hold');
        return true;
      case 'stick':
        this.session.perform({ kind: 'stick', pad: step.pad - 1, stick: step.stick, x: step.x, y: step.y });
        return true;
      case 'snapshot':
        return true;
    }
  }

  private wait(frames: number, shouldStop?: () => boolean): boolean {
    const { session } = this;
    for (let left = frames; left > 0 && session.exitCode === undefined; left--) {
      if (shouldStop?.()) return false;
      session.runFrame();
    }
    return true;
  }

  private setButtons(padNumber: number, buttons: readonly string[], down: boolean): void {
    const pad = padNumber - 1;
    this.hasLostInput ||= down && this.session.exitCode !== undefined;
    const before = this.session.pressed[pad];
    const mask = buttons.length > 0 ? buttonMask(this.spec, buttons) : before;
    const pressed = down ? before | mask : before & ~mask;
    if (pressed !== before) this.session.perform({ kind: 'buttons', pad, pressed });
  }
}

const ONE_FRAME: readonly Step[] = [{ kind: 'wait', frames: 1 }];
