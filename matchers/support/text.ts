import { types } from 'node:util';
import { shown } from '../../harness/base/arguments';
import { InputError } from '../../harness/base/errors';

/** A text holds a string if it contains it. `search` leaves alone the `lastIndex` that a global pattern keeps. */
export function textTest(what: string, wanted: unknown): (text: string) => boolean {
  if (typeof wanted === 'string') return (text) => text.includes(wanted);
  if (types.isRegExp(wanted)) return (text) => text.search(wanted) >= 0;
  throw new InputError(`${what} must be a string or a regular expression, not ${shown(wanted)}`);
}
