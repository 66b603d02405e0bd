import { RUNNING_FRAMES, SYMPTOMS, examine, type Symptom } from '../harness/analysis/vitals';
import { checkChoice, checkInteger, checkOptions, shown } from '../harness/base/arguments';
import { InputError } from '../harness/base/errors';
import { describeTrouble } from '../harness/messages/trouble';
import { describeWhereabouts } from '../harness/messages/whereabouts';
import { defineMatcher } from './support/define';
import type { RunningOptions } from './options';

const DESCRIPTIONS: Record<Symptom, (first: number, last: number) => string> = {
  blank: (first, last) => `The screen was blank from frame ${first} to frame ${last}.`,
  still: (first, last) =>
    `The ROM neither read the buttons nor changed the picture from frame ${first} to frame ${last}.`,
  restart: (first) => `The ROM started again from its entry point in frame ${first}.`,
};

export const toKeepRunning = defineMatcher('toKeepRunning', (subject, options?: RunningOptions) => {
  const { frames = RUNNING_FRAMES, allow = [] } = checkOptions(options, ['frames', 'allow']);
  if (!Array.isArray(allow)) throw new InputError(`allow must be a list such as ['still'], not ${shown(allow)}`);
  const allowed = allow.map((symptom) => checkChoice('Each of allow', symptom, SYMPTOMS));
  const { driver, session } = subject;
  const symptoms = examine(driver, checkInteger('frames', frames, 1), allowed);
  subject.stopAtPanic();
  const { exit } = session.monitor;
  driver.claimExit();

  const pass = !exit && symptoms.size === 0;
  const explain = (): string => {
    if (exit) return describeTrouble(session.program, exit);
    if (pass) return `The ROM is still running in frame ${driver.frame}.`;
    const findings = [...symptoms].map(([symptom, first]) => DESCRIPTIONS[symptom](first, driver.frame));
    const meant = [...allowed, ...symptoms.keys()].map((symptom) => `'${symptom}'`).join(', ');
    const isStuck = symptoms.has('blank') || symptoms.has('still');
    const advice = `If that is meant, pass allow: [${meant}].`;
    return [findings.join('\n'), ...(isStuck ? [describeWhereabouts(session)] : []), advice].join('\n\n');
  };
  return { pass, explain: () => ({ text: explain() }) };
});
