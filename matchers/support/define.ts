import type { MatcherContext } from 'expect';
import { inspect } from 'node:util';
import { shown } from '../../harness/base/arguments';
import { InputError } from '../../harness/base/errors';
import { plural, printable } from '../../harness/base/format';
import { describePanic } from '../../harness/messages/panic';
import { adviceFor } from '../../harness/messages/trouble';
import { describeWhereabouts } from '../../harness/messages/whereabouts';
import { drivers } from '../../harness/session/registry';
import { failureMessage, type Explanation } from '../failure/message';
import { noteReported } from './lifecycle';
import { PANICKED, Subject, Undecided } from './subject';

export interface Verdict {
  readonly pass: boolean;
  /** Only called on a failure, which under `.not` is when `pass` is true. */
  explain(): Explanation;
}

type Result = { pass: boolean; message(): string };
type Matcher = (this: MatcherContext, received: unknown, ...args: unknown[]) => Result;

const argumentText = (value: unknown): string =>
  printable(inspect(value, { depth: 3, breakLength: Infinity, maxArrayLength: 8, maxStringLength: 80 }));

/** A panic fails the assertion whichever way it points. */
function panicVerdict({ context, driver, session, isNot }: Subject): Verdict {
  const panic = driver.unclaimedPanic;
  if (!panic) throw new Error('No panic is left to report');
  noteReported(context, panic);
  return { pass: isNot, explain: () => ({ text: `${describePanic(session.program, panic)}\n\n${adviceFor(panic)}` }) };
}

function explain({ hasTimedOut, session }: Subject, verdict: Verdict): Explanation {
  const explanation = verdict.explain();
  return hasTimedOut
    ? { ...explanation, text: `${explanation.text}\n\n${describeWhereabouts(session)}`.trimEnd() }
    : explanation;
}

/** What all matchers share: the checks for a machine and for stray arguments, the rule on panics, and the form of a failure. */
export function defineMatcher<Args extends unknown[]>(
  name: string,
  judge: (subject: Subject, ...args: Args) => Verdict,
  { expectsPanic = false } = {},
): Matcher {
  return function (received, ...args) {
    const { utils, isNot, promise } = this;
    const hint = (): string => utils.matcherHint(name, 'game', args.map(argumentText).join(', '), { isNot, promise });
    const driver = drivers.get(received as object);
    if (!driver) {
      const rule = `${utils.RECEIVED_COLOR('received')} value must be a machine from boot()`;
      throw new Error(utils.matcherErrorMessage(hint(), rule, `Received: ${printable(shown(received))}`));
    }
    const most = judge.length - 1;
    if (args.some((arg, i) => i >= most && arg !== undefined)) {
      throw new InputError(`${name} takes ${most === 0 ? 'no arguments' : `at most ${plural(most, 'argument')}`}`);
    }
    const subject = new Subject(this, driver, expectsPanic);
    let verdict: Verdict;
    try {
      subject.stopAtPanic();
      verdict = judge(subject, ...(args as Args));
    } catch (error) {
      if (error instanceof Undecided) verdict = { pass: subject.isNot, explain: () => error };
      else if (error === PANICKED) verdict = panicVerdict(subject);
      else throw error;
    }
    return { pass: verdict.pass, message: () => failureMessage(this, driver, hint(), explain(subject, verdict)) };
  };
}
