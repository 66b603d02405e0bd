/** Picks out, from all the loops of a run, those that poll a clock. */
import type { Clocks } from '../../consoles/clocks';
import { cached } from '../../symbols/lazy';
import { lastAtMost } from '../../symbols/spans';
import { type Loop, MAX_TURN, type Pace } from './pace';
import { type Cause, type Purpose, purposeOf } from './purpose';
import type { Rewind } from './rewind';

export interface Wait extends Loop {
  /** It ended only to run something that was due, such as music, and the loop went on afterwards. */
  readonly isPaused?: boolean;
}

export interface Polls {
  /** In the order of their ends. */
  readonly display: Wait[];
  readonly timer: Wait[];
  /** See `Waits.endless`. */
  endless: Loop | undefined;
}

const enum Ending {
  AfterVblank,
  AfterInterrupt,
  Alone,
  /** The run ended first. */
  Open,
}

/** All the times that one loop ended in one way, of which a look at one tells for all. */
interface Kind {
  readonly ending: Ending;
  sample: Loop;
  cycles: number;
  frames: number;
  lastFrame: number;
  meetsVblank: boolean;
  purpose: Purpose;
}

/** An interrupt within this share of a frame after vertical blank starts is taken to be the blank's own. */
const VBLANK_LATENCY = 1 / 32;
/** A loop that takes less than this share of a frame, and is not running at vertical blank, is taken for work unseen. */
const SLIGHT = 1 / 100;

export function pollsOf(pace: Pace, rewind: Rewind, clocks: Clocks): Polls {
  const byId = new Map<number, Kind[]>();
  const kinds = pace.loops.map((loop) =>
    addTo(
      cached(byId, loop.id, (): Kind[] => []),
      loop,
      pace,
    ),
  );
  const matters = ({ cycles, frames, meetsVblank }: Kind): boolean =>
    meetsVblank || cycles >= SLIGHT * frames * pace.frameLength;
  for (const kind of [...byId.values()]
    .flat()
    .filter(matters)
    .sort((a, b) => a.sample.end - b.sample.end)) {
    const cause = kind.ending === Ending.Open ? undefined : causeOf(kind.sample, pace);
    kind.purpose = purposeOf(kind.sample, cause, pace, rewind, clocks);
  }

  const found: Polls = { display: [], timer: [], endless: undefined };
  /** For each level, the wait that follows. */
  const following = new Map<number, { -readonly [Key in keyof Loop]: Loop[Key] }>();
  for (let index = kinds.length - 1; index >= 0; index--) {
    const loop = pace.loops[index];
    const { level, id } = loop;
    const own = kinds[index];
    const isOpen = own.ending === Ending.Open;
    const usual = (purpose: Purpose): Purpose | undefined =>
      byId.get(id)?.some((kind) => kind !== own && kind.purpose === purpose) ? purpose : undefined;
    const mayPause =
      own.ending === Ending.Alone && own.purpose !== 'work' && pace.frameAt(loop.start) === pace.frameAt(loop.end);
    const isPaused = mayPause && own.purpose !== 'display' && usual('display') !== undefined;
    const purpose = isPaused ? 'display' : ((isOpen ? (usual('display') ?? usual('timer')) : undefined) ?? own.purpose);
    const next = following.get(level);
    if (isOpen && purpose === 'spins' && loop.end - loop.start >= pace.frameLength) found.endless = loop;
    else if (next?.id === id && own.purpose !== 'display' && pace.ownTime(level, loop.end, next.start) < MAX_TURN) {
      // One turn went another way, as when a time-out's counter has to be read twice.
      next.start = loop.start;
    } else if (isClock(purpose)) {
      const wait = { ...loop, isPaused, end: isOpen ? pace.whole.end : endOf(loop, pace) };
      found[purpose].push(wait);
      following.set(level, wait);
    }
  }
  found.display.reverse();
  found.timer.reverse();
  return found;
}

const isClock = (purpose: Purpose): purpose is 'display' | 'timer' => purpose === 'display' || purpose === 'timer';

function addTo(kinds: Kind[], loop: Loop, pace: Pace): Kind {
  const ending = endingOf(loop, pace);
  let kind = kinds.find((known) => known.ending === ending);
  if (!kind)
    kinds.push(
      (kind = { ending, sample: loop, cycles: 0, frames: 0, lastFrame: -1, meetsVblank: false, purpose: 'work' }),
    );
  // The first that is long enough to show all.
  const shown = ({ start, end }: Loop): number => Math.min(end - start, 2 * MAX_TURN);
  if (shown(loop) > shown(kind.sample)) kind.sample = loop;
  const frame = pace.frameAt(loop.end);
  kind.cycles += loop.end - loop.start;
  kind.frames += Number(frame !== kind.lastFrame);
  kind.lastFrame = frame;
  // One that starts there may be the first half of a wait: for the blank's first line to pass.
  kind.meetsVblank ||= pace.frameAt(loop.end + pace.tolerance) > pace.frameAt(loop.start) || pace.isVblank(loop.start);
  return kind;
}

function endingOf(loop: Loop, pace: Pace): Ending {
  const { end } = pace.whole;
  if (end - loop.end < pace.frameLength && pace.ownTime(loop.level, loop.end, end) < MAX_TURN) return Ending.Open;
  const cause = causeOf(loop, pace);
  return !cause ? Ending.Alone : cause.isVblank ? Ending.AfterVblank : Ending.AfterInterrupt;
}

/** A loop's last jump may come before the interrupt that lets it out. */
function endOf(loop: Loop, pace: Pace): number {
  const cause = causeOf(loop, pace);
  return cause && cause.start > loop.end && !pace.isVblank(loop.end) ? cause.start : loop.end;
}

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
