import type { Core, Width } from '../../cores/core';
import { mix } from '../base/mix';
import type { Panic } from '../base/records';
import { architectureOf, codeReader } from '../consoles/cpu';
import type { Findings } from '../panic/report';
import { hangs } from '../parts';
import { programRegisters } from '../symbols/unwind/backtrace';
import type { Monitor } from './monitor';
import type { Session } from './session';

export interface Suspicion {
  /** Whether the program was reading the buttons before it came to where it is. */
  readonly hasReadButtons: boolean;
}

export interface Verdict {
  readonly findings: Omit<Findings, 'frame'>;
  /** The variables that would end the wait, and which nothing in the program changes. */
  readonly awaited: readonly { readonly address: number; readonly width: Width }[];
}

/** One look at the buttons, as for a debug mode at start-up, does not make a program a game. */
const READING_FRAMES = 2;
/** Frames in a row that end in an empty loop, before the first look. */
const PARKED_FRAMES = 2;
/** The same for any other loop. After each look that finds nothing, the wait is this many times as long. */
const PATIENCE = 4;
/** A game that often pauses is given longer before the first look at each pause, up to this. */
const MOST_PATIENCE = 32;
/** A program whose registers keep changing is counting, and nearly always towards an end. */
const COUNTING_FRAMES = 60;
/** A game that is still being played this long after a panic has survived it. */
const SURVIVING_FRAMES = 60;
const FINGERPRINTS = 16;
const STACK_WORDS = 16;

/** Counts the frames for which something has held, and says when that is worth another look. */
interface Streak {
  readonly frames: number;
  readonly due: number;
}

const longer = ({ frames, due }: Streak): Streak => ({ frames: frames + 1, due });
const looked = ({ frames }: Streak): Streak => ({ frames, due: frames * PATIENCE });

/**
 * Notices, at the end of a frame and for next to nothing, that a program seems to stand still. Whether it does is for
 * `harness/hangs` to prove. All its fields are replaced, never changed.
 */
export class HangWatch {
  /** Frames that have ended in a handler, and those in which the main program did nothing that shows. */
  private held: Streak = { frames: 0, due: PATIENCE };
  private idle = this.held;
  /** What both start from. */
  private fresh = this.held;
  private wasInHandler = false;
  private fingerprints: readonly number[] = [];
  private parkedFrames = 0;
  /** `Core.inputFrames` goes on rising while a handler reads the buttons, whatever has become of the main program. */
  private inputFramesWhenActive = 0;
  private inputFramesBeforeParking = 0;
  /** The last frame in which the main program was at work and the buttons were read. */
  private lastStep = 0;
  /** An empty loop behind which handlers or other threads were found to carry on. */
  private harmlessLoop = NaN;
  private isInCall = false;
  private isLookDue = false;
  private verdict: { readonly panic: Panic; readonly isCurrent: (core: Core) => boolean } | undefined;

  clone(): HangWatch {
    return Object.assign(new HangWatch(), this);
  }

  get suspicion(): Suspicion {
    const inputFrames = this.parkedFrames > 0 ? this.inputFramesBeforeParking : this.inputFramesWhenActive;
    return { hasReadButtons: inputFrames >= READING_FRAMES };
  }

  endFrame(session: Session): void {
    if (!this.isLookDue && this.passesFrame(session)) return;
    this.isLookDue = false;
    const verdict = hangs().examine(session, this.suspicion);
    if (verdict) this.pronounce(session, verdict);
    else this.fresh = { frames: 0, due: Math.min(this.fresh.due + PATIENCE, MOST_PATIENCE) };
  }

  pronounce(session: Session, { findings, awaited }: Verdict): void {
    const values = awaited.map(({ address, width }) => session.core.peek(address, width));
    this.verdict = {
      panic: session.monitor.stuck(findings),
      isCurrent: (core) => awaited.every(({ address, width }, index) => core.peek(address, width) === values[index]),
    };
  }

  /** The part of `endFrame` that only counts. False if the rest is due, which is then for `endFrame` to do. */
  passesFrame(session: Session): boolean {
    const { core, monitor } = session;
    if (this.isInCall) return true;
    if (core.idleFrames === 0) {
      this.noteWork(core);
      return true;
    }
    // A panic's handler ends in a loop of its own.
    const panic = monitor.panics.findLast(({ kind }) => kind !== 'fault');
    if (session.exitCode !== undefined || (panic && this.lastStep < panic.frame + SURVIVING_FRAMES)) return true;
    this.isLookDue = core.inHandler ? this.seeHandler(core) : this.seeMain(session);
    return !this.isLookDue;
  }

  /** After one or more frames in which the main program was at work, and at most one other. */
  noteWork({ frame, idleFrames, activity }: Core): void {
    const { inputFramesWhenActive } = activity;
    this.held = this.idle = this.fresh;
    this.parkedFrames = 0;
    if (inputFramesWhenActive > this.inputFramesWhenActive) this.lastStep = frame - idleFrames;
    this.inputFramesWhenActive = this.inputFramesBeforeParking = inputFramesWhenActive;
  }

  /** A call has a budget of its own, and the program is not what runs in it. */
  around<T>(session: Session, call: () => T): T {
    this.isInCall = true;
    try {
      return call();
    } finally {
      this.isInCall = false;
      this.afterAction(session);
    }
  }

  /** After a test has written to memory or made a call: it may have given what the program was waiting for. */
  afterAction({ core, monitor }: Session): void {
    if (this.verdict && !this.verdict.isCurrent(core)) this.withdraw(monitor);
  }

  withdraw(monitor: Monitor): void {
    if (this.verdict) monitor.withdraw(this.verdict.panic);
    Object.assign(this, new HangWatch());
  }

  /** These two tell whether a look is due. */
  private seeHandler(core: Core): boolean {
    this.held = longer(this.held);
    this.wasInHandler = true;
    const isDue = this.held.frames >= this.held.due || (this.held.frames === PARKED_FRAMES && isParked(core));
    if (isDue) this.held = looked(this.held);
    return isDue;
  }

  private seeMain(session: Session): boolean {
    const { core } = session;
    // A single frame may end between one interrupt and the next.
    if (!this.wasInHandler) this.held = this.fresh;
    this.wasInHandler = false;
    if (isParked(core)) {
      const isHarmless = Math.abs(core.cpu.pc - this.harmlessLoop) <= 4;
      if (++this.parkedFrames !== PARKED_FRAMES || isHarmless) return false;
      this.harmlessLoop = core.cpu.pc;
      return this.inputFramesBeforeParking >= READING_FRAMES;
    }
    this.parkedFrames = 0;
    this.inputFramesBeforeParking = core.inputFrames;
    const { frames, due } = (this.idle = longer(this.idle));
    if (frames <= due - PATIENCE) return false;
    const earlier = frames === due - PATIENCE + 1 ? [] : this.fingerprints;
    const fingerprint = fingerprintOf(session);
    this.fingerprints = [fingerprint, ...earlier.slice(0, FINGERPRINTS)];
    if (frames < due + (earlier.includes(fingerprint) ? 0 : COUNTING_FRAMES)) return false;
    this.idle = looked(this.idle);
    return true;
  }
}

const isParked = (core: Core): boolean => architectureOf(core).isEndlessLoop(codeReader(core), core.cpu.pc);

/** Of the registers and the innermost locals. */
function fingerprintOf({ core, program }: Session): number {
  const registers = programRegisters(core, program.symbols);
  const stack = registers[architectureOf(core).stackPointer] & ~3;
  let digest = registers.reduce(mix, 0);
  for (let word = 0; word < STACK_WORDS; word++) digest = mix(digest, core.peek((stack + 4 * word) >>> 0, 32));
  return digest;
}
