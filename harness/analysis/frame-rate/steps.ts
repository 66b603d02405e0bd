/** Finds the frames in which a game waits well enough, but takes no step. */
import type { Session } from '../../session/session';
import type { Clocks } from '../../consoles/clocks';
import { cached } from '../../symbols/lazy';
import type { Span } from '../../symbols/spans';
import type { Pace, Stretch } from './pace';
import type { Rewind } from './rewind';
import type { Waits } from './waits';

export interface Evidence {
  readonly pace: Pace;
  readonly waits: Waits;
  readonly rewind: Rewind;
  readonly clocks: Clocks;
  /** For each frame, whether the buttons were read in it. */
  readonly readsButtons: readonly boolean[];
  /** Whether they had been before the first. */
  readonly hadReadButtons: boolean;
  /** Whether they are again, soon after the last. */
  readsButtonsAgain(): boolean;
}

/** What the program did in some stretches of time. */
interface Deeds {
  /** It read the buttons or drew. */
  isAlive: boolean;
  /** What it left where that changes the picture. */
  readonly outputs: Map<number, number>;
  readonly stores: Set<number>;
}

/** Waking for less than this share of a frame may be no more than a waiting function's own way out and in. */
const BRIEF = 1 / 400;
/** How many frames are searched for a sign of life. */
const FRAMES_OF_LIFE = 8;
/** So many gaps of one length in a row are a rate, and no longer a pause. */
const REGULAR_GAPS = 2;

/** The time from which the game has stopped for good, if it has. */
export function stoppedSince(evidence: Evidence): number | undefined {
  const { pace, waits } = evidence;
  const { whole, frameLength } = pace;
  const since = waits.endless?.start ?? onlyWaitsSince(evidence);
  if (since === undefined) return undefined;

  // The game may go on in its handlers.
  const from = Math.max(since, whole.end - FRAMES_OF_LIFE * frameLength);
  const parts = [...pace.interruptsOf(0), ...(waits.endless ? [] : wakings(evidence))].filter(
    ({ start }) => start >= from,
  );
  const outputs = new Map<number, number>();
  let picture: Buffer | undefined;
  for (const part of parts.sort((a, b) => a.start - b.start)) {
    const deeds = noDeeds();
    const { core } = watch(part, deeds, evidence, true);
    if (deeds.isAlive) return undefined;
    for (const [address, value] of deeds.outputs) if (cached(outputs, address, () => value) !== value) return undefined;
    if (part.start < parts[0].start + 2 * frameLength) continue;
    const { buffer, byteOffset, byteLength } = core.screen().pixels;
    const shown = Buffer.from(buffer, byteOffset, byteLength);
    if (!(picture ??= Buffer.from(shown)).equals(shown)) return undefined;
  }
  return since;
}

/** The time from which a game that used to read the buttons does nothing but wait. A pause that began in the run may end. */
function onlyWaitsSince(evidence: Evidence): number | undefined {
  const { pace, waits, readsButtons, hadReadButtons } = evidence;
  const unread = readsButtons.lastIndexOf(true) + 1;
  if (waits.all.length === 0 || (unread === 0 && !hadReadButtons)) return undefined;
  const lastWork = wakings(evidence).findLast((waking) => !isBrief(waking, pace));
  if (unread === 0 && !lastWork) return pace.whole.start;
  const since = Math.max(pace.times[unread], lastWork?.end ?? 0);
  const isLong = pace.whole.end - since >= FRAMES_OF_LIFE * pace.frameLength;
  return isLong && !evidence.readsButtonsAgain() ? since : undefined;
}

/** The indices of the frames that end with a step overdue, for a game that is to take one in every `step` frames. */
export function framesWithoutStep(evidence: Evidence, step: number): number[] {
  const { pace, waits, readsButtons } = evidence;
  const late: number[] = [];
  const markBetween = (first: number, next: number): void => {
    for (let index = first + step; index < next; index++) late.push(index);
  };
  const frameOf = (time: number): number => pace.frameAt(time + pace.tolerance);

  // One wait that lasts too long.
  let woke = pace.whole.start;
  for (const { start, end } of waits.betweenSteps) {
    if (end - woke > (step + 0.5) * pace.frameLength)
      markBetween(Math.max(frameOf(woke), pace.frameAt(start) + 1 - step), frameOf(end));
    woke = end;
  }
  // Several waits in a row, with nothing or with no more than sound between them.
  const withInput = readsButtons.flatMap((reads, index) => (reads ? index : []));
  for (const steps of [framesWithDeeds(evidence), withInput]) {
    for (let i = REGULAR_GAPS; i < steps.length; i++) {
      const row = steps.slice(i - REGULAR_GAPS, i + 1);
      const isRegular = row.every((frame, at) => frame - row[0] === at * (row[1] - row[0]));
      if (isRegular) for (let at = 1; at < row.length; at++) markBetween(row[at - 1], row[at]);
    }
  }
  return late;
}

/** Those in which the game did more than it does in every frame that it is only briefly awake in. */
function framesWithDeeds(evidence: Evidence): number[] {
  const { pace } = evidence;
  const byFrame = new Map<number, Stretch[]>();
  for (const waking of wakings(evidence)) {
    cached(byFrame, pace.frameAt(waking.start + pace.tolerance), (): Stretch[] => []).push(waking);
  }
  // The wait that ends as the first frame begins was not seen.
  byFrame.delete(0);
  const brief = new Map<number, Deeds>();
  for (const [frame, list] of byFrame) {
    if (!list.every((waking) => isBrief(waking, pace))) continue;
    const deeds = cached(brief, frame, noDeeds);
    for (const part of list.flatMap((waking) => pace.ownParts(waking))) watch(part, deeds, evidence);
  }
  const all = [...brief.values()];
  const common = new Set(
    [...(all.at(0)?.stores ?? [])].filter((address) => all.every(({ stores }) => stores.has(address))),
  );
  return [...byFrame.keys()].filter((frame) => {
    const deeds = brief.get(frame);
    return !deeds || deeds.isAlive || deeds.outputs.size > 0 || deeds.stores.size > common.size;
  });
}

/** From the end of each wait to the start of the next. */
function wakings({ waits: { all } }: Evidence): Stretch[] {
  return all.slice(1).map(({ start }, index) => ({ level: all[index].level, start: all[index].end, end: start }));
}

const isBrief = ({ level, start, end }: Stretch, pace: Pace): boolean =>
  pace.ownTime(level, start, end) < BRIEF * pace.frameLength;

const noDeeds = (): Deeds => ({ isAlive: false, outputs: new Map(), stores: new Set() });

function watch(span: Span, deeds: Deeds, { rewind, clocks }: Evidence, draws = false): Session {
  return rewind.look(span, (session) => {
    const { core } = session;
    if (draws) session.drawFrom = 0;
    return {
      instruction: () => undefined,
      access(address, width, isWrite) {
        deeds.isAlive ||= clocks.showsLife(address, isWrite);
        if (!isWrite) return;
        deeds.stores.add(address);
        if (clocks.isOutput(address)) deeds.outputs.set(address, core.peek((address & -(width >> 3)) >>> 0, width));
      },
    };
  });
}
