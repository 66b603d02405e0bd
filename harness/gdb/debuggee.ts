import { Stop } from '../../cores/core';
import type { Driver } from '../session/driver';
import { messageOf } from '../base/errors';
import type { Playback } from '../session/playback';
import type { Panic } from '../base/records';
import type { Session } from '../session/session';
import { Step } from './step';
import type { Target } from '../consoles/gdb-target';
import { GDB_TARGETS } from '../consoles/inspection';
import type { Undo } from '../base/emitter';
import { lookAhead, type Forecast, type Watchpoint } from './look-ahead';

/** What would be run if there were no debugger. */
export interface Plan {
  readonly playback: Playback;
  /** Default: to the end of the steps. */
  readonly frames?: number;
  readonly afterFrame: () => void;
}

/** Why the program is not running. After `end` it never will be. */
export type Halt =
  | { readonly kind: 'trap' | 'interrupt' | 'end' }
  | { readonly kind: 'watch'; readonly watchpoint: Watchpoint }
  | { readonly kind: 'panic'; readonly panic: Panic }
  | { readonly kind: 'notice'; readonly text: string };

/** After a panic or the last frame, GDB may still step. A resume that meets nothing for this long ends the run. */
const OVERTIME_FRAMES = 60;
const UNFOLDING_FRAMES = 2;
/** While stepping, looking a whole frame ahead would be wasted. */
const STEP_LOOK_AHEAD = 4096;

/** A run that can halt at any instruction. Halting never changes what the program does. */
export class Debuggee {
  readonly session: Session;
  readonly target: Target;
  breakpoints: readonly number[] = [];
  watchpoints: readonly Watchpoint[] = [];
  /** Each is forgotten once it is reached. */
  readonly alarms = { frame: Infinity, cycle: Infinity };

  /** Why the replay could not go on. */
  failure: unknown;

  private readonly input: Generator<void>;
  /** Whether the plan has another frame; undefined until its input has been set. */
  private isFrameDue: boolean | undefined;
  private isInFrame = false;
  private isOvertime = false;
  private resumedInFrame = 0;
  private knownPanics = 0;
  private step: Step | undefined;
  private isAtBreakpoint = false;
  private clearBreakpoints: Undo | undefined;
  private watchedCycle: number | undefined;

  constructor(
    driver: Driver,
    private readonly plan: Plan,
  ) {
    const { playback } = plan;
    playback.skipToLastLife();
    const session = (this.session = driver.session);
    this.target = GDB_TARGETS[driver.spec.name];
    this.input = playback.framesUpTo(plan.frames);
    // Any other breakpoint, and any record, may be a panic, and then the stack is worth seeing now.
    session.on('breakpoint', () => session.core.stop());
    session.on('record', () => session.core.stop());
  }

  setBreakpoints(addresses: readonly number[]): void {
    this.clearBreakpoints?.();
    this.breakpoints = addresses;
    this.clearBreakpoints = this.session.breakAt(addresses, () => (this.isAtBreakpoint = true));
  }

  resume(singleStep: boolean): void {
    const { core } = this.session;
    this.step = singleStep ? new Step(core, this.target) : undefined;
    this.resumedInFrame = core.frame;
  }

  /** Runs on, to the end of the frame at most. */
  run(): Halt | undefined {
    const { session, alarms } = this;
    const due = this.dueHalt();
    if (due) return this.settled(due);
    this.enterFrame();
    const { target, breakpoints, watchpoints, knownPanics, watchedCycle } = this;
    const cycleLimit = Math.min(alarms.cycle, this.step ? session.core.cycles + STEP_LOOK_AHEAD : Infinity);
    const forecast = lookAhead(session, { target, breakpoints, watchpoints, cycleLimit, knownPanics, watchedCycle });
    for (this.isAtBreakpoint = false; ;) {
      const stop = this.advance(forecast.cycle, this.step);
      const panic: Panic | undefined = session.monitor.panics[knownPanics];
      if (panic) return this.settled(this.panicHalt(panic));
      if (this.isAtBreakpoint || this.step?.isDone) return { kind: 'trap' };
      if (stop === Stop.Frame || session.exitCode !== undefined) return undefined;
      if (stop === Stop.Limit) return this.foreseenHalt(forecast);
    }
  }

  interrupt(): Halt {
    return this.settled({ kind: 'interrupt' });
  }

  /** With the debugger gone: one more frame of the plan, if there is one. */
  runFree(): boolean {
    const { session } = this;
    this.setBreakpoints([]);
    const isOver = session.exitCode !== undefined || session.monitor.panics.length > 0;
    if (!this.isInFrame && (isOver || !this.hasFrameDue())) return false;
    this.enterFrame();
    while (this.isInFrame) this.advance(Infinity);
    return true;
  }

  /** With the debugger gone: a panic that was shown before it had unfolded belongs whole in the run's result. */
  finish(): void {
    if (this.knownPanics > 0) this.runFree();
  }

  private panicHalt(panic: Panic): Halt {
    // Its message may be still to come.
    const scout = this.session.fork();
    for (let i = 0; i < UNFOLDING_FRAMES; i++) scout.runFrame();
    this.isOvertime = true;
    return { kind: 'panic', panic: scout.monitor.panics[this.knownPanics++] ?? panic };
  }

  private foreseenHalt({ cycle, watchpoint, crash }: Forecast): Halt | undefined {
    if (crash) return this.panicHalt(crash);
    if (watchpoint) this.watchedCycle = cycle;
    return watchpoint && { kind: 'watch', watchpoint };
  }

  private dueHalt(): Halt | undefined {
    const { session, alarms } = this;
    const { frame, cycles } = session.core;
    if (session.exitCode !== undefined) return { kind: 'end' };
    if (frame >= alarms.frame || cycles >= alarms.cycle) {
      const reached = frame >= alarms.frame ? 'frame' : 'cycle';
      const text = `Reached ${reached} ${alarms[reached]}.`;
      alarms[reached] = Infinity;
      return { kind: 'notice', text };
    }
    if (this.isOvertime) return frame - this.resumedInFrame >= OVERTIME_FRAMES ? { kind: 'end' } : undefined;
    this.isOvertime = !this.isInFrame && !this.hasFrameDue();
    if (!this.isOvertime) return undefined;
    return { kind: 'notice', text: this.failure ? messageOf(this.failure) : `The run is over, after frame ${frame}.` };
  }

  private hasFrameDue(): boolean {
    try {
      return (this.isFrameDue ??= !this.input.next().done);
    } catch (error) {
      this.failure = error;
      return (this.isFrameDue = false);
    }
  }

  private settled(halt: Halt): Halt {
    const { core } = this.session;
    if (halt.kind === 'end' || !this.target.isDelaySlot(core, core.cpu.pc)) return halt;
    const { cycles } = core;
    while (core.cycles === cycles) {
      this.enterFrame();
      this.advance(cycles + 1);
    }
    return halt;
  }

  private enterFrame(): void {
    if (this.isInFrame) return;
    this.hasFrameDue();
    this.isFrameDue = undefined;
    // A frame that was skipped could not be drawn again: the debugger's changes are not in the journal.
    this.session.drawFrom = 0;
    this.session.beginFrame();
    this.isInFrame = true;
  }

  private advance(cycleLimit: number, step?: Step): Stop {
    const { session } = this;
    const stopStepping = step && session.probing.observe(step);
    const stop = session.advance(cycleLimit);
    stopStepping?.();
    if (stop === Stop.Frame) {
      this.isInFrame = false;
      this.plan.afterFrame();
    }
    return stop;
  }
}
