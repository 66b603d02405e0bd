import type { Session } from '../../session/session';
import { lastAtMost, type Span } from '../../symbols/spans';
import { type FunctionLoad, functionsIn } from './functions';
import { gaps, lengthOf } from './intervals';
import { WaitFinder } from './waits';

export interface FrameLoad {
  /** Counting from 1, as the log does. */
  readonly frame: number;
  /** The share of its cycles, from 0 to 1, in which the program was not waiting. */
  readonly load: number;
  /** Whether it ended with the program's work overdue. */
  readonly missed: boolean;
}

export interface FrameRate {
  /** Fewer than were asked for if the program exited. */
  readonly frames: readonly FrameLoad[];
  /** The first missed frame, or else the one with the highest load. */
  readonly worst: FrameLoad | undefined;
  /** False for a program that was never seen to wait, and so keeps no rate at all. */
  readonly waits: boolean;
  /** What kept the CPU busy in a frame, most first. Runs the frames again. */
  functionsIn(frame: number): FunctionLoad[];
}

export interface FrameRateOptions {
  /** Steps a second. 30, or 25 on a PAL console, gives each step two frames. Default: a step each frame. */
  readonly fps?: number;
}

/** A wait that ends within this share of a frame from vertical blank was a wait for it. */
const SYNC_TOLERANCE = 1 / 200;
/** Work that starts later than this share of a frame before vertical blank is an interrupt's, and may run into it. */
const LATE_START = 1 / 4;

/** Looks ahead on a fork, and leaves `session` where it is. */
export function measureFrameRate(session: Session, count: number, { fps }: FrameRateOptions = {}): FrameRate {
  const origin = session.fork();
  const ahead = session.fork();
  const firstFrame = ahead.core.frame + 1;
  const finder = new WaitFinder(ahead.core);
  ahead.observer = finder;
  /** When each frame began, and the last one ended. */
  const times = [ahead.core.cycles];
  // Only its end shows that a loop was a wait, so two more frames are run than are judged.
  let measured = 0;
  while (times.length <= count + 2) {
    ahead.runFrame();
    times.push((finder.vblank = ahead.core.cycles));
    if (ahead.exitCode === undefined) measured = Math.min(count, times.length - 1);
    else if (times.length > 2) break;
  }
  const idle = finder.finish();
  const length = times[times.length - 1] - times[times.length - 2];
  const step = fps ? Math.max(1, Math.round(ahead.core.spec.cyclesPerSecond / length / fps)) : 1;

  const missed = missedFrames(idle, times, length, step);
  const stepEndingWith = (index: number): Span => ({
    start: times[Math.max(0, index + 1 - step)],
    end: times[index + 1],
  });
  const frames = Array.from({ length: measured }, (_, index) => {
    const span = stepEndingWith(index);
    const cycles = index + 1 < step ? step * length : span.end - span.start;
    return { frame: firstFrame + index, load: lengthOf(gaps(span, idle)) / cycles, missed: missed.has(index) };
  });
  const heaviest = frames.reduce((most, frame) => (most && most.load >= frame.load ? most : frame), frames.at(0));
  return {
    frames,
    worst: frames.find((frame) => frame.missed) ?? heaviest,
    waits: idle.length > 0,
    functionsIn: (frame) => functionsIn(origin.fork(), stepEndingWith(frame - firstFrame), idle),
  };
}

/** The indices of the frames that end while work is overdue. */
function missedFrames(idle: readonly Span[], times: readonly number[], length: number, step: number): Set<number> {
  const frameAt = (time: number): number => lastAtMost(times.length, (index) => times[index], time);
  const tolerance = SYNC_TOLERANCE * length;
  const followsVblank = idle.some(({ end }) => {
    const index = frameAt(end + tolerance);
    return index > 0 && end - times[index] <= tolerance;
  });
  const missed = new Set<number>();
  for (const { start, end } of gaps({ start: times[0], end: times[times.length - 1] }, idle)) {
    // A game that waits for some other line has a whole frame from there.
    const lateness = followsVblank ? 0 : start - times[frameAt(start)];
    const first = frameAt(followsVblank ? start + LATE_START * length : start) + step - 1;
    for (let index = first; times[index + 1] + lateness <= end; index++) missed.add(index);
  }
  return missed;
}
