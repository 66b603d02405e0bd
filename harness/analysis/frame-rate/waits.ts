/**
 * Finds the time in which a program only waits for time to pass: halted, or in a loop that touches nothing new and ends
 * when a clock moves.
 */
import type { Clocks } from '../../consoles/clocks';
import { cached } from '../../symbols/lazy';
import type { Loop, Pace } from './pace';
import { pollsOf, type Wait } from './polls';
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
/** A game may wait for two lines of each frame with one loop, but one that waits more often is in mid-step. */
const MAX_WAITS_A_FRAME = 2.5;
/** If a program has no other waits, those of this share of a frame part its steps. */
const LONG_WAIT = 1 / 16;

export function findWaits(pace: Pace, rewind: Rewind, clocks: Clocks): Waits {
  const { display, timer, endless } = pollsOf(pace, rewind, clocks);
  const forDisplay = [...display, ...haltsOf(pace)].sort((a, b) => a.end - b.end);
  // A timer counts only for a program that waits for nothing else: it may time a delay.
  const all = forDisplay.length > 0 ? forDisplay : timer;
  const byLoop = new Map<number, Wait[]>();
  for (const wait of all) cached(byLoop, wait.id, (): Wait[] => []).push(wait);
  const ids = new Set([...byLoop].filter(([, waits]) => partSteps(waits, pace)).map(([id]) => id));
  const isLong = ({ start, end }: Loop): boolean => end - start >= LONG_WAIT * pace.frameLength;
  return { all, betweenSteps: all.filter((wait) => (ids.size > 0 ? ids.has(wait.id) : isLong(wait))), endless };
}

function partSteps(waits: readonly Wait[], pace: Pace): boolean {
  const frames = new Set(waits.map(({ end }) => pace.frameAt(end + pace.tolerance))).size;
  const isForScanline = waits.every(({ start, end }) => end - start <= pace.tolerance && !pace.isVblank(end));
  return waits.filter(({ isPaused }) => !isPaused).length <= MAX_WAITS_A_FRAME * frames && !isForScanline;
}

function haltsOf(pace: Pace): Loop[] {
  const halts: Loop[] = [];
  for (const [level, rests] of pace.rests) {
    let first = 0;
    rests.forEach(({ start, end }, index) => {
      const next = rests.at(index + 1)?.start;
      const isBrief = next !== undefined && pace.ownTime(level, end, next) <= MAX_WAKE;
      const isVblank = isBrief ? pace.frameAt(next) > pace.frameAt(start) : pace.isVblank(end);
      if (isBrief && !isVblank) return;
      halts.push({ level, id: isVblank ? Halt.UntilVblank : Halt.Other, start: rests[first].start, end });
      first = index + 1;
    });
  }
  return halts;
}
