/** Matchers whose first argument may be left out, so that the options come first. */
import { isPlainObject, shown } from '../../harness/base/arguments';
import { InputError } from '../../harness/base/errors';

export function valueAndOptions<Value extends string | number, Options extends object>(
  first: Value | Options | undefined,
  second: Options | undefined,
): [value: Value | undefined, options: Options | undefined] {
  return isPlainObject(first) && second === undefined
    ? [undefined, first as Options]
    : [first as Value | undefined, second];
}

export function nameAndOptions<Options extends object>(
  first: string | Options | undefined,
  second: Options | undefined,
): [name: string, options: Options | undefined] {
  const [name = '', options] = valueAndOptions<string, Options>(first, second);
  if (typeof name !== 'string') throw new InputError(`The name of a snapshot must be a string, not ${shown(name)}`);
  return [name, options];
}
