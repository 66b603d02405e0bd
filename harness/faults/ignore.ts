/** The `ignoreFaults` option. */
import { checkOptions, shown } from '../base/arguments';
import { InputError } from '../base/errors';
import type { SourceLine, StackFrame } from '../base/records';
import { unknownName } from '../base/suggest';
import { isFile, isFunction } from '../symbols/match';
import { KINDS, type Kind } from './kinds';

/** Each part that is given must match. */
export interface FaultPattern {
  kind?: Kind;
  /** The trailing parts of a path. */
  file?: string;
  /** The trailing parts of a name. */
  function?: string;
}

const PARTS = ['kind', 'file', 'function'] as const;

function checkPattern(given: Kind | FaultPattern): FaultPattern {
  const pattern = typeof given === 'string' ? { kind: given } : checkOptions(given, PARTS);
  const parts = Object.values(pattern).filter((part) => part !== undefined);
  if (parts.length === 0 || parts.some((part) => typeof part !== 'string' || part === '')) {
    throw new InputError(`ignoreFaults takes kinds, and { kind, file, function } as text, not ${shown(given)}`);
  }
  if (pattern.kind && !KINDS.includes(pattern.kind)) throw new InputError(unknownName('fault', pattern.kind, KINDS));
  return { ...pattern };
}

export function checkFaultPatterns(given: readonly (Kind | FaultPattern)[]): FaultPattern[] {
  if (!Array.isArray(given)) throw new InputError(`ignoreFaults must be a list, not ${shown(given)}`);
  return given.map(checkPattern);
}

/** Callers above the blamed line do not count, or naming `main` would hide every fault. */
export function isIgnored(
  patterns: readonly FaultPattern[],
  kind: Kind,
  stack: readonly StackFrame[],
  source: SourceLine | undefined,
): boolean {
  const blamed = source ? stack.findIndex(({ file, line }) => file === source.file && line === source.line) : 0;
  const matches = (pattern: FaultPattern, frame: StackFrame): boolean =>
    (pattern.kind ?? kind) === kind &&
    (!pattern.file || isFile(frame.file ?? '', pattern.file)) &&
    (!pattern.function || isFunction(frame.function ?? '', pattern.function));
  return stack.slice(0, blamed + 1).some((frame) => patterns.some((pattern) => matches(pattern, frame)));
}
