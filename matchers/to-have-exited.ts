import { checkBits, checkOptions } from '../harness/base/arguments';
import { defineMatcher } from './support/define';
import { valueAndOptions } from './support/optional';
import type { Within } from './options';

export const toHaveExited = defineMatcher('toHaveExited', (subject, first?: number | Within, second?: Within) => {
  const [code, options] = valueAndOptions(first, second);
  const wanted = code === undefined ? undefined : checkBits('The exit code', code, 32);
  const { session } = subject;
  const holds = (): boolean =>
    session.exitCode !== undefined && (wanted === undefined || wanted === session.exitCode >>> 0);
  const within = checkOptions(options, ['within']).within ?? 0;
  // Whatever its code, an exit settles this, so no frame after it is missed.
  subject.waitFor(() => session.exitCode !== undefined, within);
  const pass = holds();
  subject.driver.claimExit();
  const explain = (): string =>
    session.exitCode === undefined
      ? `The program has not exited ${subject.until}.`
      : `The program exited with code ${session.exitCode}${pass ? '' : `, not ${code}`}.`;
  return { pass, explain: () => ({ text: explain() }) };
});
