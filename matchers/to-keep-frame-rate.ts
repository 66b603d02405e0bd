import type { FunctionLoad } from '../harness/analysis';
import { checkInteger, checkOptions, shown } from '../harness/base/arguments';
import { InputError } from '../harness/base/errors';
import { grouped, plural, printable } from '../harness/base/format';
import { describePlace } from '../harness/messages/panic';
import { listed } from '../harness/messages/summary';
import { analysis } from '../harness/parts';
import { defineMatcher } from './support/define';
import type { FrameRateOptions } from './options';

const DEFAULT_FRAMES = 60;
const MAX_FPS = 60;

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

const describeFunction = ({ name, file, line, cycles, share }: FunctionLoad): string =>
  printable(
    `${percent(share).padStart(6)}  ${name}${file ? ` (${describePlace({ file, line })})` : ''}, ${plural(cycles, 'cycle')}`,
  );

export const toKeepFrameRate = defineMatcher('toKeepFrameRate', (subject, given?: FrameRateOptions) => {
  const { frames = DEFAULT_FRAMES, maxLoad = 1, fps } = checkOptions(given, ['frames', 'maxLoad', 'fps']);
  checkInteger('frames', frames, 1);
  if (typeof maxLoad !== 'number' || !(maxLoad > 0 && maxLoad <= 1)) {
    throw new InputError(`maxLoad must be a share above 0 and up to 1, such as 0.8, not ${shown(maxLoad)}`);
  }
  if (fps !== undefined) checkInteger('fps', fps, 1, MAX_FPS);
  const rate = analysis().measureFrameRate(subject.session, frames, { fps });
  subject.driver.play([{ kind: 'wait', frames }]);
  subject.stopAtPanic();
  const { worst } = rate;
  if (!worst || rate.frames.length < frames) {
    // There is no verdict to turn round, so this fails under .not too.
    const text = `The program exited after ${grouped(rate.frames.length)} of ${plural(frames, 'frame')}.`;
    return { pass: subject.isNot, explain: () => ({ text }) };
  }

  const missed = rate.frames.filter((frame) => frame.missed).length;
  const over = rate.frames.filter(({ load }) => load > maxLoad).length;
  const explain = (): string => {
    const tally = `${grouped(missed)} missed${maxLoad < 1 ? ` and ${grouped(over)} over ${percent(maxLoad)}` : ''}`;
    const advice = [
      rate.waits ? '' : 'The program was never seen to wait for the display.',
      rate.waits && missed > 0 && fps === undefined ? 'If the game is meant to run at 30 Hz, pass fps: 30.' : '',
    ];
    const heading = `The worst is frame ${worst.frame}, ${worst.missed ? 'missed, ' : ''}with a load of ${percent(worst.load)}:`;
    const functions = listed(heading, rate.functionsIn(worst.frame).map(describeFunction));
    return [`Of ${plural(frames, 'frame')}, ${tally}.`, functions, ...advice].filter(Boolean).join('\n\n');
  };
  return { pass: missed + over === 0, explain: () => ({ text: explain() }) };
});
