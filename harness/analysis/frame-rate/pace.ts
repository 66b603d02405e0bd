import type { PaceListener } from '../../../cores/probes/loops';
import { cached } from '../../symbols/lazy';
import { lastAtMost, type Span } from '../../symbols/spans';
import { extend, gaps, lengthOf } from './intervals';

/** A stretch of time at one level: 0 for the main code, or a depth of interrupt handlers. */
export interface Stretch extends Span {
  readonly level: number;
}

export interface Loop extends Stretch {
  /** The same for each time that the program is in that loop. */
  readonly id: number;
}

/** The longest turn of a waiting loop, in cycles; a debug build makes several calls in each. */
export const MAX_TURN = 2000;

/** Two moments within this share of a frame are taken as one. It is a little over a scanline. */
const TOLERANCE = 1 / 200;

/** What the probes saw of a program's loops, halts and interrupts. Times are in cycles. */
export class Pace implements PaceListener {
  /** When each frame began, and the last one ended. */
  readonly times: number[];
  /** In the order of their ends. */
  loops: Loop[] = [];
  private readonly restsByLevel = new Map<number, Span[]>();
  private readonly handlersByLevel = new Map<number, Span[]>();
  /** A loop that the program may have been in when the probes were taken off. */
  private paused: Loop | undefined;

  constructor(now: number) {
    this.times = [now];
  }

  get whole(): Span {
    return { start: this.times[0], end: this.times[this.times.length - 1] };
  }

  get frameLength(): number {
    return this.whole.end - this.times[this.times.length - 2];
  }

  get tolerance(): number {
    return TOLERANCE * this.frameLength;
  }

  /** The halts of each level, in order. */
  get rests(): ReadonlyMap<number, readonly Span[]> {
    return this.restsByLevel;
  }

  loop(level: number, id: number, start: number, end: number): void {
    const { loops, paused } = this;
    const goesOn = paused?.id === id && paused.level === level && this.ownTime(level, paused.end, start) < 2 * MAX_TURN;
    if (goesOn) loops.splice(loops.lastIndexOf(paused), 1);
    if (paused?.level === level) this.paused = undefined;
    loops.push({ level, id, start: goesOn ? paused.start : start, end });
  }

  /** Forgets the first frames. */
  dropFrames(count: number): void {
    this.times.splice(0, count);
    const [since] = this.times;
    const trim = <Kind extends Span>(spans: Kind[]): Kind[] =>
      spans.filter(({ end }) => end > since).map((span) => ({ ...span, start: Math.max(span.start, since) }));
    this.loops = trim(this.loops);
    for (const byLevel of [this.restsByLevel, this.handlersByLevel])
      for (const [level, spans] of byLevel) byLevel.set(level, trim(spans));
  }

  /** The probes have been taken off, and the run will go on. */
  pause(): void {
    this.paused = this.loops.at(-1);
  }

  rest(level: number, start: number, end: number): void {
    extend(
      cached(this.restsByLevel, level, () => []),
      start,
      end,
    );
  }

  interrupt(level: number, start: number, end: number): void {
    cached(this.handlersByLevel, level, (): Span[] => []).push({ start, end });
  }

  /** The interrupts that came into the code of a level, in order. */
  interruptsOf(level: number): readonly Span[] {
    return this.handlersByLevel.get(level + 1) ?? [];
  }

  /** The parts of a stretch that no handler took. */
  ownParts(stretch: Stretch): Span[] {
    return gaps(stretch, this.interruptsOf(stretch.level));
  }

  ownTime(level: number, start: number, end: number): number {
    return lengthOf(this.ownParts({ level, start, end }));
  }

  /** The index of the frame that holds a moment. */
  frameAt(time: number): number {
    return lastAtMost(this.times.length, (index) => this.times[index], time);
  }

  /** Whether a vertical blank began about then, or at any time up to `until`. */
  isVblank(time: number, until = time): boolean {
    const index = this.frameAt(until + this.tolerance);
    return index > 0 && time - this.times[index] <= this.tolerance;
  }
}
