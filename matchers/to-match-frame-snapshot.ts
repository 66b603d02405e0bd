import type { CompareOptions } from '../harness/picture/compare';
import { encodePng } from '../harness/picture/png';
import { describeDifference } from '../harness/messages/difference';
import { NOT_WRITTEN } from './jest/snapshot-state';
import { defineMatcher } from './support/define';
import { judgeFrame } from './support/golden-frame';
import { nameAndOptions } from './support/optional';

export const toMatchFrameSnapshot = defineMatcher(
  'toMatchFrameSnapshot',
  (subject, first?: string | CompareOptions, second?: CompareOptions) => {
    subject.refuseNot();
    const [name, options] = nameAndOptions(first, second);
    const { pass, path, difference, comparison } = judgeFrame(subject, name, options);
    return {
      pass,
      explain: () =>
        difference
          ? {
              text:
                `Frame ${subject.driver.frame} is not the same as ${path}:\n${describeDifference(difference)}.\n\n` +
                'If the change is intended, run Jest with -u.',
              differences: [{ ...difference, name }],
            }
          : { text: `There is no ${path}.\n\n${NOT_WRITTEN}`, files: { 'actual.png': encodePng(comparison.actual) } },
    };
  },
);
