import { existsSync } from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import { InputError } from '../../harness/base/errors';
import { sweepTemporaryFiles, writeAtomically } from '../../harness/base/files/write';
import {
  Snapshots,
  isExpectedToFail,
  ranWholeAndPassed,
  testIdentityOf,
  testNameOf,
  type OutsideStore,
  type Tally,
  type TestState,
} from '../jest';
import { goldenNames, testPrefix } from './names';
import { orphansBeside, removeGoldens } from './obsolete';
import { Share } from './share';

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

/** The goldens of one test file. They join Jest's snapshot state, and so follow its flags and show in its summary. */
export class GoldenStore implements OutsideStore {
  private readonly share: Share;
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
    const snapshots = new Snapshots(context);
    return snapshots.store(() => new GoldenStore(snapshots, context.testPath ?? ''));
  }

  private constructor(
    private readonly snapshots: Snapshots,
    private readonly testPath: string,
  ) {
    this.share = new Share(testPath, snapshots.path);
  }

  judge<Difference>(context: TestState, hint: string, candidate: Candidate<Difference>): Judgement<Difference> {
    const use: Use = { test: testIdentityOf(context) };
    const name = this.freeName(testNameOf(context), hint, candidate.extension);
    this.uses.set(name, use);
    this.kept.add(name);
    const file = this.share.toRead(name);
    const path = relative(process.cwd(), file);
    sweepTemporaryFiles(dirname(file));
    // A test that is expected to fail only ever compares.
    const isFailing = isExpectedToFail(context);
    const mode = isFailing ? 'none' : this.snapshots.mode;
    const exists = existsSync(file);
    const difference = exists ? compareLeniently(mode === 'all', () => candidate.compare(path)) : undefined;
    const matches = exists && difference === undefined;
    const writes = !matches && (mode === 'all' || (mode === 'new' && !exists));
    if (writes) {
      writeAtomically(exists ? this.share.toReplace(name) : file, candidate.encode());
      if (!this.written.has(name)) this.written.set(name, exists ? 'updated' : 'added');
    }
    const pass = matches || writes;
    if (!isFailing) {
      use.tally = pass ? (this.written.get(name) ?? 'matched') : 'unmatched';
      this.snapshots.count(use.tally, 1);
    }
    return { path, pass, difference: difference ?? undefined };
  }

  /** A retry must meet the goldens of the first attempt again, and not make new ones after them. */
  forget(test: object | undefined): void {
    this.lastCounts.clear();
    for (const [name, use] of this.uses) {
      if (test && use.test !== test) continue;
      if (use.tally) this.snapshots.count(use.tally, -1);
      this.uses.delete(name);
    }
  }

  skip(title: string): void {
    this.skipped.push(testPrefix(title));
  }

  obsolete(): string[] {
    return this.obsoletePaths().map((path) => relative(dirname(this.testPath), path));
  }

  removeObsolete(): void {
    removeGoldens(this.obsoletePaths());
  }

  save(): void {
    if (this.snapshots.mode === 'none') return;
    const isWhole = ranWholeAndPassed();
    this.share.record(this.kept, (name) => !isWhole || this.mayBeUsed(name));
  }

  private mayBeUsed(name: string): boolean {
    return this.kept.has(name) || this.skipped.some((start) => name.startsWith(start));
  }

  private obsoletePaths(): string[] {
    if (!ranWholeAndPassed()) return [];
    return [...this.share.owned().filter((path) => !this.mayBeUsed(basename(path))), ...orphansBeside(this.testPath)];
  }

  private freeName(title: string, hint: string, extension: string): string {
    const nameOf = goldenNames(title, hint, extension);
    let count = this.lastCounts.get(nameOf(0)) ?? 1;
    while (this.uses.has(nameOf(count))) count++;
    this.lastCounts.set(nameOf(0), count);
    return nameOf(count);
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
