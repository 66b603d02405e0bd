import { checkOptions } from '../harness/base/arguments';
import { InputError } from '../harness/base/errors';
import { plural, printable } from '../harness/base/format';
import { ReplayFailure } from '../harness/input/errors';
import type { Script } from '../harness/input/script';
import { replayLoader } from '../harness/parts';
import { COMPARE_OPTIONS, type CompareOptions } from '../harness/picture/compare';
import { encodePng } from '../harness/picture/png';
import { describeShift } from '../harness/messages/difference';
import { listed } from '../harness/messages/summary';
import { Playback } from '../harness/session/playback';
import type { Session } from '../harness/session/session';
import type { Explanation } from './failure/message';
import { NOT_WRITTEN } from './jest';
import { defineMatcher } from './support/define';
import { describeChange, judgeFrame, shiftOf, type FrameJudgement } from './support/golden-frame';
import { Subject } from './support/subject';

/** Looking around a frame takes as long as playing a hundred. */
const MAX_TIMING_SEARCHES = 8;

interface Checkpoint extends FrameJudgement {
  readonly name: string;
  readonly where: string;
  /** A fork from that frame. */
  readonly session?: Session;
}

function timingAdvice({ steps }: Script): string {
  const until = 'put an `until` line before the snapshot';
  const skipsLag = steps.some(({ kind }) => kind === 'skip');
  return `To have the replay wait for the game, ${skipsLag ? until : `record it again with \`skip lag\`, or ${until}`}.`;
}

function explainChanges(
  failed: readonly Checkpoint[],
  total: number,
  script: Script,
  options: CompareOptions,
): Explanation {
  const shifts = failed.map(
    ({ session, difference }) => session && difference && shiftOf(session, difference, options),
  );
  const lines = failed.map(({ name, where, difference, path, session }, i) => {
    const timing = shifts[i] ? `; ${describeShift(shifts[i])}` : '';
    return printable(
      `${name} (${where}): ${difference ? describeChange(session, difference) + timing : `there is no ${path}`}`,
    );
  });
  const differences = failed.flatMap(({ difference, name, path }, i) =>
    difference ? [{ ...difference, name, golden: path, shift: shifts[i] }] : [],
  );
  const candidates = failed.flatMap(({ difference, name, path, actual }) =>
    difference ? [] : [{ name, golden: path, extension: 'png' as const, actual: encodePng(actual) }],
  );
  const paragraphs = [
    listed(`${failed.length} of ${plural(total, 'checkpoint')} changed, the earliest first:`, lines, Infinity),
    shifts.some(Boolean) && timingAdvice(script),
    differences.length > 0 ? 'If the change is intended, run Jest with -u.' : NOT_WRITTEN,
  ];
  return { text: paragraphs.filter(Boolean).join('\n\n'), differences, candidates };
}

export const toMatchReplay = defineMatcher(
  'toMatchReplay',
  (subject, replay: string | Script, given?: CompareOptions) => {
    subject.refuseNot();
    const options = checkOptions(given, COMPARE_OPTIONS);
    const { driver } = subject;
    const script = replayLoader().loadScript(replay, driver);
    const total = script.steps.reduce((sum, { kind }) => sum + Number(kind === 'snapshot'), 0);
    if (total === 0 && !script.steps.some(({ kind }) => kind === 'expect'))
      throw new InputError(`${script.name} has no "snapshot" line and no "expect" line, so nothing would be checked`);

    const playback = new Playback(driver, script);
    const failed: Checkpoint[] = [];
    /** Gives why it did not get there, if so. */
    const playUpTo = (end: number): string | undefined => {
      try {
        driver.playOn(playback, playback.frames(end), playback.framesBefore(end));
        return undefined;
      } catch (error) {
        if (error instanceof ReplayFailure) return error.message;
        throw error;
      } finally {
        subject.stopAtPanic();
      }
    };
    let problem: string | undefined;
    for (const [index, step] of script.steps.entries()) {
      if (step.kind !== 'snapshot') continue;
      problem = playUpTo(index);
      const name = step.name || 'snapshot';
      const shown = playback.driverOf(step);
      const player = shown === driver ? subject : new Subject(subject.context, shown, false);
      const where = `frame ${shown.frame + playback.lostFrames}${step.line ? `, ${script.name}:${step.line}` : ''}`;
      if (playback.lostFrames > 0 && shown.session.exitCode !== undefined) {
        const exit = `The program exited with code ${shown.session.exitCode} in frame ${shown.frame}`;
        problem ??= printable(`${exit}, so ${name} (${where}) was never reached.`);
      }
      if (problem) break;
      const judgement = judgeFrame(player, step.name, options);
      if (judgement.pass) continue;
      failed.push({
        ...judgement,
        name,
        where,
        session: failed.length < MAX_TIMING_SEARCHES ? player.view.fork() : undefined,
      });
    }
    problem ??= playUpTo(script.steps.length);

    return {
      pass: failed.length === 0 && problem === undefined,
      explain() {
        const changes = failed.length > 0 ? explainChanges(failed, total, script, options) : undefined;
        return { ...changes, text: [problem, changes?.text].filter(Boolean).join('\n\n') };
      },
    };
  },
);
