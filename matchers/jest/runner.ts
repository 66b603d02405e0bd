/** What jest-circus knows and a matcher's context does not tell. */
import type { MatcherContext } from 'expect';

interface TestEntry {
  /** Each is what was thrown, or that and a spare error that holds a stack. */
  errors: unknown[];
  readonly name: string;
  readonly failing?: boolean;
  /** What a `test.failing` fails with if it throws nothing. */
  readonly asyncError: unknown;
  readonly invocations: number;
  readonly status?: string | null;
}

interface Block {
  readonly name: string;
  readonly children: readonly (Block | TestEntry)[];
  readonly hooks: unknown[];
}

interface CircusState {
  readonly testNamePattern?: RegExp | null;
  readonly unhandledErrors: readonly unknown[];
  readonly rootDescribeBlock: Block;
  readonly currentDescribeBlock: Block;
  readonly currentlyRunningTest?: TestEntry | null;
}

/** The parts of the matcher state that not every version of Jest has. */
export type TestState = Pick<MatcherContext, 'currentTestName' | 'testPath'> & {
  readonly currentConcurrentTestName?: () => string | undefined;
  readonly currentTestIdentity?: () => object | undefined;
  readonly testFailing?: boolean;
};

const STATE_KEY = Object.getOwnPropertySymbols(globalThis).find((key) => key.description === 'JEST_STATE_SYMBOL');

const circusState = (): CircusState =>
  (STATE_KEY && (globalThis as Record<symbol, CircusState>)[STATE_KEY]) as CircusState;

export function isRunnerAsExpected(): boolean {
  const { rootDescribeBlock: root, currentDescribeBlock, unhandledErrors }: Partial<CircusState> = circusState() ?? {};
  return [root?.hooks, root?.children, currentDescribeBlock?.hooks, unhandledErrors].every(Array.isArray);
}

/** Each test with its full title. */
const testsIn = (block: Block, path: readonly string[] = []): [title: string, test: TestEntry][] =>
  block.children.flatMap((child) =>
    'children' in child ? testsIn(child, [...path, child.name]) : [[[...path, child.name].join(' '), child]],
  );

/** At the end of a test file: true only if no `-t` picked among its tests and nothing in it failed. */
export function ranWholeAndPassed(): boolean {
  const state = circusState();
  if (state.testNamePattern || state.unhandledErrors.length > 0) return false;
  return testsIn(state.rootDescribeBlock).every(([, test]) => test.errors.length === 0);
}

/** At the end of a test file: those of its tests that were skipped, or that `-t` or `only` passed over. */
export function titlesNotRun(): string[] {
  const state = circusState();
  return state
    ? testsIn(state.rootDescribeBlock).flatMap(([title, test]) => (test.status === 'skip' ? [title] : []))
    : [];
}

/** The hooks that `declare` adds become the file's outermost, and stay behind all that are added later. */
export function declareLastHooks(declare: () => void): void {
  const state = circusState();
  const earlier = state.currentDescribeBlock.hooks.length;
  declare();
  const ours = state.currentDescribeBlock.hooks.splice(earlier);
  const { hooks } = state.rootDescribeBlock;
  hooks.push(...ours);
  hooks.push = (...added) => {
    hooks.splice(hooks.length - ours.length, 0, ...added);
    return hooks.length;
  };
}

export const testNameOf = (state: TestState): string =>
  state.currentConcurrentTestName?.() ?? state.currentTestName ?? '';

/** Tells apart concurrent tests, where Jest can. */
export const testIdentityOf = (state: TestState): object | undefined => state.currentTestIdentity?.();

function runningTest(state: TestState): TestEntry | undefined {
  if (state.currentTestIdentity) return state.currentTestIdentity() as TestEntry | undefined;
  const circus = circusState();
  const concurrent = state.currentConcurrentTestName?.();
  if (concurrent !== undefined) {
    return testsIn(circus.rootDescribeBlock).find(([title]) => title === concurrent)?.[1];
  }
  // Jest 29 leaves a test that it passed over as the running one.
  const test = circus.currentlyRunningTest;
  return test && test.status !== 'skip' && test.status !== 'todo' ? test : undefined;
}

export const isExpectedToFail = (state: TestState): boolean =>
  runningTest(state)?.failing ?? state.testFailing ?? false;

/** One run of one test, with its hooks. A retry is another. */
export class Attempt {
  private static readonly latest = new WeakMap<TestEntry, Attempt>();
  private readonly number: number;

  /** Undefined outside any test. */
  static current(state: TestState): Attempt | undefined {
    const test = runningTest(state);
    if (!test) return undefined;
    const known = Attempt.latest.get(test);
    if (known && test.invocations <= known.number) return known;
    const attempt = new Attempt(test, testNameOf(state));
    Attempt.latest.set(test, attempt);
    return attempt;
  }

  private constructor(
    private readonly test: TestEntry,
    readonly title: string,
  ) {
    // Jest 29 starts a concurrent test before it counts it.
    this.number = Math.max(1, test.invocations);
  }

  /** The first thing that the test threw. */
  get thrown(): unknown {
    return this.test.errors.flat()[0];
  }

  get isLast(): boolean {
    return this.test.invocations <= this.number;
  }

  get hasFailed(): boolean {
    return this.test.errors.length > 0;
  }

  /** How many tests before this one in the file have the same title. */
  get earlierNamesakes(): number {
    const root = circusState()?.rootDescribeBlock;
    return root
      ? testsIn(root)
          .filter(([title]) => title === this.title)
          .findIndex(([, test]) => test === this.test)
      : 0;
  }

  /** The matcher state of this test, for when it may have ended. */
  stateIn(testPath: string | undefined): TestState {
    return { testPath, currentTestName: this.title, currentTestIdentity: () => this.test };
  }

  isRetryOf(other: Attempt): boolean {
    return other !== this && other.test === this.test;
  }

  /** Once the test's function has ended: counts as if that had thrown, which a `test.failing` must. */
  fail(makeError: () => Error): void {
    const { test } = this;
    if (test.failing) test.errors = test.errors.filter((error) => [error].flat()[0] !== test.asyncError);
    else test.errors.push(makeError());
  }
}
