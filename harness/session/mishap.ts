import type { Panic } from '../base/records';

/**
 * What leaves a test's verdict in doubt without being a panic: an exit, or use of something that is not emulated. A test
 * may ask about one after other matchers, so it fails the test only when that ends.
 */
export interface Mishap extends Omit<Panic, 'kind'> {
  readonly kind: 'exit' | 'unsupported';
}

/** What a test must claim. */
export type Trouble = Panic | Mishap;
