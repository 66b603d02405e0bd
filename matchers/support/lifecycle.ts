/** What happens when a test ends: a panic, an exit or a gap that nobody claimed fails it, and any failure gets a report. */
import type { Driver } from '../../harness/session/driver';
import { errorWithoutStack } from '../../harness/base/errors';
import { adviceFor, describeTrouble } from '../../harness/messages/trouble';
import type { Trouble } from '../../harness/session/mishap';
import { PanicMap } from '../../harness/panic/forms';
import { leaveEvidence } from '../failure/evidence';
import { ResultFolder, noteRun } from '../failure/folder';
import { failureMessage, withoutWorkflowCommands } from '../failure/message';
import { summarise } from '../../harness/messages/summary';
import { Attempt, type TestState } from '../jest';

/** Who answers for a panic: a test, or the file if it was raised outside any. */
type Owner = Attempt | 'file';

const ownerIn = (state: TestState): Owner => Attempt.current(state) ?? 'file';

/** Whom each panic has failed last. */
const reports = new PanicMap<Trouble, Owner>();

/** A panic that fails a matcher need not fail the same test a second time. */
export const noteReported = (state: TestState, panic: Trouble): void => reports.set(panic, ownerIn(state));

/** The last machine that such a test ran is seldom the one of the counterexample. */
const FROM_FAST_CHECK = /^Property (failed|interrupted)/;

function unreported({ unclaimed }: Driver, owner: Owner): Trouble | undefined {
  return unclaimed.find((trouble) => {
    const failed = reports.get(trouble);
    return owner === 'file' ? failed === undefined : failed !== owner;
  });
}

export class Lifecycle {
  /** Machines with trouble to account for. */
  private readonly suspects = new Map<Driver, Owner>();
  private lastRun: Driver | undefined;

  constructor(private readonly getState: () => TestState) {}

  ran(driver: Driver): void {
    if (driver.origin !== this.lastRun?.origin) noteRun(driver);
    this.lastRun = driver;
    if (driver.unclaimed.length > 0) this.suspect(driver, ownerIn(this.getState()));
  }

  /** A retry must not pass on a machine that is left as the panic of the last attempt left it. */
  read(driver: Driver): void {
    const trouble = driver.unclaimed.at(0);
    const failed = trouble && reports.get(trouble);
    if (!failed || failed === 'file') return;
    const attempt = Attempt.current(this.getState());
    if (attempt?.isRetryOf(failed)) this.suspect(driver, attempt);
  }

  beforeEach(): void {
    this.lastRun = undefined;
  }

  afterEach(): void {
    const state = this.getState();
    const attempt = Attempt.current(state);
    if (attempt) this.settle(attempt);
    if (!ResultFolder.close(state)) this.reportOtherFailure(state, attempt?.thrown as Partial<Error> | undefined);
  }

  /** Takes what is left: the panics of concurrent tests, for which Jest calls no hooks, and last those of the file. */
  afterAll(): void {
    for (const owner of new Set(this.suspects.values())) if (owner !== 'file') this.settle(owner);
    try {
      this.settle('file');
    } finally {
      ResultFolder.closeAll(this.getState());
    }
  }

  private suspect(driver: Driver, owner: Owner): void {
    // A property test that claims each panic as it goes would otherwise keep all its machines.
    for (const suspect of this.suspects.keys()) {
      if (suspect.unclaimed.length > 0) break;
      this.suspects.delete(suspect);
    }
    this.suspects.set(driver, owner);
  }

  private settle(owner: Owner): void {
    const owned = [...this.suspects].filter((suspect) => suspect[1] === owner).map(([driver]) => driver);
    // The last one, since fast-check goes from the first failing case to the smallest.
    const driver = owned.findLast((driver) => unreported(driver, owner));
    const trouble = driver && unreported(driver, owner);
    for (const each of owned) {
      this.suspects.delete(each);
      if (trouble) for (const other of each.unclaimed) reports.set(other, owner);
    }
    if (!trouble) return;
    const { testPath } = this.getState();
    const test = owner === 'file' ? { testPath } : owner.stateIn(testPath);
    const makeError = (): Error => {
      const heading = describeTrouble(driver.session.program, trouble);
      return errorWithoutStack(failureMessage(test, driver, heading, { text: adviceFor(trouble) }));
    };
    if (owner === 'file') throw makeError();
    owner.fail(makeError);
  }

  /** For a test that ran a machine and then failed in one of Jest's own matchers. */
  private reportOtherFailure(state: TestState, error: Partial<Error> | undefined): void {
    const { lastRun } = this;
    const { message, stack } = error ?? {};
    if (!lastRun || typeof message !== 'string' || typeof stack !== 'string' || FROM_FAST_CHECK.test(message)) return;
    const lines = [...summarise(lastRun.session, true), ...leaveEvidence(state, lastRun, message, {})];
    ResultFolder.close(state);
    const longer = withoutWorkflowCommands(
      `${message}\n\nThe machine that this test ran last is at frame ${lastRun.frame}.\n${lines.join('\n')}`,
    );
    Reflect.set(error as object, 'message', longer);
    Reflect.set(
      error as object,
      'stack',
      stack.replace(message, () => longer),
    );
  }
}
