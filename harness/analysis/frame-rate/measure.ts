import { CLOCKS } from '../../consoles/inspection';
import { followInput, watchForInput } from '../../session/lag';
import type { Session } from '../../session/session';
import type { Span } from '../../symbols/spans';
import { type FunctionLoad, functionsIn } from './functions';
import { judge, type Verdict } from './judge';
import { Pace } from './pace';
import { Rewind } from './rewind';
import { findWaits } from './waits';

export interface FrameLoad extends Verdict {
  /** Counting from 1, as the log does. */
  readonly frame: number;
}

export interface FrameRate {
  /** Those that were finished before the program exited. */
  readonly frames: readonly FrameLoad[];
  /** The first missed frame, or else the one with the highest load. */
  readonly worst: FrameLoad | undefined;
  /** See `Judgement`. */
  readonly waits: boolean;
  /** What kept the CPU busy in the worst frame, most first; if the game had stopped, also where. Runs that frame again. */
  functions(): FunctionLoad[];
}

export interface FrameRateOptions {
  /** Steps a second. 30, or 25 on a PAL console, gives each step two frames. Without it, steps may be left out. */
  readonly fps?: number;
}

/** Only its end shows that a loop was a wait, so a frame is judged once so many more have run. */
const FRAMES_AHEAD = 2;
/** A long run is judged in parts, to bound its memory. Each begins with the last frames of the one before. */
const PART_FRAMES = 1024;
const OVERLAP = 64;
/** In frames. */
const LONGEST_PAUSE = 600;

/** Measures the frames that `play` runs `session` through. */
export function measureFrameRate(session: Session, play: () => void, { fps }: FrameRateOptions = {}): FrameRate {
  const meter = new Meter(session, fps);
  meter.watch(session, play);
  meter.finish();
  return meter;
}

/** Whether a program that has left off reading the buttons takes it up again. */
function resumes(session: Session): boolean {
  const ahead = session.replay(() => undefined, session);
  for (let i = 0; i < LONGEST_PAUSE; i++) {
    const hasRead = watchForInput(ahead);
    ahead.runFrame();
    if (hasRead()) return true;
  }
  return false;
}

class Meter implements FrameRate {
  readonly frames: FrameLoad[] = [];
  worst: FrameLoad | undefined;
  waits = false;
  private worstStep: { span: Span; busy: readonly Span[] } | undefined;
  private readonly pace: Pace;
  private readonly rewind: Rewind;
  private readonly firstFrame: number;
  /** The index in `pace` of the next frame to judge, and of the first that is not to be. */
  private next = 0;
  private end = 0;
  /** As in `Evidence`, for the frames of `pace`. */
  private readonly readsButtons: boolean[] = [];
  private hadReadButtons: boolean;

  constructor(
    private readonly session: Session,
    private readonly fps: number | undefined,
  ) {
    const { cycles, frame, inputFrames } = session.core;
    this.pace = new Pace(cycles);
    this.rewind = new Rewind(session);
    this.firstFrame = frame + 1;
    this.hadReadButtons = inputFrames > 0;
  }

  functions(): FunctionLoad[] {
    if (!this.worstStep) return [];
    const { span, busy } = this.worstStep;
    return functionsIn(this.rewind, span, this.worst?.missed === 'stopped' ? [span] : busy);
  }

  watch(session: Session, run: () => void): void {
    const stopFollowing = session.probing.follow({ pace: this.pace });
    const stopListening = followInput(session, (hasRead) => this.afterFrame(session, hasRead));
    try {
      run();
    } finally {
      stopListening();
      stopFollowing();
    }
  }

  /** A fork runs on, so that the last frames can be judged. */
  finish(): void {
    this.pace.pause();
    this.session.follow((ahead) => {
      this.watch(ahead, () => {
        for (let i = 0; i < FRAMES_AHEAD; i++) ahead.runFrame();
      });
      this.judgeUpTo(this.end, ahead);
    }, this.session);
  }

  private afterFrame(session: Session, hasRead: boolean): void {
    const { pace, readsButtons } = this;
    pace.times.push(session.core.cycles);
    readsButtons.push(hasRead);
    if (session !== this.session || session.exitCode !== undefined) return;
    this.rewind.afterFrame(session);
    if (++this.end < PART_FRAMES) return;
    session.probing.flush();
    this.judgeUpTo(this.end - FRAMES_AHEAD, session);
    const dropped = this.end - OVERLAP;
    pace.dropFrames(dropped);
    pace.pause();
    if (readsButtons.splice(0, dropped).includes(true)) this.hadReadButtons = true;
    this.next -= dropped;
    this.end -= dropped;
    // Other listeners expect the core to be this machine's.
    session.change();
  }

  /** `source` has run all the frames of `pace`. */
  private judgeUpTo(end: number, source: Session): void {
    const { pace, rewind, readsButtons, hadReadButtons, frames } = this;
    if (end === 0) return;
    const { spec } = source.program.core;
    const clocks = CLOCKS[spec.name]();
    rewind.readFrom(source);
    const waits = findWaits(pace, rewind, clocks);
    const input = { readsButtons, hadReadButtons, readsButtonsAgain: () => resumes(source) };
    const judgement = judge({ pace, waits, rewind, clocks, ...input }, this.fps, spec.cyclesPerSecond);
    this.waits ||= judgement.waits;
    for (; this.next < end; this.next++) {
      const frame = { frame: this.firstFrame + frames.length, ...judgement.verdictOf(this.next) };
      frames.push(frame);
      if (this.worst && (this.worst.missed || (!frame.missed && frame.load <= this.worst.load))) continue;
      this.worst = frame;
      // The first frame of a stop may hold the last step too.
      this.worstStep = judgement.stepOf(this.next + Number(frame.missed === 'stopped'));
    }
  }
}
