import { checkInteger } from '../harness/base/arguments';
import { boot } from '../harness/api/boot';
import type { BootOptions } from '../harness/api/boot-options';
import { errorWithoutStack } from '../harness/base/errors';
import { printable } from '../harness/base/format';
import { driverOf } from '../harness/api/internals';
import { romTests } from '../harness/parts';
import { Snapshots, jestGlobals } from './jest';

export interface DescribeRomOptions extends Omit<BootOptions, 'allowPanic'> {
  /** The budget for all the tests together. Default 7,200. */
  frames?: number;
  /** By how many of its 32 steps each colour in a picture may differ. Default 0. */
  tolerance?: number;
}

/** Runs the tests inside a ROM, and declares a Jest test for each. Call it where `describe` could be called. */
export function describeRom(path: string, options?: DescribeRomOptions): void {
  const { describe, expect, test } = jestGlobals();
  const { DEFAULT_TEST_FRAMES, MAX_TOLERANCE, runRomTests } = romTests();
  const { frames = DEFAULT_TEST_FRAMES, tolerance = 0, ...bootOptions } = options ?? {};
  const { tests, problems, notes } = runRomTests(driverOf(boot(path, bootOptions)).session, {
    frames: checkInteger('frames', frames, 1),
    tolerance: checkInteger('tolerance', tolerance, 0, MAX_TOLERANCE),
    update: new Snapshots(expect.getState()).mode === 'all',
  });

  const verdict = (reasons: readonly string[]) => (): void => {
    if (reasons.length === 0) return;
    throw errorWithoutStack(printable([...reasons, ...notes].join('\n\n')));
  };
  describe(path, () => {
    for (const { name, status, reasons } of tests) {
      (status === 'ignored' ? test.skip : test)(printable(name), verdict(reasons));
    }
    if (problems.length > 0 || tests.length === 0) test('runs to its end', verdict(problems));
  });
}
