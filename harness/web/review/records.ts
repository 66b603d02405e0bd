/** What a failed test's folder tells the review of itself. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { SourceLine } from '../../base/records';
import type { ReportComparison } from '../protocol';
import type { Traits } from './likeness';

export const RECORD_FILE = 'failure.json';

/** A picture or a sound that is not as expected. Files are named from the failure's folder. */
export interface Change {
  readonly name: string;
  readonly expected?: string;
  readonly actual: string;
  /** For two pictures. */
  readonly comparison?: Omit<ReportComparison, 'name' | 'expected' | 'actual'>;
  readonly traits?: Traits;
  /** The file that `actual` would replace, from where Jest ran, and the digest of what it held. */
  readonly golden?: { readonly path: string; readonly digest: string };
}

export interface FailureRecord {
  readonly title: string;
  /** From where Jest ran. */
  readonly testFile: string;
  readonly message: string;
  /** A line that failures with the same cause share. */
  readonly cause: string;
  /** In the ROM's source, or else in a replay or the test. */
  readonly place?: SourceLine;
  readonly changes: readonly Change[];
  /** Tell apart Jest's projects, which may each run the same test. */
  readonly rom: string;
  readonly run: number;
  /** The test passed all the same, since it expected this failure. */
  readonly wasExpected?: boolean;
}

/** Empty if there is no such file. */
export const digestOf = (path: string): string =>
  existsSync(path) ? createHash('sha256').update(readFileSync(path)).digest('hex') : '';

/** By the name of each folder in `results`, in order. One that is being written or removed just now is left out. */
export function readRecords(results: string): Map<string, FailureRecord> {
  const records = new Map<string, FailureRecord>();
  for (const name of readdirSync(results).sort()) {
    try {
      const record = JSON.parse(readFileSync(join(results, name, RECORD_FILE), 'utf8')) as FailureRecord;
      if (typeof record.testFile === 'string' && Array.isArray(record.changes)) records.set(name, record);
    } catch {
      continue;
    }
  }
  return records;
}
