/** The folder that a failed test leaves for a person, or for CI to upload. */
import { rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { Driver } from '../../harness/session/driver';
import { messageOf } from '../../harness/base/errors';
import { RESULTS_FOLDER, hashOf, slugOf } from '../../harness/base/files/names';
import { writeAtomically } from '../../harness/base/files/write';
import { shellWord } from '../../harness/base/format';
import { reproduce } from '../../harness/session/reproduce';
import { picturesOf } from '../../harness/messages/difference';
import { reportPage } from '../../harness/parts';
import type { NamedDifference } from '../../harness/web/report';
import { testNameOf, type TestState } from '../jest/runner';
import { labelled } from '../../harness/messages/summary';

export interface Evidence {
  readonly differences?: readonly NamedDifference[];
  /** By file name. */
  readonly files?: Readonly<Record<string, Uint8Array>>;
}

/**
 * The folders of the tests under way. A test can fail many times, as when fast-check shrinks a case; a report is
 * costly, so of those after the first only the last is made, when the test ends.
 */
const lastReports = new Map<string, (() => void) | undefined>();

function folderOf(state: TestState): string {
  const title = testNameOf(state);
  const file = relative(process.cwd(), state.testPath ?? '').replaceAll('\\', '/');
  return join(RESULTS_FOLDER, `${slugOf(title) || 'test'}.${hashOf(`${file}\n${title}`)}`);
}

function write(
  state: TestState,
  driver: Driver,
  message: string,
  { differences = [], files = {} }: Evidence,
): string[] {
  const folder = folderOf(state);
  const lines: string[] = [];
  const put = (name: string, contents: string | Uint8Array): string => {
    writeAtomically(join(folder, name), contents);
    return join(folder, name);
  };
  const isFirst = !lastReports.has(folder);
  if (isFirst) rmSync(folder, { recursive: true, force: true });

  differences.forEach((difference, i) => {
    const prefix = i === 0 ? '' : `${i + 1}-${slugOf(difference.name)}.`;
    const paths = Object.entries(picturesOf(difference)).map(([name, png]) => put(prefix + name, png));
    if (i === 0) lines.push(labelled('Pictures', paths));
  });
  const paths = Object.entries(files).map(([name, contents]) => put(name, contents));
  if (paths.length > 0) lines.push(labelled('Files', paths));

  const { text, isWhole } = reproduce(driver.session);
  const input = put('input.keys', text);
  const session = driver.session.fork();
  const report = (): void =>
    void put('report.html', reportPage().renderReport(session, { title: testNameOf(state), message, differences }));
  lastReports.set(folder, isFirst ? undefined : report);
  if (isFirst) report();
  lines.push(labelled('Report', [join(folder, 'report.html')]));

  const { commandLine } = driver.origin;
  const command = commandLine && ['npx', 'jest-rom', 'run', ...commandLine, '--input', input].map(shellWord).join(' ');
  const caveat = isWhole ? [] : ['(without the calls and memory writes that the test made)'];
  return [
    ...lines,
    command ? labelled('Run it again', [command, ...caveat]) : labelled('Its input', [input, ...caveat]),
  ];
}

/** Gives the lines that point at what was written. A full disk must not hide the failure itself. */
export function leaveEvidence(state: TestState, driver: Driver, message: string, evidence: Evidence): string[] {
  try {
    return write(state, driver, message, evidence);
  } catch (error) {
    return [labelled('No report', [messageOf(error)])];
  }
}

/** When a test ends. Tells whether it left any evidence. */
export function closeEvidence(state: TestState): boolean {
  if (lastReports.size === 0) return false;
  const folder = folderOf(state);
  const report = lastReports.get(folder);
  const existed = lastReports.delete(folder);
  report?.();
  return existed;
}

/** When the file ends: for concurrent tests, of whose ends Jest tells no hook. */
export function closeAllEvidence(): void {
  const reports = [...lastReports.values()];
  lastReports.clear();
  for (const report of reports) report?.();
}
