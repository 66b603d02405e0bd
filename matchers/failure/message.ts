import type { Driver } from '../../harness/session/driver';
import type { TestState } from '../jest';
import { leaveEvidence, type Evidence } from './evidence';
import { summarise } from '../../harness/messages/summary';

export interface Explanation extends Evidence {
  readonly text: string;
  /** The text has log lines of its own, so the last ones need not follow. */
  readonly showsLog?: boolean;
  /** The machine that shows the failure, where that is a fork of the one that was asked. */
  readonly driver?: Driver;
}

/** GitHub Actions obeys such lines in a job's output, and they may come from a ROM's log. */
export const withoutWorkflowCommands = (text: string): string =>
  process.env.GITHUB_ACTIONS ? text.replace(/^(\s*:):/gm, '$1\\:').replaceAll('##[', '##\\[') : text;

/** Adds the state of the machine to an explanation, writes the test's results folder and points at it. */
export function failureMessage(state: TestState, asked: Driver, heading: string, explanation: Explanation): string {
  const body = `${heading}\n\n${explanation.text}`;
  // A search may break one invariant thousands of times.
  if (asked.origin.isTrial) return body;
  const { driver = asked } = explanation;
  const summary = summarise(driver.session, !explanation.showsLog);
  const lines = [...summary, ...leaveEvidence(state, driver, body, explanation)];
  return withoutWorkflowCommands(`${body}\n\n${lines.join('\n')}`);
}
