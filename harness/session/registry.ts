/** What the harness shares with whatever runs the tests. */
import type { Driver } from './driver';
import { shared } from '../base/shared';
import { PanicMap } from '../panic/forms';

interface Registry {
  /** The driver behind each `Machine`. */
  readonly drivers: WeakMap<object, Driver>;
  /** Those that a test has accounted for. Forks share the panics of their past, and so the claims. */
  readonly claimedPanics: PanicMap<true>;
  readonly watchers: {
    /** A machine was booted or forked. */
    created?: (driver: Driver) => void;
    ran?: (driver: Driver) => void;
    /** A test asked a machine something. */
    read?: (driver: Driver) => void;
  };
}

export const { drivers, claimedPanics, watchers } = shared<Registry>('registry', () => ({
  drivers: new WeakMap(),
  claimedPanics: new PanicMap(),
  watchers: {},
}));
