import type { Picture } from '../../cores/core';
import { replays, screenContents } from '../../harness/parts';
import { describeDifference } from '../../harness/messages/difference';
import { Comparison, type CompareOptions, type Difference } from '../../harness/picture/compare';
import { encodePng, readPng } from '../../harness/picture/png';
import type { Session } from '../../harness/session/session';
import { GoldenStore, type Judgement } from '../goldens/store';
import type { Subject } from './subject';

export interface FrameJudgement extends Judgement<Difference> {
  /** The screen, cut to the region. */
  readonly actual: Picture;
}

/** How many pixels differ; 0 for a match. */
function distance(screen: Picture, options: CompareOptions, expected: Picture): number {
  if (!Comparison.fits(screen, options)) return Infinity;
  const difference = new Comparison(screen, options).against(expected);
  return difference ? (difference.changed?.count ?? Infinity) : 0;
}

/** Runs to the first frame that matches the golden, or else to the one most like it, or to a panic on the way. */
function runToNearest(subject: Subject, path: string, options: CompareOptions, within: number): void {
  const { driver } = subject;
  const goldens: Partial<Record<Picture['depth'], Picture>> = {};
  const distanceOf = (screen: Picture): number =>
    distance(screen, options, (goldens[screen.depth] ??= readPng(path, screen.depth)));
  let nearest = { ahead: 0, distance: driver.frame > 0 ? distanceOf(subject.screen()) : Infinity };
  if (nearest.distance === 0) return;
  for (const { ahead, picture, hasPanicked } of replays().framesAhead(subject.view, within)) {
    const distance = hasPanicked && !driver.origin.allowPanic ? 0 : distanceOf(picture);
    if (distance < nearest.distance || nearest.ahead + driver.frame === 0) nearest = { ahead, distance };
    if (distance === 0) break;
  }
  driver.play([{ kind: 'wait', frames: nearest.ahead }]);
  subject.stopAtPanic();
}

/** Compares the screen with the test's next golden of that name, or makes the golden. */
export function judgeFrame(subject: Subject, name: string, options: CompareOptions, within = 0): FrameJudgement {
  subject.layers = options.layers;
  let comparison = within === 0 ? new Comparison(subject.screen(), options) : undefined;
  const compared = (): Comparison => (comparison ??= new Comparison(subject.screen(), options));
  const judgement = GoldenStore.of(subject.context).judge(subject.context, name, {
    extension: 'png',
    encode: () => encodePng(compared().actual),
    compare(path) {
      if (within > 0) runToNearest(subject, path, options, within);
      return compared().against(readPng(path, compared().actual.depth));
    },
  });
  return { ...judgement, actual: compared().actual };
}

/** How many pixels differ and where, and which sprites or layers hold them in the session's present frame. */
export const describeChange = (session: Session | undefined, difference: Difference): string =>
  [describeDifference(difference), session && screenContents().describeHolders(session, difference)]
    .filter(Boolean)
    .join('; ');

/** How many frames after the session's present one the expected picture comes, if it is near; below 0 if before. */
export const shiftOf = (session: Session, { expected }: Difference, options: CompareOptions): number | undefined =>
  replays().shiftOf(session, (screen) => screen.depth === expected.depth && distance(screen, options, expected) === 0);
