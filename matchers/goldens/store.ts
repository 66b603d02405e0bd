import { existsSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { InputError } from '../../harness/base/errors';
import { sweepTemporaryFiles, writeAtomically } from '../../harness/base/files/write';
import { isExpectedToFail, ranWholeAndPassed, testNameOf, type TestState } from '../jest/runner';
import { snapshotStateOf, type SnapshotState, type Tally } from '../jest/snapshot-state';
import { goldenNames, testPrefix } from './names';
import { goldenFolder, goldensIn, orphansBeside, removeGoldens } from './obsolete';

/** One kind of golden, and the value that a test has for it. */
export interface Candidate<Difference> {
  readonly extension: string;
  encode(): Uint8Array;
  /** Undefined if the golden at `path` matches. */
  compare(path: string): Difference | undefined;
}

export interface Judgement<Difference> {
  /** From the working directory. */
  readonly path: string;
  readonly pass: boolean;
  /** On a failure, undefined if there is no golden and none may be written. */
  readonly difference?: Difference;
}

interface Use {
  readonly test: object | undefined;
  tally?: Tally;
}

/** On the state itself, so that a second copy of the package finds the same store. */
const STORE = Symbol.for('jest-rom.goldens');

/** The goldens of one test file. They join Jest's snapshot state, and so follow its flags and show in its summary. */
export class GoldenStore {
  private readonly folder: string;
  private readonly uses = new Map<string, Use>();
  /** Jest forgets an attempt that it retries, but what the attempt wrote is still on disk. */
  private readonly written = new Map<string, Tally>();
  /** Where the search for a free name goes on, since a replay may have thousands of snapshots with one name. */
  private readonly lastCounts = new Map<string, number>();
  /** The names of the goldens that were used, in any attempt. */
  private readonly kept = new Set<string>();
  /** The prefixes of tests that did not run. */
  private readonly skipped: string[] = [];

  /** Also has Jest ask about obsolete goldens, so it is called for every test file. */
  static of(context: TestState): GoldenStore {
    const state: SnapshotState & { [STORE]?: GoldenStore } = snapshotStateOf(context);
    return (state[STORE] ??= new GoldenStore(state, context.testPath ?? ''));
  }

  private constructor(
    private readonly state: SnapshotState,
    private readonly testPath: string,
  ) {
    this.folder = goldenFolder(testPath);
    // As they are now, in case another library has wrapped them too.
    const { clear, markSnapshotsAsCheckedForTest, getUncheckedCount, getUncheckedKeys, removeUncheckedKeys } = state;
    state.clear = (test) => {
      this.forget(test);
      clear.call(state, test);
    };
    state.markSnapshotsAsCheckedForTest = (title) => {
      this.skipped.push(testPrefix(title));
      markSnapshotsAsCheckedForTest.call(state, title);
    };
    state.getUncheckedCount = () => getUncheckedCount.call(state) + this.obsolete().length;
    state.getUncheckedKeys = () => [
      ...getUncheckedKeys.call(state),
      ...this.obsolete().map((path) => relative(dirname(testPath), path)),
    ];
    state.removeUncheckedKeys = () => {
      if (state._updateSnapshot === 'all') removeGoldens(this.obsolete());
      removeUncheckedKeys.call(state);
    };
  }

  judge<Difference>(context: TestState, hint: string, candidate: Candidate<Difference>): Judgement<Difference> {
    const use: Use = { test: context.currentTestIdentity?.() };
    const name = this.freeName(testNameOf(context), hint, candidate.extension);
    this.uses.set(name, use);
    this.kept.add(name);
    const file = join(this.folder, name);
    const path = relative(process.cwd(), file);
    sweepTemporaryFiles(this.folder);
    // A test that is expected to fail only ever compares.
    const isFailing = isExpectedToFail(context);
    const mode = isFailing ? 'none' : this.state._updateSnapshot;
    const exists = existsSync(file);
    const difference = exists ? compareLeniently(mode === 'all', () => candidate.compare(path)) : undefined;
    const matches = exists && difference === undefined;
    const writes = !matches && (mode === 'all' || (mode === 'new' && !exists));
    if (writes) {
      writeAtomically(file, candidate.encode());
      if (!this.written.has(name)) this.written.set(name, exists ? 'updated' : 'added');
    }
    const pass = matches || writes;
    if (!isFailing) {
      use.tally = pass ? (this.written.get(name) ?? 'matched') : 'unmatched';
      this.state[use.tally]++;
    }
    return { path, pass, difference: difference ?? undefined };
  }

  private freeName(title: string, hint: string, extension: string): string {
    const nameOf = goldenNames(title, hint, extension);
    let count = this.lastCounts.get(nameOf(0)) ?? 1;
    while (this.uses.has(nameOf(count))) count++;
    this.lastCounts.set(nameOf(0), count);
    return nameOf(count);
  }

  /** A retry must meet the goldens of the first attempt again, and not make new ones after them. */
  private forget(test: object | undefined): void {
    this.lastCounts.clear();
    for (const [name, use] of this.uses) {
      if (test && use.test !== test) continue;
      if (use.tally) this.state[use.tally]--;
      this.uses.delete(name);
    }
  }

  private obsolete(): string[] {
    if (!ranWholeAndPassed()) return [];
    const isUsed = (name: string): boolean =>
      this.kept.has(name) || this.skipped.some((start) => name.startsWith(start));
    return [...goldensIn(this.folder).filter((path) => !isUsed(basename(path))), ...orphansBeside(this.testPath)];
  }
}

/** Null for a golden that cannot be read, if it is about to be replaced anyway. */
function compareLeniently<Difference>(
  replacing: boolean,
  compare: () => Difference | undefined,
): Difference | undefined | null {
  try {
    return compare();
  } catch (error) {
    if (replacing && error instanceof InputError) return null;
    throw error;
  }
}
