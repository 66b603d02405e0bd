import { checkChoice, checkOptions, shown } from '../harness/base/arguments';
import { grouped } from '../harness/base/format';
import { describeTimedRecord } from '../harness/messages/log';
import { LOG_LEVELS, type LogRecord } from '../harness/base/records';
import { nearest } from '../harness/base/suggest';
import { listed } from '../harness/messages/summary';
import { countOf, keepNewest } from './support/count';
import { defineMatcher } from './support/define';
import { textTest } from './support/text';
import { visitWholeLog } from './support/whole-log';
import type { LogOptions } from './options';

const SHOWN = 5;

function nearestRecords(records: readonly LogRecord[], wanted: string | RegExp): LogRecord[] {
  const byText = new Map(records.map((record) => [record.text, record]));
  const texts = nearest(typeof wanted === 'string' ? wanted : wanted.source, byText.keys(), SHOWN);
  return texts.flatMap((text) => byText.get(text) ?? []);
}

export const toHaveLogged = defineMatcher('toHaveLogged', (subject, wanted: string | RegExp, given?: LogOptions) => {
  const options = checkOptions(given, ['level', 'times', 'within']);
  const level = options.level === undefined ? undefined : checkChoice('level', options.level, LOG_LEVELS);
  const hasText = textTest('The text', wanted);
  const count = countOf(options);
  const matches = (record: LogRecord): boolean => (!level || record.level === level) && hasText(record.text);

  const { session } = subject;
  const { monitor } = session;
  const newest: LogRecord[] = [];
  let finished = 0;
  const take = (record: LogRecord): void => {
    if (!matches(record)) return;
    finished++;
    keepNewest(newest, record, SHOWN);
  };
  const unfinished = (): LogRecord[] => (monitor.unfinished && matches(monitor.unfinished) ? [monitor.unfinished] : []);
  // Dropped records cannot undo a match, so the replay that recovers them is needed only without one, or to count.
  const kept = options.times === undefined && monitor.dropped > 0 ? monitor.records.find(matches) : undefined;
  if (kept) take(kept);
  else visitWholeLog(session, take);

  const stopListening = session.on('record', take);
  let pass: boolean;
  try {
    pass = subject.eventually(options, () => count.holds(finished + unfinished().length));
  } finally {
    stopListening();
  }

  const explain = (): string => {
    const found = finished + unfinished().length;
    const what = `${count.describe(level ? `${level} record` : 'record')} with ${shown(wanted)}`;
    const heading = `Expected${pass ? ' not' : ''} ${what} ${subject.until}, and found ${grouped(found)}.\n\n`;
    if (found > 0)
      return heading + listed('The last that match:', [...newest, ...unfinished()].map(describeTimedRecord));
    if (monitor.records.length === 0) return `${heading}The ROM has logged nothing.`;
    return heading + listed('The nearest records:', nearestRecords(monitor.records, wanted).map(describeTimedRecord));
  };
  return { pass, explain: () => ({ text: explain(), showsLog: true }) };
});
