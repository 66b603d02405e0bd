import type { PanicKind } from '../base/records';

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column?: number;
}

/** What one source (a log line, a function's arguments, the stack) says about a panic. */
export interface Evidence {
  readonly kind: PanicKind;
  readonly message?: string;
  readonly place?: Place;
  readonly function?: string;
  /** What is lacking in the message. */
  readonly hint?: string;
}

/** Whether one path ends with all the parts of the other. */
function isSameFile(a: string, b: string): boolean {
  const [short, long] = [a, b].map((path) => path.replace(/^(\.\.?\/)+/, '')).sort((x, y) => x.length - y.length);
  return long === short || long.endsWith(`/${short}`);
}

/** Whether two sources could be speaking of one panic. */
export const agree = (a: Place | undefined, b: Place | undefined): boolean =>
  !a || !b || (a.line === b.line && isSameFile(a.file, b.file));
