import { COMPARE_OPTIONS, Comparison, type CompareOptions, type Difference } from '../../harness/picture/compare';
import { checkOptions } from '../../harness/base/arguments';
import { encodePng, readPng } from '../../harness/picture/png';
import { GoldenStore, type Judgement } from '../goldens/store';
import type { Subject } from './subject';

export interface FrameJudgement extends Judgement<Difference> {
  readonly comparison: Comparison;
}

/** Compares the screen with the test's next golden of that name, or makes the golden. */
export function judgeFrame(subject: Subject, name: string, options: CompareOptions | undefined): FrameJudgement {
  const comparison = new Comparison(subject.screen(), checkOptions(options, COMPARE_OPTIONS));
  const { actual } = comparison;
  const judgement = GoldenStore.of(subject.context).judge(subject.context, name, {
    extension: 'png',
    encode: () => encodePng(actual),
    compare: (path) => comparison.against(readPng(path, actual.depth)),
  });
  return { ...judgement, comparison };
}
