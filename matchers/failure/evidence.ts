/** The folder that a failed test leaves for a person, or for CI to upload. */
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Driver } from '../../harness/session/driver';
import { commandLineOf, withFiles } from '../../harness/api/command-line';
import { bootOf, firstBootOf } from '../../harness/api/internals';
import { messageOf } from '../../harness/base/errors';
import { slugOf } from '../../harness/base/files/names';
import { shellWord } from '../../harness/base/format';
import { describeDifference, picturesOf } from '../../harness/messages/difference';
import { labelled } from '../../harness/messages/summary';
import { failurePages, replays } from '../../harness/parts';
import type { NamedDifference } from '../../harness/web/report';
import type { Change } from '../../harness/web/review/records';
import { testNameOf, type TestState } from '../jest';
import { causeOf, placeOf } from './cause';
import { ResultFolder } from './folder';

export interface ChangedPicture extends NamedDifference {
  /** The path of the golden that it was compared with. */
  readonly golden?: string;
  /** The expected picture comes this many frames later. */
  readonly shift?: number;
}

/** A sound, or a picture that has no golden yet. */
export interface Candidate {
  readonly name: string;
  readonly golden: string;
  readonly extension: 'png' | 'wav';
  readonly expected?: Uint8Array;
  readonly actual: Uint8Array;
}

export interface Evidence {
  readonly differences?: readonly ChangedPicture[];
  readonly candidates?: readonly Candidate[];
}

/** Gives what the review needs, and the lines that point at the first of the files. */
function writeChanges(folder: ResultFolder, { differences = [], candidates = [] }: Evidence): [Change[], string[]] {
  const { digestOf, traitsOf } = failurePages();
  const changes: Change[] = [];
  const lines: string[] = [];
  const put = (label: string, name: string, files: Record<string, Uint8Array | undefined>): string => {
    const prefix = changes.length === 0 ? '' : `${changes.length + 1}-${slugOf(name)}.`;
    const paths = Object.entries(files).flatMap(([file, bytes]) => (bytes ? [folder.put(prefix + file, bytes)] : []));
    if (changes.length === 0) lines.push(labelled(label, paths));
    return prefix;
  };
  const goldenAt = (path: string | undefined): Change['golden'] =>
    path === undefined ? undefined : { path: path.replaceAll('\\', '/'), digest: digestOf(path) };

  for (const difference of differences) {
    const { name, origin, golden, shift } = difference;
    const prefix = put('Pictures', name, picturesOf(difference));
    const [expected, actual, diff] = ['expected', 'actual', 'diff'].map((kind) => `${prefix}${kind}.png`);
    const comparison = { summary: describeDifference(difference), depth: difference.actual.depth, origin, diff };
    changes.push({ name, expected, actual, comparison, traits: traitsOf(difference, shift), golden: goldenAt(golden) });
  }
  for (const { name, golden, extension, ...bytes } of candidates) {
    const [expected, actual] = [`expected.${extension}`, `actual.${extension}`];
    const prefix = put('Files', name, { [expected]: bytes.expected, [actual]: bytes.actual });
    changes.push({
      name,
      expected: bytes.expected && prefix + expected,
      actual: prefix + actual,
      golden: goldenAt(golden),
    });
  }
  return [changes, lines];
}

function write(state: TestState, driver: Driver, message: string, evidence: Evidence): string[] {
  const { REPORT_FILE, renderReport } = failurePages();
  const folder = ResultFolder.of(state, driver);
  const [changes, lines] = writeChanges(folder, evidence);

  let kept = 0;
  const { text, isWhole, isFromRestart } = replays().reproduce(driver.session, (name, bytes) =>
    folder.put(`${++kept}-${name}`, bytes),
  );
  const { source, options } = isFromRestart ? bootOf(driver) : firstBootOf(driver);
  const commandLine = commandLineOf(
    source,
    withFiles(options, (name, bytes) => folder.put(name, bytes)),
  );
  const input = folder.put('input.keys', text);
  const session = driver.session.fork();
  const failure = {
    title: testNameOf(state),
    message,
    differences: evidence.differences ?? [],
    unplugged: driver.forkUnplugged(),
  };
  const plain = stripVTControlCharacters(message);
  const cause = causeOf(driver, plain, changes);
  folder.note({ message: plain, cause, place: placeOf(state, driver, plain), changes }, () =>
    folder.put(REPORT_FILE, renderReport(session, failure)),
  );
  lines.push(labelled('Report', [join(folder.path, REPORT_FILE)]));
  if (changes.some(({ golden }) => golden)) lines.push(labelled('Review', ['npx jest-rom review']));

  const command = commandLine && ['npx', 'jest-rom', 'run', ...commandLine, '--input', input].map(shellWord).join(' ');
  const caveat = isWhole ? [] : ['(without the calls and other changes that its comments list)'];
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
