/** The life of the folders in jest-rom-results/: one for each failed test, until that test passes or goes. */
import { existsSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { RESULTS_FOLDER, hashOf, slugOf } from '../../harness/base/files/names';
import { writeAtomically } from '../../harness/base/files/write';
import { failurePages } from '../../harness/parts';
import type { Driver } from '../../harness/session/driver';
import type { FailureRecord } from '../../harness/web/review/records';
import { Attempt, titlesNotRun, testNameOf, type TestState } from '../jest';

const testFileOf = ({ testPath }: TestState): string => relative(process.cwd(), testPath ?? '').replaceAll('\\', '/');

/** The process of the Jest that was started, also from inside its workers. */
const runId = (): number => ('send' in process && process.env.JEST_WORKER_ID ? process.ppid : process.pid);

/** Those that this test file has written: by attempt, or by title where the runner tells of none. */
const folders = new Map<Attempt | string, ResultFolder>();

const romOf = ({ origin }: Driver): string => origin.commandLine?.join(' ') ?? '';

const romsRun = new Set<string>();

export const noteRun = (driver: Driver): void => void romsRun.add(romOf(driver));

const keyOf = (state: TestState): Attempt | string => Attempt.current(state) ?? testNameOf(state);

export class ResultFolder {
  readonly path: string;
  private readonly name: string;
  private record: FailureRecord | undefined;
  private lastReport: (() => void) | undefined;

  static of(state: TestState, driver: Driver): ResultFolder {
    const key = keyOf(state);
    const folder =
      folders.get(key) ??
      new ResultFolder(
        { title: testNameOf(state), testFile: testFileOf(state), rom: romOf(driver) },
        Attempt.current(state),
      );
    folders.set(key, folder);
    return folder;
  }

  /** When a test ends. Tells whether it left any evidence. */
  static close(state: TestState): boolean {
    const folder = folders.size > 0 ? folders.get(keyOf(state)) : undefined;
    folder?.makeLastReport();
    return folder !== undefined;
  }

  /** When the file ends. Jest tells no hook of the end of a concurrent test. */
  static closeAll(state: TestState): void {
    const current = [...folders.values()].filter(({ attempt }) => attempt?.isLast ?? true);
    folders.clear();
    try {
      const failures = current.flatMap((folder) => folder.finish());
      if (failures.length > 0 && process.env.GITHUB_ACTIONS) failurePages().tellGitHub(failures);
      if (existsSync(RESULTS_FOLDER)) sweep(state, new Set(current.map(({ name }) => name)), failures.length > 0);
    } catch {
      // Results that cannot be written or removed must not change a verdict.
    }
  }

  private constructor(
    private readonly owner: Pick<FailureRecord, 'title' | 'testFile' | 'rom'>,
    private readonly attempt: Attempt | undefined,
  ) {
    const { title, testFile, rom } = owner;
    this.name = `${slugOf(title) || 'test'}.${hashOf([testFile, title, attempt?.earlierNamesakes ?? 0, rom].join('\n'))}`;
    this.path = join(RESULTS_FOLDER, this.name);
    rmSync(this.path, { recursive: true, force: true });
  }

  /** Gives the file's path. */
  put(name: string, contents: string | Uint8Array): string {
    writeAtomically(join(this.path, name), contents);
    return join(this.path, name);
  }

  /**
   * A test can fail many times, as when fast-check shrinks a case. A report is costly, so of those after the first
   * only the last is made, when the test ends.
   */
  note(failure: Pick<FailureRecord, 'message' | 'cause' | 'place' | 'changes'>, report: () => void): void {
    const isFirst = !this.record;
    this.record = { ...this.owner, ...failure, run: runId() };
    this.lastReport = report;
    if (isFirst) this.makeLastReport();
  }

  private makeLastReport(): void {
    const report = this.lastReport;
    this.lastReport = undefined;
    if (!report) return;
    this.put(failurePages().RECORD_FILE, JSON.stringify(this.record));
    report();
  }

  /** Gives the record, unless the test passed. */
  private finish(): FailureRecord[] {
    const { record, attempt } = this;
    this.makeLastReport();
    if (!record || (attempt?.hasFailed ?? true)) return record ? [record] : [];
    this.put(failurePages().RECORD_FILE, JSON.stringify({ ...record, wasExpected: true }));
    return [];
  }
}

/** Removes the folders of this file's tests that no longer fail, and those of test files that have gone. */
function sweep(state: TestState, written: ReadonlySet<string>, hasFailures: boolean): void {
  const { INDEX_FILE, readRecords, refreshIndex } = failurePages();
  const notRun = titlesNotRun();
  const isOld = ({ testFile, title, run, rom }: FailureRecord): boolean => {
    if (testFile !== testFileOf(state)) return !existsSync(testFile);
    // Another of Jest's projects may have run this file just now, on a ROM of its own.
    return !notRun.includes(title) && (run !== runId() || romsRun.has(rom));
  };
  const old = [...readRecords(RESULTS_FOLDER)].filter(([name, record]) => !written.has(name) && isOld(record));
  for (const [name] of old) rmSync(join(RESULTS_FOLDER, name), { recursive: true, force: true });
  const wantsIndex = process.env.CI || process.env.GITHUB_ACTIONS || existsSync(join(RESULTS_FOLDER, INDEX_FILE));
  if (wantsIndex && (hasFailures || old.length > 0)) refreshIndex(RESULTS_FOLDER);
}
