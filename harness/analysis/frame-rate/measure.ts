import { CLOCKS } from '../../consoles/inspection';
import type { Session } from '../../session/session';
import type { Span } from '../../symbols/spans';
import { type FunctionLoad, functionsIn } from './functions';
import { gaps, lengthOf, union } from './intervals';
import { type Loop, Pace } from './pace';
import { Rewind } from './rewind';
import { type Evidence, framesWithoutStep, stoppedSince } from './steps';
import { findWaits } from './waits';

export interface FrameLoad {
  /** Counting from 1, as the log does. */
  readonly frame: number;
  /** The share of its cycles, from 0 to 1, in which the program was not waiting. */
  readonly load: number;
  /** Why, if it was missed: a step was still at work as it ended, or none was taken, or none ever will be. */
  readonly missed: 'overdue' | 'skipped' | 'stopped' | undefined;
}

export interface FrameRate {
  /** Those that were finished before the program exited. */
  readonly frames: readonly FrameLoad[];
  /** The first missed frame, or else the one with the highest load. */
  readonly worst: FrameLoad | undefined;
  /** False for a program that was never seen to wait, and so keeps no rate at all. */
  readonly waits: boolean;
  /** Where the game is, if it has stopped. */
  readonly stoppedAt: FunctionLoad | undefined;
  /** What kept the CPU busy in a frame, most first. Runs that frame again. */
  functionsIn(frame: number): FunctionLoad[];
}

export interface FrameRateOptions {
  /** Steps a second. 30, or 25 on a PAL console, gives each step two frames. Default: a step each frame. */
  readonly fps?: number;
}

/** Work that starts later than this share of a frame before vertical blank is an interrupt's, and may run into it. */
const LATE_START = 1 / 4;
/** Only its end shows that a loop was a wait, so a fork runs on for so many frames more than are judged. */
const FRAMES_AHEAD = 2;

/** Measures the frames that `play` runs `session` through. */
export function measureFrameRate(session: Session, play: () => void, { fps }: FrameRateOptions = {}): FrameRate {
  const { frame: before, spec } = session.core;
  const { evidence, measured } = record(session, play);
  const { pace, waits, rewind } = evidence;
  const { times, frameLength } = pace;
  const step = fps ? Math.max(1, Math.round(spec.cyclesPerSecond / frameLength / fps)) : 1;
  const ownTime = (loops: readonly Loop[]): Span[] =>
    union([...loops, ...(waits.endless ? [waits.endless] : [])].flatMap((loop) => pace.ownParts(loop)));
  const idle = ownTime(waits.all);

  const overdue = overdueFrames(ownTime(waits.betweenSteps), pace, step);
  const skipped = new Set(fps ? framesWithoutStep(evidence, step) : []);
  const stopped = stoppedSince(evidence) ?? Infinity;
  const stepEndingWith = (index: number): Span => ({
    start: times[Math.max(0, index + 1 - step)],
    end: times[index + 1],
  });
  const frames = Array.from({ length: measured }, (_, index): FrameLoad => {
    const span = stepEndingWith(index);
    const cycles = index + 1 < step ? step * frameLength : span.end - span.start;
    const missed =
      times[index + 1] > stopped
        ? 'stopped'
        : overdue.has(index)
          ? 'overdue'
          : skipped.has(index)
            ? 'skipped'
            : undefined;
    return { frame: before + 1 + index, load: lengthOf(gaps(span, idle)) / cycles, missed };
  });
  const heaviest = frames.reduce((most, frame) => (most && most.load >= frame.load ? most : frame), frames.at(0));
  return {
    frames,
    worst: frames.find((frame) => frame.missed) ?? heaviest,
    waits: waits.all.length > 0 || (waits.endless !== undefined && stopped === Infinity),
    stoppedAt:
      frames.at(-1)?.missed === 'stopped' ? functionsIn(rewind, stepEndingWith(measured), []).at(0) : undefined,
    functionsIn: (frame) => functionsIn(rewind, stepEndingWith(frame - before - 1), idle),
  };
}

function record(session: Session, play: () => void): { evidence: Evidence; measured: number } {
  const { cycles, spec, inputFrames: earlierInput } = session.core;
  const pace = new Pace(cycles);
  const rewind = new Rewind(session);
  const readsButtons: boolean[] = [];
  let [measured, inputFrames] = [0, earlierInput];
  const during = (watched: Session, run: () => void): void => {
    const stopFollowing = watched.probing.follow({ pace });
    const stopListening = watched.on('frame', () => {
      const { core } = watched;
      pace.times.push(core.cycles);
      readsButtons.push(core.inputFrames > inputFrames);
      ({ inputFrames } = core);
      if (watched !== session) return;
      rewind.afterFrame();
      if (session.exitCode === undefined) measured++;
    });
    try {
      run();
    } finally {
      stopListening();
      stopFollowing();
    }
  };
  during(session, play);
  pace.pause();
  session.follow((ahead) => {
    rewind.session = ahead;
    during(ahead, () => {
      for (let i = 0; i < FRAMES_AHEAD; i++) ahead.runFrame();
    });
  }, session);
  const clocks = CLOCKS[spec.name]();
  const waits = findWaits(pace, rewind, clocks);
  return { evidence: { pace, waits, rewind, clocks, readsButtons, hadReadButtons: earlierInput > 0 }, measured };
}

/** The indices of the frames that end while a step is still at work. `between` is the time between the steps. */
function overdueFrames(between: readonly Span[], pace: Pace, step: number): Set<number> {
  const { times } = pace;
  const followsVblank = between.some(({ end }) => end < pace.whole.end && pace.isVblank(end));
  const missed = new Set<number>();
  for (const { start, end } of gaps(pace.whole, between)) {
    // A game that waits for some other line has a whole frame from there.
    const lateness = followsVblank ? 0 : start - times[pace.frameAt(start)];
    const first = pace.frameAt(followsVblank ? start + LATE_START * pace.frameLength : start) + step - 1;
    for (let index = first; times[index + 1] + lateness <= end; index++) missed.add(index);
  }
  return missed;
}
