import type { Cable } from '../../cores/cable';
import { Stop, type Core, type Overrun, type Picture } from '../../cores/core';
import type { State } from '../../cores/state';
import { Emitter, type Undo } from '../base/emitter';
import { applyStores, type LateStore, type Store } from '../base/memory';
import type { StackFrame, Warning } from '../base/records';
import type { FaultPattern } from '../faults/ignore';
import { applyInput } from '../input/pad-action';
import type { PlugAction } from '../input/plug-action';
import { sanitizing } from '../parts';
import { Breakpoints } from './breakpoints';
import { thinned, type Checkpoint } from './checkpoints';
import type { Outcome } from './call';
import type { Scene } from '../faults/past';
import { stackAtStore } from './store-stack';
import { sandboxOf } from './sandbox';
import type { AllocatorNames, Sanitizing } from './sanitizing';
import type { SessionEvents } from './events';
import { HangWatch } from './hang-watch';
import { Journal, type Action } from './journal';
import { storeLater } from './late-stores';
import type { Birth } from './life';
import type { Seating } from './linking';
import { Monitor } from './monitor';
import { Overruns } from './overruns';
import { perform, refuseInsideMock } from './perform';
import { Probing } from './probing';
import type { Program, Tenant } from './program';
import { StandIns } from './stand-ins';
import type { Tape } from './tape';
import { TraceBuffer } from '../trace/buffer';

export interface Settings {
  readonly logCapacity: number;
  readonly strict: boolean;
  readonly sanitize?: boolean;
  readonly allocator?: AllocatorNames;
  readonly ignoreFaults: readonly FaultPattern[];
  readonly save?: Uint8Array;
  /** Done before the power comes on. */
  readonly plugged?: readonly PlugAction[];
  readonly birth?: Birth;
}

/** A frame that was not drawn is at most this many frames of replay away. */
const CHECKPOINT_FRAMES = 256;
const SPARSE_CHECKPOINT_FRAMES = 2048;

/**
 * One run of a program: its state, what it reported, and a journal of what was done to it. Since the cores are
 * deterministic, whatever was not kept (an undrawn frame, a dropped write) is made again from the journal.
 */
export class Session implements Tenant {
  state: State | undefined;
  readonly trace: TraceBuffer;
  readonly monitor: Monitor;
  readonly hangWatch: HangWatch;
  readonly journal: Journal;
  /** Whether the program itself has run at all. */
  started: boolean;
  /** The buttons that are down on each pad. */
  readonly pressed: number[];

  /** Frames from this number on are drawn. */
  drawFrom = Infinity;
  /** See `Core.onlyLayers`. Forks and replays draw the same. */
  onlyLayers: number;
  /** Not passed on to forks or replays; nor are listeners and breakpoints. */
  readonly probing: Probing;
  readonly events = new Emitter<SessionEvents>();
  /** Undefined until a function is mocked. */
  standIns: StandIns | undefined;
  sanitizer: Sanitizing | undefined;
  /** Those that have yet to be made. */
  lateStores: readonly LateStore[] = [];
  /** While it is on a link cable; never in a replay. */
  seat: Seating | undefined;
  /** Undefined until it is first linked. */
  tape: Tape | undefined;
  /** Oldest first. */
  checkpoints: readonly Checkpoint[];

  private readonly breakpoints = new Breakpoints(this);
  private origin: Session | undefined;
  /** Whether the frame under way is drawn; undefined between frames. */
  private drawing: boolean | undefined;
  private drawnFrame: number;
  private overruns: Overruns | undefined;
  private isReplay = false;
  private warned: (() => Session) | undefined;

  private constructor(
    readonly program: Program,
    readonly settings: Settings,
    parent?: Session,
    trace = parent?.trace.fork() ?? new TraceBuffer(),
  ) {
    const { core, symbols } = program;
    this.state = parent ? program.stateOf(parent) : program.bootState;
    this.trace = trace;
    this.probing = new Probing(core, () => this.core);
    this.monitor =
      parent?.monitor.clone() ??
      new Monitor({
        core,
        symbols,
        ...settings,
        sandbox: sandboxOf(program),
        breakAt: (pc) => program.alwaysBreakAt(pc),
      });
    this.hangWatch = parent?.hangWatch.clone() ?? new HangWatch();
    this.journal = new Journal(parent?.journal);
    this.started = parent?.started ?? false;
    this.pressed = parent?.pressed.slice() ?? new Array<number>(core.spec.padCount).fill(0);
    this.origin = parent?.origin;
    this.tape = parent?.tape;
    this.checkpoints = parent?.checkpoints ?? [];
    this.drawing = parent?.drawing;
    this.onlyLayers = parent?.onlyLayers ?? 0;
    this.drawnFrame = parent?.drawnFrame ?? 0;
    this.standIns = parent?.standIns && new StandIns(this, parent.standIns);
    this.overruns = parent?.overruns && new Overruns(this, parent.overruns);
    this.sanitizer = parent?.sanitizer?.cloneFor(this);
    for (const store of parent?.lateStores ?? []) storeLater(this, store);
  }

  static start(program: Program, settings: Settings): Session {
    const session = new Session(program, settings);
    if (settings.save) session.change().loadSave(settings.save);
    for (const action of settings.plugged ?? []) applyInput(session.change(), action);
    if (settings.sanitize) session.sanitizer = sanitizing().Sanitizer.start(session, settings.allocator);
    session.origin = session.fork();
    return session;
  }

  /** The core, holding this session's state, to look at. Good until another session of the program is used. */
  get core(): Core {
    return this.program.admit(this);
  }

  get exitCode(): number | undefined {
    return this.monitor.exit?.code;
  }

  /** Whether running does nothing any more. */
  get hasEnded(): boolean {
    return this.exitCode !== undefined && !this.seat?.isAlive;
  }

  get cable(): Cable | undefined {
    return this.seat ?? this.tape;
  }

  /** Looking for these costs time, so it is done in a replay. */
  get warnings(): Warning[] {
    return (this.warned ??= this.follow((again) => again.monitor.keepWarnings()))().monitor.warnings;
  }

  /** Whether a call or `runTo` has left the program partway through a frame. */
  get isMidFrame(): boolean {
    return this.drawing !== undefined;
  }

  /** The core, to run or change. What is not done through `perform` is missing from replays. */
  change(): Core {
    const { core } = this;
    this.state = undefined;
    return core;
  }

  /** That of a linked session is linked to forks of the others. */
  fork(): Session {
    return this.seat ? this.seat.fork() : this.forkAlone();
  }

  forkAlone(): Session {
    const copy = new Session(this.program, this.settings, this);
    if (copy.standIns) copy.standIns.mocks = this.standIns?.mocks.map((mock) => mock.copy()) ?? [];
    return copy;
  }

  on<Event extends keyof SessionEvents>(event: Event, listener: (...args: SessionEvents[Event]) => void): Undo {
    return this.events.on(event, listener);
  }

  /** Calls `listener` once, as soon as so many frames are over: for watching that is too slow to start at boot. */
  afterFrames(frames: number, listener: () => void): void {
    if (this.core.frame >= frames) return listener();
    const undo: Undo = this.on('frame', () => {
      if (this.core.frame < frames) return;
      undo();
      listener();
    });
  }

  /** Calls `listener` before each instruction at one of `addresses`; for one that is shifted, only in that overlay. */
  breakAt(addresses: readonly number[], listener: (pc: number) => void): Undo {
    return this.breakpoints.add(addresses, listener);
  }

  /** Does what `action` says and notes it in the journal. */
  perform(action: Action): Outcome | undefined {
    return perform(this, action);
  }

  /** What is not done through `perform` is missing from replays. */
  store(stores: readonly Store[]): void {
    applyStores(this.change(), stores, (store) => storeLater(this, store));
    this.events.emit('poke');
  }

  /** Runs until a frame ends, `cycleLimit` passes or someone stops the core. */
  advance(cycleLimit: number): Stop {
    return this.seat ? this.seat.advance(cycleLimit) : this.advanceAlone(cycleLimit);
  }

  /** For the cable, which sees to the others on it; and for `runFrames`. */
  advanceAlone(cycleLimit: number, lastFrame = 0): Stop {
    this.standIns?.resume();
    const core = this.change();
    if (this.tape && !this.seat && core.link) this.tape.resume(core.link);
    this.program.useBreakpoints(this.breakpoints.addresses);
    core.drawing = this.drawing ??= core.frame + 1 >= this.drawFrom;
    core.onlyLayers = this.onlyLayers;
    core.mixing = this.events.has('sample');
    core.findsWarnings = this.monitor.keepsWarnings;
    core.batchesWrites = !this.events.has('write');
    this.probing.enter();
    let stop: Stop;
    try {
      stop = core.run(cycleLimit);
      while (stop === Stop.Frame && core.frame < lastFrame && this.passesFrame()) stop = this.runOn(core, lastFrame);
    } finally {
      this.probing.leave();
    }
    if (stop === Stop.Asked) this.monitor.afterStop(this);
    if (stop === Stop.Frame) {
      if (this.drawing) this.drawnFrame = core.frame;
      this.drawing = undefined;
      this.monitor.endFrame(this);
      this.hangWatch.endFrame(this);
      this.events.emit('frame');
    }
    return stop;
  }

  breakpoint(pc: number): void {
    this.monitor.breakpoint(pc);
    this.events.emit('breakpoint', pc);
  }

  overrun(overrun: Overrun): void {
    (this.overruns ??= new Overruns(this)).add(overrun);
  }

  /** The last finished frame. */
  picture(): Picture {
    const { frame } = this.core;
    if (this.drawnFrame === frame) return this.core.screen();
    return this.replay((again) => (again.drawFrom = frame), this.checkpointBefore(frame)?.session).core.screen();
  }

  /** Does everything again, from boot or from an earlier fork, on a new session that `prepare` may listen to. */
  replay(prepare: (again: Session) => void, from = this.origin): Session {
    return this.follow(prepare, from)();
  }

  /** As `replay`, a piece at a time: the result brings the new session up to this one, or to a frame, and gives it. */
  follow(prepare: (again: Session) => void, from = this.origin): (lastFrame?: number) => Session {
    const again = new Session(this.program, this.settings, from ?? this);
    again.origin = this.origin;
    again.isReplay = true;
    again.onlyLayers = this.onlyLayers;
    prepare(again);
    again.tape = this.tape;
    return (lastFrame = Infinity) => {
      again.tape = this.tape;
      for (const action of this.journal.actions(again.journal.length)) {
        const left = lastFrame - again.core.frame;
        if (left <= 0) break;
        again.perform(action.kind === 'run' && action.frames > left ? { kind: 'run', frames: left } : action);
      }
      return again;
    };
  }

  /** The latest from which a replay comes to that frame. */
  checkpointBefore(frame: number): Checkpoint | undefined {
    return this.checkpoints.findLast((checkpoint) => checkpoint.frame < frame);
  }

  /** As `replay`, from the last checkpoint at which no more than `frames` were over. The core is left to this session. */
  replaySince(frames: number, prepare: (again: Session) => void): void {
    this.replay(prepare, this.checkpointBefore(frames + 1)?.session);
    this.change();
  }

  /** See `Past`. A replay does not do this, or each would start another; but for the one that looks for warnings. */
  stackAtStore(pc: number, scene: Scene): StackFrame[] | undefined {
    return this.isReplay && !this.monitor.keepsWarnings ? undefined : stackAtStore(this, pc, scene);
  }

  /** See `Past`. No replay does this. */
  rewatch(isLast: (pc: number) => boolean, frame = this.core.frame): void {
    if (this.isReplay) return;
    this.replaySince(frame, (again) =>
      again.afterFrames(frame, () => {
        const stopLooking: Undo = again.probing.observe({ instruction: (pc) => isLast(pc) && stopLooking() });
      }),
    );
  }

  runFrame(): void {
    if (this.seat) return this.seat.runFrame();
    this.beginFrame();
    while (this.advance(Infinity) !== Stop.Frame);
    this.standIns?.settle();
  }

  /**
   * Runs a frame, and more up to `most` for as long as nobody has anything to do between them; gives how many. The
   * harness's work for each frame is a fifth of the time of a light game.
   */
  runFrames(most: number): number {
    if (most === 1 || this.cable || this.standIns || !this.probing.isIdle || this.isMidFrame) {
      this.runFrame();
      return 1;
    }
    const { frame } = this.core;
    this.beginFrame();
    let stop = this.advanceAlone(Infinity, Math.min(frame + most, this.drawFrom - 1, this.nextCheckpoint));
    while (stop !== Stop.Frame) stop = this.advance(Infinity);
    return this.core.frame - frame;
  }

  /** For one who then calls `advance` until the frame ends. */
  beginFrame(): void {
    refuseInsideMock(this);
    const { frame } = this.core;
    if (!this.isMidFrame && frame >= this.nextCheckpoint) {
      // With no share in the trace, whose memory can then be used again.
      const session = new Session(this.program, this.settings, this, new TraceBuffer());
      session.checkpoints = [];
      this.checkpoints = thinned([...this.checkpoints, { session, frame }], this.monitor.panics.at(0)?.frame);
    }
    this.started = true;
    this.journal.addFrame();
  }

  private get nextCheckpoint(): number {
    // On the way to a frame that will be drawn, only an early stop would need one.
    const isSparse = this.drawFrom > this.core.frame && this.drawFrom < Infinity;
    return (this.checkpoints.at(-1)?.frame ?? 0) + (isSparse ? SPARSE_CHECKPOINT_FRAMES : CHECKPOINT_FRAMES);
  }

  /** After `passesFrame`. The core passes by itself the frames of which that could only say the same. */
  private runOn(core: Core, lastFrame: number): Stop {
    const { activity } = core;
    this.journal.addFrame();
    if (!this.probing.isIdle) return core.run(Infinity);
    activity.passesUntil = lastFrame;
    try {
      return core.run(Infinity);
    } finally {
      this.journal.addFrame(activity.passedFrames);
      if (activity.passedFrames > 0) this.hangWatch.noteWork(core);
      activity.passesUntil = activity.passedFrames = 0;
    }
  }

  /** Sees to the end of an undrawn frame, if that takes next to nothing. */
  private passesFrame(): boolean {
    return this.events.isEmpty && this.monitor.isCalm && this.hangWatch.passesFrame(this);
  }
}
