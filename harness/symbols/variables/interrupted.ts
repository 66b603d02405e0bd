import type { Core } from '../../../cores/core';

/** A machine that is looked into. */
export interface Subject {
  readonly core: Core;
  readonly program: { rehearse<T>(listener: object, body: () => T): T };
}
