import type { Span } from '../../symbols/spans';
import { gaps, lengthOf, union } from './intervals';
import type { Loop, Pace } from './pace';
import { type Evidence, framesWithoutStep, stoppedSince } from './steps';

export interface Verdict {
  /** The share of its cycles, from 0 to 1, in which the program was not waiting. */
  readonly load: number;
  /** Why, if it was missed: a step was still at work as it ended, or none was taken, or none ever will be. */
  readonly missed: 'overdue' | 'skipped' | 'stopped' | undefined;
}

export interface Judgement {
  /** False for a program that was never seen to wait, and so keeps no rate at all. */
  readonly waits: boolean;
  /** For a frame's index in the `Pace`. */
  verdictOf(index: number): Verdict;
  /** The frames of the step that ends with that one, and the parts of them that were load. */
  stepOf(index: number): { span: Span; busy: Span[] };
}

/** Work that starts later than this share of a frame before vertical blank is an interrupt's, and may run into it. */
const LATE_START = 1 / 4;

export function judge(evidence: Evidence, fps: number | undefined, cyclesPerSecond: number): Judgement {
  const { pace, waits } = evidence;
  const { times, frameLength } = pace;
  const step = fps ? Math.max(1, Math.round(cyclesPerSecond / frameLength / fps)) : 1;
  const ownTime = (loops: readonly Loop[]): Span[] =>
    union([...loops, ...(waits.endless ? [waits.endless] : [])].flatMap((loop) => pace.ownParts(loop)));
  const idle = ownTime(waits.all);
  const between = waits.betweenSteps.length === waits.all.length ? idle : ownTime(waits.betweenSteps);

  const overdue = overdueFrames(between, pace, step);
  const skipped = new Set(fps ? framesWithoutStep(evidence, step) : []);
  const stopped = stoppedSince(evidence) ?? Infinity;
  const stepOf = (index: number): { span: Span; busy: Span[] } => {
    const span = { start: times[Math.max(0, index + 1 - step)], end: times[index + 1] };
    return { span, busy: gaps(span, idle) };
  };
  const missOf = (index: number): Verdict['missed'] => {
    if (times[index + 1] > stopped) return 'stopped';
    return overdue.has(index) ? 'overdue' : skipped.has(index) ? 'skipped' : undefined;
  };
  return {
    waits: waits.all.length > 0 || (waits.endless !== undefined && stopped === Infinity),
    verdictOf(index) {
      const { span, busy } = stepOf(index);
      const cycles = index + 1 < step ? step * frameLength : span.end - span.start;
      return { load: lengthOf(busy) / cycles, missed: missOf(index) };
    },
    stepOf,
  };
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
