/** The adapter to Jest. All that reaches into its internals is in this folder, and is checked here, at load. */
import { InputError } from '../../harness/base/errors';
import { isRunnerAsExpected } from './runner';
import { Snapshots } from './snapshot-state';

export * from './runner';
export * from './snapshot-state';

const REFUSAL =
  'jest-rom/setup needs Jest 29.7 or 30 with its default runner, jest-circus, and must be loaded by a test file or by ' +
  'setupFilesAfterEnv. Elsewhere it cannot fail a test for a panic that nobody claimed, so it does not load. ' +
  "Remove `testRunner` or `runner` from Jest's settings; or use boot() alone, and check `panic` yourself.";

type Globals = typeof import('@jest/globals');

/** On demand, since the package's main entry must load with no Jest. */
// eslint-disable-next-line @typescript-eslint/no-require-imports
export const jestGlobals = (): Globals => require('@jest/globals');

/** Throws where the hooks that catch unclaimed panics could not be set. */
export function checkedJest(): Globals {
  const globals = isRunnerAsExpected() ? jestGlobals() : undefined;
  if (!globals || !Snapshots.areAsExpected(globals.expect.getState())) throw new InputError(REFUSAL);
  return globals;
}
