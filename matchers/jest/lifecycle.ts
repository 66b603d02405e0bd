/** What happens when a test ends: a panic that nobody claimed fails it, and any failure gets a report. */
import type { Driver } from '../../harness/session/driver';
import { errorWithoutStack } from '../../harness/errors';
import { describePanic } from '../../harness/messages/panic';
import type { Panic } from '../../harness/records';
import { PanicSet, claimedPanics } from '../../harness/registry';
import { closeEvidence, leaveEvidence } from '../failure/evidence';
import { failureMessage } from '../failure/message';
import { summarise } from '../../harness/messages/summary';
import { failTest, testNameOf, thrownByTest, type TestState } from './runner';

/** Panics that have failed a matcher already, and need not fail the test a second time. */
export const reportedPanics = new PanicSet();

export const UNCLAIMED_ADVICE = 'If this panic is expected, claim it with toHavePanicked, or boot with allowPanic.';

/** The last machine that such a test ran is seldom the one of the counterexample. */
const FROM_FAST_CHECK = /^Property (failed|interrupted)/;

const unreportedPanic = ({ origin, session }: Driver): Panic | undefined =>
  origin.allowPanic
    ? undefined
    : session.monitor.panics.find((panic) => !claimedPanics.has(panic) && !reportedPanics.has(panic));

export class Lifecycle {
  /** Machines with a panic to account for, and the title of the test that ran them into it. */
  private readonly suspects = new Map<Driver, string | undefined>();
  private lastRun: Driver | undefined;
  private testsUnderWay = 0;

  constructor(private readonly getState: () => TestState) {}

  ran(driver: Driver): void {
    this.lastRun = driver;
    if (!unreportedPanic(driver)) return;
    // A property test that claims each panic as it goes would otherwise keep all its machines.
    for (const suspect of this.suspects.keys()) {
      if (unreportedPanic(suspect)) break;
      this.suspects.delete(suspect);
    }
    const state = this.getState();
    const title = state.currentConcurrentTestName?.() ?? (this.testsUnderWay > 0 ? state.currentTestName : undefined);
    this.suspects.set(driver, title);
  }

  beforeEach(): void {
    this.testsUnderWay++;
    this.lastRun = undefined;
  }

  afterEach(): void {
    const state = this.getState();
    const wasAlone = this.testsUnderWay-- === 1;
    const error = this.panicError(testNameOf(state));
    if (!closeEvidence(state) && wasAlone) this.reportOtherFailure(state);
    if (error) throw error;
  }

  /** Takes what is left: the panics of concurrent tests, for which Jest calls no hooks, and those outside any test. */
  afterAll(): void {
    for (const title of new Set(this.suspects.values())) {
      const error = this.panicError(title);
      if (error) failTest(title, error);
    }
  }

  private panicError(title: string | undefined): Error | undefined {
    const owned = [...this.suspects].filter(([, owner]) => owner === title).map(([driver]) => driver);
    for (const driver of owned) this.suspects.delete(driver);
    // The last one, since fast-check goes from the first failing case to the smallest.
    const driver = owned.findLast(unreportedPanic);
    const panic = driver && unreportedPanic(driver);
    if (!panic) return undefined;
    reportedPanics.add(panic);
    const test = { testPath: this.getState().testPath, currentTestName: title };
    const heading = describePanic(driver.session.program, panic);
    return errorWithoutStack(failureMessage(test, driver, heading, { text: UNCLAIMED_ADVICE }));
  }

  /** For a test that ran a machine and then failed in one of Jest's own matchers. */
  private reportOtherFailure(state: TestState): void {
    const { lastRun } = this;
    const error = lastRun && (thrownByTest(state) as Partial<Error> | undefined);
    const { message, stack } = error ?? {};
    if (!lastRun || typeof message !== 'string' || typeof stack !== 'string' || FROM_FAST_CHECK.test(message)) return;
    const lines = [...summarise(lastRun.session, true), ...leaveEvidence(state, lastRun, message, {})];
    closeEvidence(state);
    const longer = `${message}\n\nThe machine that this test ran last is at frame ${lastRun.frame}.\n${lines.join('\n')}`;
    Reflect.set(error as object, 'message', longer);
    Reflect.set(
      error as object,
      'stack',
      stack.replace(message, () => longer),
    );
  }
}
