import { checkOptions } from '../harness/arguments';
import { InputError } from '../harness/errors';
import { plural, printable } from '../harness/format';
import { loadScript } from '../harness/input/load';
import type { Script } from '../harness/input/script';
import { COMPARE_OPTIONS, type CompareOptions } from '../harness/picture/compare';
import { describeDifference } from '../harness/messages/difference';
import { listed } from '../harness/messages/summary';
import { NOT_WRITTEN } from './jest/snapshot-state';
import { defineMatcher } from './support/define';
import { judgeFrame, type FrameJudgement } from './support/golden-frame';

interface Checkpoint extends FrameJudgement {
  readonly name: string;
  readonly where: string;
}

const describe = ({ name, where, difference, path }: Checkpoint): string =>
  printable(`${name} (${where}): ${difference ? describeDifference(difference) : `there is no ${path}`}`);

export const toMatchReplay = defineMatcher(
  'toMatchReplay',
  (subject, replay: string | Script, given?: CompareOptions) => {
    subject.refuseNot();
    const options = checkOptions(given, COMPARE_OPTIONS);
    const { driver } = subject;
    const script = loadScript(replay, driver);
    const total = script.steps.filter(({ kind }) => kind === 'snapshot').length;
    if (total === 0) throw new InputError(`${script.name} has no "snapshot" line, so no frame would be compared`);

    const failed: Checkpoint[] = [];
    let played = 0;
    const playUpTo = (end: number): void => {
      driver.play(script.steps.slice(played, end));
      played = end;
      subject.stopAtPanic();
    };
    script.steps.forEach((step, index) => {
      if (step.kind !== 'snapshot') return;
      playUpTo(index);
      const judgement = judgeFrame(subject, step.name, options);
      const where = `frame ${driver.frame}${step.line ? `, ${script.name}:${step.line}` : ''}`;
      if (!judgement.pass) failed.push({ ...judgement, name: step.name || 'snapshot', where });
    });
    playUpTo(script.steps.length);

    return {
      pass: failed.length === 0,
      explain() {
        const differences = failed.flatMap(({ difference, name }) => (difference ? [{ ...difference, name }] : []));
        const heading = `${failed.length} of ${plural(total, 'checkpoint')} changed, the earliest first:`;
        const advice = differences.length > 0 ? 'If the change is intended, run Jest with -u.' : NOT_WRITTEN;
        return { text: `${listed(heading, failed.map(describe), Infinity)}\n\n${advice}`, differences };
      },
    };
  },
);
