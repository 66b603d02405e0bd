import { grouped, plural } from '../base/format';

export type Status = 'passed' | 'failed' | 'ignored';

export interface RomTest {
  readonly name: string;
  readonly status: Status;
  /** Why it failed; empty if it did not. */
  readonly reasons: readonly string[];
  /** Between the two marks around its body, if the ROM made them. */
  readonly cycles?: number;
}

/** What the suite needs of the run that it follows. */
export interface Stage {
  /** Describes the panics that have come since it was last asked. */
  takePanics(): string[];
  /** Why the screen does not equal the PNG; undefined if it does. */
  checkPicture(test: string, path: string): string | undefined;
  onTest(test: RomTest): void;
}

interface OpenTest {
  readonly name: string;
  readonly reasons: string[];
  /** What to say of its failure if no panic explains it. */
  verdict?: string;
  markedAt?: number;
  cycles?: number;
}

/** Keeps a ROM that reports for ever from filling memory. */
export const MAX_TESTS = 100_000;
const MAX_REASONS = 20;

/** The tests of one ROM, as a protocol tells of them. */
export class Suite {
  readonly tests: RomTest[] = [];
  /** What is wrong with the run, apart from its tests. */
  readonly problems: string[] = [];
  isFinished = false;
  /** Whether the framework goes on after a panic, and judges it itself. */
  survivesPanics = false;
  private announced: number | undefined;
  private open: OpenTest | undefined;

  constructor(private readonly stage: Stage) {}

  get isInTest(): boolean {
    return this.open !== undefined;
  }

  announce(count: number): void {
    this.announced = (this.announced ?? 0) + count;
  }

  begin(name: string): void {
    this.end('failed', 'The next test began before this one had a result');
    // Otherwise they are this test's: its name may have come on the same line as the panic.
    if (this.survivesPanics) this.stage.takePanics();
    this.open = { name, reasons: [] };
  }

  mark(cycle: number): void {
    const { open } = this;
    if (!open) return;
    if (open.markedAt === undefined) open.markedAt = cycle;
    else open.cycles = cycle - open.markedAt;
  }

  checkPicture(path: string): void {
    if (this.reasons.length < MAX_REASONS) this.blame(this.stage.checkPicture(this.open?.name ?? '', path));
  }

  /** The ROM says that the test has failed, and its panic may be still to come. */
  condemn(verdict: string): void {
    if (this.open) this.open.verdict = verdict;
    else this.blame(verdict);
  }

  /** Fails the test that is under way, whatever the ROM says of it later; with none, fails the run. */
  blame(...reasons: (string | undefined)[]): void {
    for (const reason of reasons) if (reason && this.reasons.length < MAX_REASONS) this.reasons.push(reason);
  }

  /** A pass does not outweigh a wrong picture, nor a panic unless the framework survives them. */
  end(status: Status, reason?: string): void {
    if (!this.open) return;
    const { name, reasons, verdict, cycles } = this.open;
    const panics = this.stage.takePanics();
    this.open = undefined;
    if (status === 'failed' || !this.survivesPanics) reasons.push(...panics);
    if (panics.length === 0) reasons.push(...[verdict, reason].filter((text) => text !== undefined));
    if (status === 'failed' && reasons.length === 0) reasons.push('The ROM reported that it failed');
    if (this.tests.length === MAX_TESTS) return;
    const test: RomTest = { name, status: reasons.length > 0 ? 'failed' : status, reasons, cycles };
    this.tests.push(test);
    this.stage.onTest(test);
  }

  /** The ROM has given its own verdict, in `line`. */
  finish(succeeded: boolean, line: string): void {
    this.end('failed', 'The tests ended before this one had a result');
    this.isFinished = true;
    if (!succeeded && !this.hasFailed) this.blame(`The ROM reported: ${line}`);
  }

  /** The run is over. `cause` says why, if that is in itself a failure. */
  close(cause: string | undefined): void {
    if (this.open) this.end('failed', cause ?? 'The run ended before this test had a result');
    else {
      const panics = this.stage.takePanics();
      this.blame(...(panics.length > 0 ? panics : cause ? [cause] : []));
    }
    const { announced = this.tests.length, tests } = this;
    if (tests.length < announced)
      this.blame(`${grouped(announced - tests.length)} of the ${plural(announced, 'test')} did not run`);
    if (tests.length > announced)
      this.blame(`The ROM announced ${plural(announced, 'test')}, and ran ${grouped(tests.length)}`);
  }

  get hasFailed(): boolean {
    return this.problems.length > 0 || this.tests.some(({ status }) => status === 'failed');
  }

  private get reasons(): string[] {
    return this.open?.reasons ?? this.problems;
  }
}
