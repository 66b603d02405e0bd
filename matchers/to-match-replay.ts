import { checkOptions } from '../harness/base/arguments';
import { InputError } from '../harness/base/errors';
import { plural, printable } from '../harness/base/format';
import { framesOf, type Script } from '../harness/input/script';
import { replayLoader } from '../harness/parts';
import { COMPARE_OPTIONS, type CompareOptions } from '../harness/picture/compare';
import { describeDifference } from '../harness/messages/difference';
import { listed } from '../harness/messages/summary';
import { NOT_WRITTEN } from './jest/snapshot-state';
import { defineMatcher } from './support/define';
import { judgeFrame, type FrameJudgement } from './support/golden-frame';

interface Checkpoint extends Pick<FrameJudgement, 'path' | 'difference'> {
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
    const script = replayLoader().loadScript(replay, driver);
    const total = script.steps.reduce((sum, { kind }) => sum + Number(kind === 'snapshot'), 0);
    if (total === 0) throw new InputError(`${script.name} has no "snapshot" line, so no frame would be compared`);

    const failed: Checkpoint[] = [];
    let played = 0;
    const playUpTo = (end: number): void => {
      driver.play(script.steps.slice(played, end));
      played = end;
      subject.stopAtPanic();
    };
    let due = driver.frame;
    let unreached: string | undefined;
    for (const [index, step] of script.steps.entries()) {
      due += framesOf(step);
      if (step.kind !== 'snapshot') continue;
      playUpTo(index);
      const name = step.name || 'snapshot';
      const where = `frame ${due}${step.line ? `, ${script.name}:${step.line}` : ''}`;
      if (driver.frame < due) {
        const exit = `The program exited with code ${driver.session.exitCode} in frame ${driver.frame}`;
        unreached = printable(`${exit}, so ${name} (${where}) was never reached.`);
        break;
      }
      const { pass, path, difference } = judgeFrame(subject, step.name, options);
      if (!pass) failed.push({ path, difference, name, where });
    }
    playUpTo(script.steps.length);

    return {
      pass: failed.length === 0 && unreached === undefined,
      explain() {
        const differences = failed.flatMap(({ difference, name }) => (difference ? [{ ...difference, name }] : []));
        const heading = `${failed.length} of ${plural(total, 'checkpoint')} changed, the earliest first:`;
        const advice = differences.length > 0 ? 'If the change is intended, run Jest with -u.' : NOT_WRITTEN;
        const changes = failed.length > 0 && `${listed(heading, failed.map(describe), Infinity)}\n\n${advice}`;
        return { text: [unreached, changes].filter(Boolean).join('\n\n'), differences };
      },
    };
  },
);
