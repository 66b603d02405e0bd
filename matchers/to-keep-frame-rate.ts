import type { FrameLoad, FrameRate, FunctionLoad } from '../harness/analysis';
import { checkInteger, checkOptions, shown } from '../harness/base/arguments';
import { InputError } from '../harness/base/errors';
import { grouped, plural, printable } from '../harness/base/format';
import { describePlace } from '../harness/messages/panic';
import { listed } from '../harness/messages/summary';
import { analysis, replayLoader } from '../harness/parts';
import { defineMatcher } from './support/define';
import type { FrameRateOptions } from './options';

const DEFAULT_FRAMES = 60;
const MAX_FPS = 60;

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

const describeHome = ({ name, file, line }: FunctionLoad): string =>
  `${name}${file ? ` (${describePlace({ file, line })})` : ''}`;

const describeFunction = (load: FunctionLoad): string =>
  printable(`${percent(load.share).padStart(6)}  ${describeHome(load)}, ${plural(load.cycles, 'cycle')}`);

const MISSES: Record<NonNullable<FrameLoad['missed']>, string> = {
  overdue: 'missed',
  skipped: 'in which the game only waited',
  stopped: 'in which the game had stopped',
};

function explain(rate: FrameRate, worst: FrameLoad, maxLoad: number, fps: number | undefined): string {
  const { frames, waits } = rate;
  const missed = frames.filter((frame) => frame.missed).length;
  const over = frames.filter(({ load }) => load > maxLoad).length;
  const tally = `${grouped(missed)} missed${maxLoad < 1 ? ` and ${grouped(over)} over ${percent(maxLoad)}` : ''}`;
  const heading = `The worst is frame ${worst.frame}, ${worst.missed ? `${MISSES[worst.missed]}, ` : ''}with a load of ${percent(worst.load)}`;
  const functions = rate.functions();
  const home = worst.missed === 'stopped' ? functions.at(0) : undefined;
  return [
    `Of ${plural(frames.length, 'frame')}, ${tally}.`,
    functions.length > 0 && !home ? listed(`${heading}:`, functions.map(describeFunction)) : `${heading}.`,
    home &&
      printable(
        `The game takes no more steps: it stays in a loop in ${describeHome(home)}, and no handler carries it on.`,
      ),
    !waits && 'The program was never seen to wait for the display.',
    waits && worst.missed === 'overdue' && fps === undefined && 'If the game is meant to run at 30 Hz, pass fps: 30.',
  ]
    .filter(Boolean)
    .join('\n\n');
}

export const toKeepFrameRate = defineMatcher('toKeepFrameRate', (subject, given?: FrameRateOptions) => {
  const { driver, session } = subject;
  const { frames, maxLoad = 1, fps, replay } = checkOptions(given, ['frames', 'maxLoad', 'fps', 'replay']);
  if (frames !== undefined) checkInteger('frames', frames, 1);
  if (typeof maxLoad !== 'number' || !(maxLoad > 0 && maxLoad <= 1)) {
    throw new InputError(`maxLoad must be a share above 0 and up to 1, such as 0.8, not ${shown(maxLoad)}`);
  }
  if (fps !== undefined) checkInteger('fps', fps, 1, MAX_FPS);
  const script = replay === undefined ? undefined : replayLoader().loadScript(replay, driver);
  if (script?.steps.some(({ kind, pad }) => kind === 'restart' && (pad ?? 1) <= driver.spec.padCount))
    throw new InputError(`${script.name} restarts the machine: measure the play before that and after it apart`);
  const start = driver.frame;
  // As in `jest-rom run`, `frames` cuts a replay short, or runs on after its end.
  const end = start + (frames ?? (script ? Infinity : DEFAULT_FRAMES));
  const play = (): void => {
    if (script) driver.play(script, () => driver.frame >= end || driver.unclaimedPanic !== undefined);
    if (end < Infinity && driver.frame < end) driver.play([{ kind: 'wait', frames: end - driver.frame }]);
  };
  const rate = analysis().measureFrameRate(session, play, { fps });
  subject.stopAtPanic();
  subject.requireFrames(rate.frames.length, Math.max(driver.frame - start, frames ?? script?.frames ?? DEFAULT_FRAMES));
  const { worst } = rate;
  if (!worst) throw new InputError('The replay has no frames to measure');
  const pass = rate.frames.every(({ missed, load }) => !missed && load <= maxLoad);
  return { pass, explain: () => ({ text: explain(rate, worst, maxLoad, fps) }) };
});
