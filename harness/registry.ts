/**
 * What the harness shares with whatever runs the tests. It hangs on the global object because `jest.resetModules`
 * makes a second copy of the package, whose panics would otherwise go unseen.
 */
import type { Driver } from './driver';
import type { Panic } from './records';

interface Registry {
  /** The driver behind each `Machine`. */
  readonly drivers: WeakMap<object, Driver>;
  /** Those that a test has accounted for. Forks share the panics of their past, and so the claims. */
  readonly claimedPanics: WeakSet<Panic>;
  readonly watchers: {
    /** A machine was booted or forked. */
    created?: (driver: Driver) => void;
    ran?: (driver: Driver) => void;
  };
}

const KEY = Symbol.for('jest-rom.registry');

export const { drivers, claimedPanics, watchers } = ((globalThis as { [KEY]?: Registry })[KEY] ??= {
  drivers: new WeakMap(),
  claimedPanics: new WeakSet(),
  watchers: {},
});
