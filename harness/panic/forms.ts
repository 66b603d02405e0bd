import type { Panic } from '../base/records';
import { shared } from '../base/shared';

const firstForms = shared('first-forms', () => new WeakMap<Panic, Panic>());

const firstFormOf = (panic: Panic): Panic => firstForms.get(panic) ?? panic;

/** Gives `panic`, noted as a fuller form of `earlier`. */
export function inPlaceOf(earlier: Panic | undefined, panic: Panic): Panic {
  if (earlier) firstForms.set(panic, firstFormOf(earlier));
  return panic;
}

/** A panic is replaced by a fuller one while its handler runs. This map takes all forms of a panic as one. */
export class PanicMap<Value> {
  private readonly values = new WeakMap<Panic, Value>();

  set(panic: Panic, value: Value): void {
    this.values.set(firstFormOf(panic), value);
  }

  get(panic: Panic): Value | undefined {
    return this.values.get(firstFormOf(panic));
  }
}
