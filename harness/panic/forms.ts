import { shared } from '../base/shared';

const firstForms = shared('first-forms', () => new WeakMap<object, object>());

const firstFormOf = (panic: object): object => firstForms.get(panic) ?? panic;

/** Gives `panic`, noted as a fuller form of `earlier`. */
export function inPlaceOf<Panic extends object>(earlier: Panic | undefined, panic: Panic): Panic {
  if (earlier) firstForms.set(panic, firstFormOf(earlier));
  return panic;
}

/** A panic is replaced by a fuller one while its handler runs. This map takes all forms of a panic as one. */
export class PanicMap<Panic extends object, Value> {
  private readonly values = new WeakMap<object, Value>();

  set(panic: Panic, value: Value): void {
    this.values.set(firstFormOf(panic), value);
  }

  get(panic: Panic): Value | undefined {
    return this.values.get(firstFormOf(panic));
  }
}
