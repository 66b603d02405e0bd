/** Checks on what a test passes in. A mistyped option that did nothing could let a test pass by accident. */
import { inspect } from 'node:util';
import { InputError } from './errors';
import { grouped } from './format';
import { unknownName } from './suggest';

export const shown = (value: unknown): string => inspect(value, { depth: 1, maxArrayLength: 8, maxStringLength: 80 });

export function checkInteger(what: string, value: unknown, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most === Number.MAX_SAFE_INTEGER ? `, ${least} or more` : ` from ${grouped(least)} to ${grouped(most)}`;
  throw new InputError(`${what} must be a whole number${range}, not ${shown(value)}`);
}

/** A signed or unsigned number that fits in `bits`, as unsigned. */
export function checkBits(what: string, value: unknown, bits: number): number {
  const checked = checkInteger(what, value, -(2 ** (bits - 1)), 2 ** bits - 1);
  return checked < 0 ? checked + 2 ** bits : checked;
}

export function checkFlag(what: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw new InputError(`${what} must be true or false, not ${shown(value)}`);
}

export function checkChoice<T extends string>(what: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new InputError(`${what} must be one of ${choices.join(', ')}, not ${shown(value)}`);
}

/** Not an array, nor an object such as a RegExp or a Map, which has no keys and so would pass for no options. */
export const isPlainObject = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

export function checkOptions<T extends object>(
  options: T | undefined,
  known: readonly (keyof T & string)[],
): Partial<T> {
  if (options === undefined) return {};
  if (!isPlainObject(options)) {
    throw new InputError(`Options must be an object such as { ${known[0]}: ... }, not ${shown(options)}`);
  }
  for (const key of Object.keys(options)) {
    if (!(known as readonly string[]).includes(key)) throw new InputError(unknownName('option', key, known));
  }
  return options;
}
