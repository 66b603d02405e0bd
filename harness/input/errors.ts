import { InputError, codeOf, messageOf } from '../base/errors';
import { printable } from '../base/format';

const FAILURE_CODE = 'JEST_ROM_REPLAY';

/** The game did not do what a line of a replay waits for or expects. */
export class ReplayFailure extends Error {
  readonly code = FAILURE_CODE;

  /** Each entry point of the package has its own copy of this class. */
  static override [Symbol.hasInstance](error: unknown): boolean {
    return codeOf(error) === FAILURE_CODE;
  }
}

/** Puts the file and the line into the first line of the message. */
export function scriptError(name: string, line: number | undefined, error: unknown): Error {
  const [first, ...rest] = messageOf(error).split('\n');
  const placed = line === undefined ? `${name}: ${first}` : `${name}:${line}: ${first} (line ${line})`;
  return new (error instanceof ReplayFailure ? ReplayFailure : InputError)(printable([placed, ...rest].join('\n')));
}
