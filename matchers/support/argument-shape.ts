import type { Shape } from '../../cores/registers';
import { checkChoice, checkFlag, checkInteger, isPlainObject, shown } from '../../harness/base/arguments';
import { InputError } from '../../harness/base/errors';
import { unknownName } from '../../harness/base/suggest';

export const isAsymmetric = (value: unknown): value is { asymmetricMatch(other: unknown): boolean; sample?: unknown } =>
  typeof (value as { asymmetricMatch?: unknown } | null)?.asymmetricMatch === 'function';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  isPlainObject(value) && !isAsymmetric(value);

/** Throws if no command could have `value` as its argument, which would let `.not` pass whatever was sent. */
export function checkShape(what: string, shape: Shape, value: unknown): void {
  const refuse = (kind: string): never => {
    throw new InputError(`${what} must be ${kind}, not ${shown(value)}`);
  };
  if (isAsymmetric(value)) {
    // `arrayContaining` and `objectContaining` hold a part of the same shape.
    if (isRecord(value.sample) || Array.isArray(value.sample)) checkShape(what, shape, value.sample);
  } else if (shape === 'flag') {
    checkFlag(what, value);
  } else if (shape === 'integer') {
    checkInteger(what, value, -(2 ** 31), 2 ** 32 - 1);
  } else if (shape === 'color') {
    if (typeof value !== 'string' || !/^#[0-9a-f]{6}$/.test(value)) refuse("'#rrggbb' in lower case");
  } else if ('oneOf' in shape) {
    checkChoice(what, value, shape.oneOf as readonly string[]);
  } else if ('listOf' in shape) {
    const items: unknown[] = Array.isArray(value) ? value : refuse('an array');
    items.forEach((item, index) => checkShape(`${what}[${index}]`, shape.listOf, item));
  } else {
    for (const [key, part] of Object.entries(isRecord(value) ? value : refuse('an object'))) {
      if (!Object.hasOwn(shape.fields, key))
        throw new InputError(unknownName(`${what} field`, key, Object.keys(shape.fields)));
      checkShape(`${what}.${key}`, shape.fields[key], part);
    }
  }
}
