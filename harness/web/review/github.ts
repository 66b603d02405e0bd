/** Failures as GitHub Actions shows them: at a line of the source, and in the job's summary. */
import { appendFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { printable } from '../../base/format';
import type { FailureRecord } from './records';

const escaped = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);

/** Numeric references mean nothing to Markdown but their character, and to a workflow nothing at all. */
const markdownText = (text: string): string =>
  printable(text)
    .replace(/\s+/g, ' ')
    .replace(/[^\p{L}\p{N} ,'"/=-]/gu, (character) => `&#${character.codePointAt(0)};`);

function fileOf({ place, testFile }: FailureRecord): string {
  return relative(process.env.GITHUB_WORKSPACE ?? '.', resolve(place?.file ?? testFile)).replaceAll('\\', '/');
}

function annotationOf(record: FailureRecord): string {
  const { title, place, message } = record;
  const properties = Object.entries({ file: fileOf(record), line: place?.line, title })
    .filter(([, value]) => value)
    .map(([name, value]) => `${name}=${escaped(printable(String(value)), /[%\r\n:,]/g)}`);
  return `::error ${properties.join(',')}::${escaped(printable(message), /[%\r\n]/g)}\n`;
}

function summaryOf(record: FailureRecord): string {
  const { title, place, cause } = record;
  const where = `${fileOf(record)}${place ? `:${place.line}` : ''}`;
  return `- **${markdownText(title).trim() || 'Outside any test'}**: ${markdownText(`${cause} (${where})`)}\n`;
}

export function tellGitHub(records: readonly FailureRecord[]): void {
  // Standard output may be Jest's own JSON.
  for (const record of records) process.stderr.write(`\n${annotationOf(record)}`);
  const summary = process.env.GITHUB_STEP_SUMMARY;
  if (summary) appendFileSync(summary, records.map(summaryOf).join(''));
}
