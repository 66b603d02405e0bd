import { InputError } from '../../harness/base/errors';

export type Tally = 'added' | 'matched' | 'unmatched' | 'updated';

/** What we use of Jest's own snapshot state, as Jest 29 and 30 both have it. */
export interface SnapshotState extends Record<Tally, number> {
  /** `'none'` under `--ci`, `'all'` under `-u`. */
  readonly _updateSnapshot: 'all' | 'new' | 'none';
  match(options: {
    testName: string;
    testIdentity: object | undefined;
    received: unknown;
    isInline: boolean;
    testFailing: boolean;
  }): { actual: string; expected: string | undefined; key: string; pass: boolean };
  /** Before a retry. Older versions name no test, and forget the counts of all. */
  clear(testIdentity?: object): void;
  markSnapshotsAsCheckedForTest(testName: string): void;
  getUncheckedCount(): number;
  getUncheckedKeys(): string[];
  removeUncheckedKeys(): void;
}

export const NOT_WRITTEN =
  'New snapshot was not written. The update flag must be explicitly passed to write a new snapshot.\n\n' +
  'This is likely because this test is run in a continuous integration (CI) environment in which snapshots are ' +
  'not written by default.';

export function snapshotStateOf(context: object): SnapshotState {
  const { snapshotState } = context as { snapshotState?: SnapshotState };
  if (!snapshotState) throw new InputError('Snapshot matchers work only in a test that Jest runs');
  return snapshotState;
}
