/** A failure in one line, and the line of source that it belongs to. */
import { existsSync } from 'node:fs';
import { plural } from '../../harness/base/format';
import type { SourceLine } from '../../harness/base/records';
import { describePlace } from '../../harness/messages/panic';
import type { Driver } from '../../harness/session/driver';
import type { Change } from '../../harness/web/review/records';
import type { TestState } from '../jest';

const MAX_CAUSE_LENGTH = 160;
const PLACE = /([^\s(),]+\.\w+):(\d+)/g;

export function causeOf({ unclaimedPanic: panic }: Driver, message: string, changes: readonly Change[]): string {
  if (!panic && changes.length > 1) return `${plural(changes.length, 'golden')} changed`;
  const text = panic
    ? [describePlace(panic), panic.message || panic.kind].filter(Boolean).join(': ')
    : changes.at(0)?.comparison?.summary;
  return (text ?? message).split('\n', 1)[0].slice(0, MAX_CAUSE_LENGTH);
}

/** That of the panic; or else the first that the message names, in the ROM's source or a replay; or else the test's. */
export function placeOf({ testPath }: TestState, driver: Driver, message: string): SourceLine | undefined {
  const { unclaimedPanic: panic, session } = driver;
  const { symbols } = session.program;
  // A matcher's arguments may name places too.
  const named = [...message.replace(/^expect\(.*/, '').matchAll(PLACE)].map(([, file, line]) => ({
    file,
    line: Number(line),
  }));
  for (const { file, line } of [
    panic ?? {},
    (panic && symbols?.userLine(panic.backtrace)) ?? {},
    ...named,
  ] as Partial<SourceLine>[]) {
    const path = file && (symbols?.sourcePath(file) ?? (existsSync(file) ? file : undefined));
    if (path && line) return { file: path, line };
  }
  if (panic?.file && panic.line) return { file: panic.file, line: panic.line };
  const line = Number.parseInt(new Error().stack?.split(`${testPath}:`)[1] ?? '');
  return testPath && line ? { file: testPath, line } : undefined;
}
