import type { ConsoleSpec } from '../../cores/core';
import { InputError } from '../base/errors';
import { unknownName } from '../base/suggest';

/** `'a + b'` gives `['A', 'B']`. */
export function splitButtons(buttons: unknown, known: readonly string[]): string[] {
  if (typeof buttons !== 'string')
    throw new InputError(`Buttons are named like 'A' or 'A+B', not ${JSON.stringify(buttons)}`);
  return buttons.split('+').map((written) => {
    const name = written.trim().toUpperCase();
    if (!known.includes(name)) throw new InputError(unknownName('button', written.trim(), known));
    return name;
  });
}

export function buttonMask(spec: ConsoleSpec, names: readonly string[]): number {
  let mask = 0;
  for (const name of names) {
    if (!Object.hasOwn(spec.buttons, name)) {
      throw new InputError(unknownName(`${spec.name.toUpperCase()} button`, name, Object.keys(spec.buttons)));
    }
    mask |= 1 << spec.buttons[name];
  }
  return mask;
}

export const buttonNames = (spec: ConsoleSpec, mask: number): string[] =>
  Object.keys(spec.buttons).filter((name) => mask & (1 << spec.buttons[name]));
