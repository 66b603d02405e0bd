/**
 * What the harness shares with whatever runs the tests. It hangs on the global object because `jest.resetModules`
 * makes a second copy of the package, whose panics would otherwise go unseen.
 */
import type { Driver } from './driver';
import type { Panic } from '../base/records';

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

interface Registry {
  /** The driver behind each `Machine`. */
  readonly drivers: WeakMap<object, Driver>;
  /** Those that a test has accounted for. Forks share the panics of their past, and so the claims. */
  readonly claimedPanics: PanicMap<true>;
  readonly firstForms: WeakMap<Panic, Panic>;
  readonly watchers: {
    /** A machine was booted or forked. */
    created?: (driver: Driver) => void;
    ran?: (driver: Driver) => void;
    /** A test asked a machine something. */
    read?: (driver: Driver) => void;
  };
}

const KEY = Symbol.for('jest-rom.registry');

const registry: Registry = ((globalThis as { [KEY]?: Registry })[KEY] ??= {
  drivers: new WeakMap(),
  claimedPanics: new PanicMap(),
  firstForms: new WeakMap(),
  watchers: {},
});

export const { drivers, claimedPanics, watchers } = registry;

const firstFormOf = (panic: Panic): Panic => registry.firstForms.get(panic) ?? panic;

/** Gives `panic`, noted as a fuller form of `earlier`. */
export function inPlaceOf(earlier: Panic | undefined, panic: Panic): Panic {
  if (earlier) registry.firstForms.set(panic, firstFormOf(earlier));
  return panic;
}
