/** `jest-rom/setup`: adds the matchers, their types, and the hooks that fail a test for a panic. */
import { watchers } from '../harness/session/registry';
import { CoverageCollector, FOLDER_VARIABLE } from './coverage/collector';
import { GoldenStore } from './goldens/store';
import { refuseToCompareMachines } from './support/equality';
import { Lifecycle } from './support/lifecycle';
import { checkedJest, declareLastHooks } from './jest';
import { toContainImage } from './to-contain-image';
import { toHaveExited } from './to-have-exited';
import { toHaveFaulted } from './to-have-faulted';
import { toHaveLogged } from './to-have-logged';
import { toHavePanicked } from './to-have-panicked';
import { toHavePixel } from './to-have-pixel';
import { toHaveWritten } from './to-have-written';
import { toHaveWrittenInOrder } from './to-have-written-in-order';
import { toKeepFrameRate } from './to-keep-frame-rate';
import { toKeepRunning } from './to-keep-running';
import { toMatchAudioSnapshot } from './to-match-audio-snapshot';
import { toMatchFrameSnapshot } from './to-match-frame-snapshot';
import { toMatchImage } from './to-match-image';
import { toMatchLogSnapshot } from './to-match-log-snapshot';
import { toMatchReplay } from './to-match-replay';
import { toMatchTraceSnapshot } from './to-match-trace-snapshot';
import { toShowText } from './to-show-text';
import { toSurviveExploring } from './to-survive-exploring';
import type { RomMatchers } from './types';

/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-namespace */
declare global {
  namespace jest {
    interface Matchers<R> extends RomMatchers<R> {}
  }
}

declare module 'expect' {
  interface Matchers<R> extends RomMatchers<R> {}
}

const { afterAll, afterEach, beforeEach, expect } = checkedJest();

const matchers: Record<keyof RomMatchers<void>, Parameters<typeof expect.extend>[0][string]> = {
  toContainImage,
  toHaveExited,
  toHaveFaulted,
  toHaveLogged,
  toHavePanicked,
  toHavePixel,
  toHaveWritten,
  toHaveWrittenInOrder,
  toKeepFrameRate,
  toKeepRunning,
  toMatchAudioSnapshot,
  toMatchFrameSnapshot,
  toMatchImage,
  toMatchLogSnapshot,
  toMatchReplay,
  toMatchTraceSnapshot,
  toShowText,
  toSurviveExploring,
};

// A second copy of the package, after `jest.resetModules`, finds everything in place.
if (!watchers.ran) {
  expect.extend(matchers);
  expect.addEqualityTesters([refuseToCompareMachines]);
  GoldenStore.of(expect.getState());
  const lifecycle = new Lifecycle(() => expect.getState());
  watchers.ran = (driver) => lifecycle.ran(driver);
  watchers.read = (driver) => lifecycle.read(driver);
  const coverageFolder = process.env[FOLDER_VARIABLE];
  const collector = coverageFolder ? new CoverageCollector(coverageFolder) : undefined;
  if (collector) watchers.created = (driver) => collector.watch(driver);

  beforeEach(() => lifecycle.beforeEach());
  // The file's own hooks may run machines too.
  declareLastHooks(() => {
    afterEach(() => lifecycle.afterEach());
    afterAll(() => lifecycle.afterAll());
    if (collector) afterAll(() => collector.write());
  });
}
