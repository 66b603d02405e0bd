import { measureFrameRate } from '../harness/analysis';
import { checkInteger, checkOptions, shown } from '../harness/arguments';
import { InputError } from '../harness/errors';
import { defineMatcher } from './support/define';

export interface FrameRateOptions {
  /** How long to run. Default 60. */
  frames?: number;
  /** The largest share of its cycles that a frame may use, above 0 and up to 1. Default 1. */
  maxLoad?: number;
  /** 30 for a game that takes two frames for each step. */
  fps?: number;
}

const DEFAULT_FRAMES = 60;

export const toKeepFrameRate = defineMatcher('toKeepFrameRate', (subject, given?: FrameRateOptions) => {
  const { frames = DEFAULT_FRAMES, maxLoad = 1, fps } = checkOptions(given, ['frames', 'maxLoad', 'fps']);
  checkInteger('frames', frames, 1);
  if (typeof maxLoad !== 'number' || !(maxLoad > 0 && maxLoad <= 1)) {
    throw new InputError(`maxLoad must be a share above 0 and up to 1, such as 0.8, not ${shown(maxLoad)}`);
  }
  const rate = measureFrameRate(subject.session, frames, { fps });
  subject.driver.play([{ kind: 'wait', frames }]);
  subject.stopAtPanic();
  return { pass: rate.frames.every(({ missed, load }) => !missed && load <= maxLoad), explain: () => ({ text: '' }) };
});
