/** What Jest's runner knows and its matcher context does not tell. With another runner, these give the safe answer. */
import type { MatcherContext } from 'expect';

interface TestEntry {
  /** Each is what was thrown, or that and a spare error that holds a stack. */
  readonly errors: unknown[];
  readonly name: string;
}

interface Block {
  readonly name: string;
  readonly children: readonly (Block | TestEntry)[];
}

interface CircusState {
  readonly testNamePattern?: RegExp | null;
  readonly unhandledErrors: readonly unknown[];
  readonly rootDescribeBlock: Block;
  readonly currentlyRunningTest?: TestEntry | null;
}

/** The parts of the matcher state that not every version of Jest has. */
export type TestState = Pick<MatcherContext, 'currentTestName' | 'testPath'> & {
  readonly currentConcurrentTestName?: () => string | undefined;
  readonly currentTestIdentity?: () => object | undefined;
  readonly testFailing?: boolean;
};

function circusState(): CircusState | undefined {
  const key = Object.getOwnPropertySymbols(globalThis).find(({ description }) => description === 'JEST_STATE_SYMBOL');
  return key && (globalThis as Record<symbol, CircusState>)[key];
}

/** Each test with its full title. */
const testsIn = (block: Block, path: readonly string[] = []): [title: string, test: TestEntry][] =>
  block.children.flatMap((child) =>
    'children' in child ? testsIn(child, [...path, child.name]) : [[[...path, child.name].join(' '), child]],
  );

/** At the end of a test file: true only if no `-t` picked among its tests and nothing in it failed. */
export function ranWholeAndPassed(): boolean {
  const state = circusState();
  if (!state || state.testNamePattern || state.unhandledErrors.length > 0) return false;
  return testsIn(state.rootDescribeBlock).every(([, test]) => test.errors.length === 0);
}

/** Fails a test that has ended; with no such test, throws the error. */
export function failTest(title: string | undefined, error: Error): void {
  const state = circusState();
  const test = state && testsIn(state.rootDescribeBlock).find(([name]) => name === title)?.[1];
  if (!test) throw error;
  test.errors.push(error);
}

export const testNameOf = (state: TestState): string =>
  state.currentConcurrentTestName?.() ?? state.currentTestName ?? '';

/** In an `afterEach` hook: the first thing that the test threw. */
export function thrownByTest(state: TestState): unknown {
  const test = (state.currentTestIdentity?.() as TestEntry | undefined) ?? circusState()?.currentlyRunningTest;
  return test?.errors.flat()[0];
}
