import type { Driver } from '../../harness/session/driver';
import type { TestState } from '../jest/runner';
import { leaveEvidence, type Evidence } from './evidence';
import { summarise } from '../../harness/messages/summary';

export interface Explanation extends Evidence {
  readonly text: string;
  /** The text has log lines of its own, so the last ones need not follow. */
  readonly showsLog?: boolean;
}

/** Adds the state of the machine to an explanation, writes the test's results folder and points at it. */
export function failureMessage(state: TestState, driver: Driver, heading: string, explanation: Explanation): string {
  const body = `${heading}\n\n${explanation.text}`;
  const summary = summarise(driver.session, !explanation.showsLog);
  return `${body}\n\n${[...summary, ...leaveEvidence(state, driver, body, explanation)].join('\n')}`;
}
