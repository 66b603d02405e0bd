import type { Cable } from '../../cores/cable';
import type { Stop } from '../../cores/core';
import type { Driver } from './driver';
import type { Session } from './session';

export const OTHERS_MOCK = 'A mock may read the memory of another linked machine, and do nothing else to it';

/** A session's place on a link cable, whose code loads late. Whatever runs the session goes through it. */
export interface Seating extends Cable {
  /** The sessions of all seats, the parent's first. */
  readonly sessions: readonly Session[];
  /** Those of them for which a test answers. */
  readonly drivers: readonly Driver[];
  /** Whether the program of any of them has yet to exit. */
  readonly isAlive: boolean;
  /** Set where a test answers for the machine's panics. */
  driver: Driver | undefined;
  /** Whether the others are there only to keep a fork company. */
  readonly isOfFork: boolean;
  /** What a failure should tell of the cable. */
  readonly remarks: readonly string[];
  unplug(): void;
  runFrame(): void;
  advance(cycleLimit: number): Stop;
  /** Forks all the sessions, with a cable of their own, and gives that of this seat. */
  fork(): Session;
  /** Gives the other seats of a fork drivers, as those of the `original` have. */
  copyDrivers(original: Seating): void;
}
