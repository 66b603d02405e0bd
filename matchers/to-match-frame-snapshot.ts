import { checkInteger, checkOptions } from '../harness/base/arguments';
import { COMPARE_OPTIONS, type Difference } from '../harness/picture/compare';
import { encodePng } from '../harness/picture/png';
import { describeShift } from '../harness/messages/difference';
import type { Explanation } from './failure/message';
import { NOT_WRITTEN } from './jest';
import { defineMatcher } from './support/define';
import { describeChange, judgeFrame, shiftOf } from './support/golden-frame';
import { nameAndOptions } from './support/optional';
import type { ImageOptions } from './options';

/** Room for the next change too. */
const SPARE_FRAMES = 30;

const timingAdvice = (shift: number, ran: number): string =>
  `It may be a matter of timing: ${describeShift(shift)}.\n` +
  (shift > 0
    ? `To wait for it, give the matcher { within: ${ran + shift + SPARE_FRAMES} }, or use runUntil.`
    : `To wait for it, run fewer frames and give the matcher { within: ${2 * SPARE_FRAMES} }, or use runUntil.`);

export const toMatchFrameSnapshot = defineMatcher(
  'toMatchFrameSnapshot',
  (subject, first?: string | ImageOptions, second?: ImageOptions) => {
    subject.refuseNot();
    const [name, given] = nameAndOptions(first, second);
    const { within = 0, ...options } = checkOptions(given, [...COMPARE_OPTIONS, 'within']);
    const { driver } = subject;
    const start = driver.frame;
    const { pass, path, difference, actual } = judgeFrame(subject, name, options, checkInteger('within', within, 0));

    const explain = (difference: Difference): Explanation => {
      const shift = shiftOf(subject.view, difference, options);
      const heading =
        within > 0
          ? `No frame from ${start} to ${start + within} is the same as ${path}.\nThe nearest is frame ${driver.frame}`
          : `Frame ${driver.frame} is not the same as ${path}`;
      const paragraphs = [
        `${heading}:\n${describeChange(subject.view, difference)}.`,
        shift && timingAdvice(shift, driver.frame - start),
        'If the change is intended, run Jest with -u.',
      ];
      return {
        text: paragraphs.filter(Boolean).join('\n\n'),
        differences: [{ ...difference, name, golden: path, shift }],
      };
    };
    return {
      pass,
      explain: () =>
        difference
          ? explain(difference)
          : {
              text: `There is no ${path}.\n\n${NOT_WRITTEN}`,
              candidates: [{ name, golden: path, extension: 'png', actual: encodePng(actual) }],
            },
    };
  },
);
