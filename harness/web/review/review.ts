/** All failures of a run, as one page. */
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { GOLDEN_FOLDER, GOLDEN_NAME } from '../../base/files/names';
import { writeAtomically } from '../../base/files/write';
import { dataUrl, renderPage } from '../page';
import type { ReviewItem } from '../protocol';
import { Golden } from './golden';
import { likenessOf, type Traits } from './likeness';
import { readRecords, type Change, type FailureRecord } from './records';

export const INDEX_FILE = 'index.html';
export const REPORT_FILE = 'report.html';

interface Group {
  title: string;
  readonly traits?: Traits;
  readonly items: ReviewItem[];
}

export class Review {
  /** By the id of their items. */
  readonly goldens = new Map<number, Golden>();
  /** The path of each report, by its URL. */
  readonly reports = new Map<string, string>();
  count = 0;
  private readonly groups: Group[] = [];

  constructor(
    private readonly results: string,
    records = readRecords(results),
  ) {
    for (const [name, record] of records) {
      if (record.wasExpected) continue;
      for (const change of record.changes.length > 0 ? record.changes : [undefined]) this.add(name, record, change);
    }
  }

  page(isServed: boolean): string {
    const withState = (item: ReviewItem): ReviewItem => {
      const state = (isServed && this.goldens.get(item.id)?.state) || 'open';
      return { ...item, golden: item.golden && { ...item.golden, state } };
    };
    const groups = this.groups.map(({ title, items }) => ({ title, items: items.map(withState) }));
    return renderPage('review', { isServed, groups: groups.sort((a, b) => b.items.length - a.items.length) });
  }

  writeIndex(): void {
    const path = join(this.results, INDEX_FILE);
    if (this.count > 0) writeAtomically(path, this.page(false));
    else rmSync(path, { force: true });
  }

  private add(folder: string, record: FailureRecord, change: Change | undefined): void {
    const { title, testFile, message, cause } = record;
    const id = this.count++;
    const report = `${encodeURIComponent(folder)}/${REPORT_FILE}`;
    this.reports.set(report, join(this.results, folder, REPORT_FILE));
    const shown = change && this.itemOf(id, join(this.results, folder), testFile, change);
    const heading = !change || change.traits ? cause : change.expected ? 'The sound' : 'No golden yet';
    this.groupFor(heading, change?.traits).items.push({
      id,
      title,
      testFile,
      message,
      report,
      name: '',
      media: [],
      ...shown,
    });
  }

  /** Undefined if its files have gone. */
  private itemOf(id: number, folder: string, testFile: string, change: Change): Partial<ReviewItem> | undefined {
    const { name, expected, actual, comparison, golden } = change;
    const pathOf = (file: string): string => join(folder, basename(file));
    if (![expected, actual, comparison?.diff].every((file) => !file || existsSync(pathOf(file)))) return undefined;
    const urlOf = (file: string): string =>
      dataUrl(readFileSync(pathOf(file)), file.endsWith('.wav') ? 'audio/wav' : 'image/png');
    const goldenPath = golden && this.locate(testFile, golden.path);
    if (goldenPath) this.goldens.set(id, new Golden(goldenPath, golden.digest, readFileSync(pathOf(actual))));
    const shared = { name, golden: goldenPath ? { path: golden.path, state: 'open' as const } : undefined };
    if (comparison && expected) {
      const urls = { expected: urlOf(expected), actual: urlOf(actual), diff: urlOf(comparison.diff) };
      return { ...shared, comparison: { ...comparison, name, ...urls } };
    }
    const media = Object.entries({ Expected: expected, Actual: actual });
    return { ...shared, media: media.flatMap(([label, file]) => (file ? [{ label, url: urlOf(file) }] : [])) };
  }

  /**
   * Results may have been downloaded from anywhere, so only a golden of a test file that is here is ever named. Jest
   * ran beside the results, or else they are a copy and it is taken to have run in the working directory.
   */
  private locate(testFile: string, golden: string): string | undefined {
    const root = [dirname(resolve(this.results)), '.'].find((folder) => existsSync(join(folder, testFile)));
    if (root === undefined || !GOLDEN_NAME.test(basename(golden))) return undefined;
    const path = resolve(root, golden);
    return path.startsWith(resolve(root, dirname(testFile), GOLDEN_FOLDER) + sep) ? path : undefined;
  }

  private groupFor(heading: string, traits: Traits | undefined): Group {
    for (const group of this.groups) {
      const title = traits && group.traits && likenessOf(group.traits, traits);
      if (title) return Object.assign(group, { title });
      if (!traits && !group.traits && group.title === heading) return group;
    }
    const group = { title: (traits && likenessOf(traits, traits)) ?? heading, traits, items: [] };
    this.groups.push(group);
    return group;
  }
}

/** Workers may end together. Whichever writes last has then seen the folders of all. */
export function refreshIndex(results: string): void {
  for (let written = ''; ;) {
    const records = readRecords(results);
    const now = JSON.stringify([...records]);
    if (now === written) return;
    new Review(results, records).writeIndex();
    written = now;
  }
}
