/** Jest's own snapshot state, as Jest 29 and 30 both have it. */
import { InputError } from '../../harness/base/errors';
import { isExpectedToFail, testIdentityOf, testNameOf, type TestState } from './runner';

export type Tally = 'added' | 'matched' | 'unmatched' | 'updated';

/** `'none'` under `--ci`, `'all'` under `-u`. */
export type UpdateMode = 'all' | 'new' | 'none';

interface TextMatch {
  readonly actual: string;
  readonly expected: string | undefined;
  readonly key: string;
  readonly pass: boolean;
}

interface SnapshotState extends Record<Tally, number> {
  readonly _updateSnapshot: UpdateMode;
  readonly _snapshotPath: string;
  match(options: {
    testName: string;
    testIdentity: object | undefined;
    received: unknown;
    isInline: boolean;
    testFailing: boolean;
  }): TextMatch;
  clear(testIdentity?: object): void;
  markSnapshotsAsCheckedForTest(testName: string): void;
  getUncheckedCount(): number;
  getUncheckedKeys(): string[];
  removeUncheckedKeys(): void;
  save(): unknown;
}

/** A store of snapshots that lie outside Jest's own file. */
export interface OutsideStore {
  /** Before a retry. Older versions name no test, and forget the counts of all. */
  forget(test: object | undefined): void;
  skip(title: string): void;
  /** As Jest is to list them. */
  obsolete(): string[];
  /** Under `-u`. */
  removeObsolete(): void;
  /** At the end of the file. */
  save(): void;
}

const METHODS = [
  'match',
  'clear',
  'markSnapshotsAsCheckedForTest',
  'getUncheckedCount',
  'getUncheckedKeys',
  'removeUncheckedKeys',
  'save',
] as const;

/** On the state itself, so that a second copy of the package finds the same one. */
const STORE = Symbol.for('jest-rom.goldens');

export const NOT_WRITTEN =
  'New snapshot was not written. The update flag must be explicitly passed to write a new snapshot.\n\n' +
  'This is likely because this test is run in a continuous integration (CI) environment in which snapshots are ' +
  'not written by default.';

/** The snapshots of one test file. */
export class Snapshots {
  private readonly state: SnapshotState & { [STORE]?: OutsideStore };

  constructor(private readonly context: TestState) {
    const { snapshotState } = context as { snapshotState?: SnapshotState };
    if (!snapshotState) throw new InputError('Snapshot matchers work only in a test that Jest runs');
    this.state = snapshotState;
  }

  static areAsExpected(context: TestState): boolean {
    const { snapshotState: state = {} } = context as { snapshotState?: Partial<SnapshotState> };
    const hasFields = typeof state._snapshotPath === 'string' && typeof state._updateSnapshot === 'string';
    return hasFields && typeof state.added === 'number' && METHODS.every((name) => typeof state[name] === 'function');
  }

  get mode(): UpdateMode {
    return this.state._updateSnapshot;
  }

  /** Of the `.snap` file, which the project's `snapshotResolver` chooses. */
  get path(): string {
    return this.state._snapshotPath;
  }

  count(tally: Tally, change: number): void {
    this.state[tally] += change;
  }

  matchText(received: string): TextMatch {
    const { context } = this;
    return this.state.match({
      testName: testNameOf(context),
      testIdentity: testIdentityOf(context),
      received,
      isInline: false,
      testFailing: isExpectedToFail(context),
    });
  }

  /** The file's one outside store, which follows Jest's flags and shows in its summary. */
  store<Store extends OutsideStore>(make: () => Store): Store {
    return (this.state[STORE] ??= this.join(make())) as Store;
  }

  private join(store: OutsideStore): OutsideStore {
    const { state } = this;
    // As they are now, in case another library has wrapped them too.
    const { clear, markSnapshotsAsCheckedForTest, getUncheckedCount, getUncheckedKeys, removeUncheckedKeys, save } =
      state;
    state.clear = (test) => {
      store.forget(test);
      clear.call(state, test);
    };
    state.markSnapshotsAsCheckedForTest = (title) => {
      store.skip(title);
      markSnapshotsAsCheckedForTest.call(state, title);
    };
    state.getUncheckedCount = () => getUncheckedCount.call(state) + store.obsolete().length;
    state.getUncheckedKeys = () => [...getUncheckedKeys.call(state), ...store.obsolete()];
    state.removeUncheckedKeys = () => {
      if (this.mode === 'all') store.removeObsolete();
      removeUncheckedKeys.call(state);
    };
    state.save = () => {
      store.save();
      return save.call(state);
    };
    return store;
  }
}
