/** What spies and histories give. All of this is public. */
import type { SourceLine, StackFrame, Write } from '../base/records';

export type SpyResult<Result = unknown> =
  { readonly type: 'return'; readonly value: Result } | { readonly type: 'incomplete'; readonly value: undefined };

/** Jest's own mock matchers take it. Values are typed as in `variable`. */
// As in Jest's own mocks, arguments are `any` unless the test says what they are.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export interface Spy<Args extends unknown[] = any[], Result = unknown> {
  readonly mock: {
    readonly calls: Args[];
    readonly lastCall: Args | undefined;
    /** `incomplete` until the call returns. */
    readonly results: SpyResult<Result>[];
    /** For each call, the address in C++'s `this`. */
    readonly contexts: (number | undefined)[];
  };
  /** The function no longer runs, and takes no time. */
  mockReturnValue(value: Result): this;
  mockReturnValueOnce(value: Result): this;
  /** `implementation` may read, write and set the machine. If it gives nothing, the result is zero. */
  mockImplementation(implementation?: (...args: Args) => Result | undefined): this;
  mockImplementationOnce(implementation: (...args: Args) => Result | undefined): this;
  /** Forgets the calls so far. */
  mockClear(): this;
  /** Also lets the real function run again. */
  mockReset(): this;
  /** Also stops watching. */
  mockRestore(): void;
  mockName(name: string): this;
  getMockName(): string;
}

export interface Change<Value = unknown> {
  /** The frame in which it happened, counting from 1. */
  readonly frame: number;
  readonly from: Value;
  readonly to: Value;
  /** `test` is `set`, a write or a mock. */
  readonly by: Write['by'] | 'test';
  /** The line in your own code. */
  readonly source?: SourceLine;
  /** Innermost first. */
  readonly backtrace: readonly StackFrame[];
}
