/**
 * Finds the time in which a program only waits for time to pass: halted, or in a loop that touches nothing new and ends
 * when a clock moves.
 */
import type { Clocks } from '../../consoles/clocks';
import { cached } from '../../symbols/lazy';
import { lastAtMost } from '../../symbols/spans';
import { type Loop, MAX_TURN, type Pace } from './pace';
import { type Cause, type Purpose, purposeOf } from './purpose';
import type { Rewind } from './rewind';

export interface Waits {
  /** In the order of their ends, as all these are. A wait includes the handlers that ran in it. */
  readonly all: readonly Loop[];
  /** Those that part one step of the game from the next. The others are pauses within a step, as for a scanline. */
  readonly betweenSteps: readonly Loop[];
  /** A loop that does nothing, and that the program was still in when the run ended. */
  readonly endless: Loop | undefined;
}

/** In place of a loop's `id`. */
const enum Halt {
  UntilVblank = -1,
  Other = -2,
}

/** Halts with no more cycles than this between them are one wait, such as the BIOS makes for one interrupt among several. */
const MAX_WAKE = 600;
/** An interrupt within this share of a frame after vertical blank starts is taken to be the blank's own. */
const VBLANK_LATENCY = 1 / 32;
/** A game may wait for two lines of each frame with one loop, but one that waits more often is in mid-step. */
const MAX_WAITS_A_FRAME = 2.5;
/** If a program has no other waits, those of this share of a frame part its steps. */
const LONG_WAIT = 1 / 16;

export function findWaits(pace: Pace, rewind: Rewind, clocks: Clocks): Waits {
  const { display, timer, endless } = pollsOf(pace, rewind, clocks);
  const forDisplay = [...display, ...haltsOf(pace)].sort((a, b) => a.end - b.end);
  // A timer counts only for a program that waits for nothing else: it may time a delay.
  const all = forDisplay.length > 0 ? forDisplay : timer;
  const byLoop = new Map<number, Loop[]>();
  for (const wait of all) cached(byLoop, wait.id, (): Loop[] => []).push(wait);
  const ids = new Set([...byLoop].filter(([, waits]) => partSteps(waits, pace)).map(([id]) => id));
  const isLong = ({ start, end }: Loop): boolean => end - start >= LONG_WAIT * pace.frameLength;
  return { all, betweenSteps: all.filter((wait) => (ids.size > 0 ? ids.has(wait.id) : isLong(wait))), endless };
}

function partSteps(waits: readonly Loop[], pace: Pace): boolean {
  const frames = new Set(waits.map(({ end }) => pace.frameAt(end + pace.tolerance))).size;
  const isForScanline = waits.every(({ start, end }) => end - start <= pace.tolerance && !pace.isVblank(end));
  return waits.length <= MAX_WAITS_A_FRAME * frames && !isForScanline;
}

function haltsOf(pace: Pace): Loop[] {
  const halts: Loop[] = [];
  for (const [level, rests] of pace.rests) {
    let first = 0;
    rests.forEach(({ end }, index) => {
      const next = rests.at(index + 1)?.start;
      const isBrief = next !== undefined && pace.ownTime(level, end, next) <= MAX_WAKE;
      const isVblank = isBrief ? pace.frameAt(next) > pace.frameAt(end - 1) : pace.isVblank(end);
      if (isBrief && !isVblank) return;
      halts.push({ level, id: isVblank ? Halt.UntilVblank : Halt.Other, start: rests[first].start, end });
      first = index + 1;
    });
  }
  return halts;
}

function pollsOf(pace: Pace, rewind: Rewind, clocks: Clocks): { display: Loop[]; timer: Loop[]; endless?: Loop } {
  const loops = pace.loops.map((loop) => {
    const isOpen = pace.ownTime(loop.level, loop.end, pace.whole.end) < MAX_TURN;
    const cause = isOpen ? undefined : causeOf(loop, pace);
    const ending = isOpen ? 'open' : !cause ? 'alone' : cause.isVblank ? 'vblank' : 'interrupt';
    return { loop, cause, isOpen, kind: `${loop.id} ${ending}` };
  });
  // One look tells for all the times that a loop ended in the same way: the first that is long enough to show much.
  const samples = new Map<string, (typeof loops)[number]>();
  const lengthOf = ({ start, end }: Loop): number => Math.min(end - start, 2 * MAX_TURN);
  for (const each of loops) {
    const known = samples.get(each.kind);
    if (!known || lengthOf(each.loop) > lengthOf(known.loop)) samples.set(each.kind, each);
  }
  const purposes = new Map<string, Purpose>();
  for (const { loop, cause, kind } of [...samples.values()].sort((a, b) => a.loop.end - b.loop.end)) {
    purposes.set(kind, purposeOf(loop, cause, pace, rewind, clocks));
  }

  const found: ReturnType<typeof pollsOf> = { display: [], timer: [] };
  /** For each level, the wait that follows. */
  const next = new Map<number, { list: Loop[]; index: number }>();
  for (const { loop, cause, isOpen, kind } of loops.reverse()) {
    const { level, id } = loop;
    const earlier = ['vblank', 'alone', 'interrupt'].flatMap((ending) => purposes.get(`${id} ${ending}`) ?? []);
    const purpose = isOpen
      ? (earlier.find((one) => one === 'display' || one === 'timer') ?? 'work')
      : purposes.get(kind);
    const following = next.get(level);
    const wait = following?.list[following.index];
    if (isOpen && purpose === 'work' && purposes.get(kind) === 'spins' && isEndless(loop, pace)) found.endless = loop;
    else if (
      following &&
      wait?.id === id &&
      purpose !== 'display' &&
      pace.ownTime(level, loop.end, wait.start) < MAX_TURN
    ) {
      // One turn went another way, as when a time-out's counter is read twice.
      following.list[following.index] = { ...wait, start: loop.start };
    } else if (purpose === 'display' || purpose === 'timer') {
      const list = found[purpose];
      const end = cause && cause.start > loop.end && !pace.isVblank(loop.end) ? cause.start : loop.end;
      next.set(level, { list, index: list.push({ ...loop, end: isOpen ? pace.whole.end : end }) - 1 });
    }
  }
  return { ...found, display: found.display.reverse(), timer: found.timer.reverse() };
}

/** The run goes on for two frames after those that are judged, so a shorter loop matters to none of them. */
const isEndless = (loop: Loop, pace: Pace): boolean => loop.end - loop.start >= pace.frameLength;

function causeOf({ level, start, end }: Loop, pace: Pace): Cause | undefined {
  const interrupts = pace.interruptsOf(level);
  let found: Cause | undefined;
  let index = lastAtMost(interrupts.length, (at) => interrupts[at].start, end + MAX_TURN);
  for (; index >= 0 && interrupts[index].end >= end - MAX_TURN && interrupts[index].start >= start; index--) {
    const interrupt = interrupts[index];
    const isVblank = interrupt.start - pace.times[pace.frameAt(interrupt.start)] < VBLANK_LATENCY * pace.frameLength;
    if (!found || isVblank) found = { ...interrupt, isVblank };
  }
  return found;
}
