/** What the harness shares with whatever runs the tests. */
import type { Driver } from './driver';
import type { Trouble } from './mishap';
import { shared } from '../base/shared';
import { PanicMap } from '../panic/forms';

interface Registry {
  /** The driver behind each `Machine`. */
  readonly drivers: WeakMap<object, Driver>;
  /** What a test has accounted for. Forks share the troubles of their past, and so the claims. */
  readonly claims: PanicMap<Trouble, true>;
  readonly watchers: {
    /** A machine was booted or forked. */
    created?: (driver: Driver) => void;
    ran?: (driver: Driver) => void;
    /** A test asked a machine something. */
    read?: (driver: Driver) => void;
  };
}

export const { drivers, claims, watchers } = shared<Registry>('registry', () => ({
  drivers: new WeakMap(),
  claims: new PanicMap(),
  watchers: {},
}));
