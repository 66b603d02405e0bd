import { checkOptions, shown } from '../harness/base/arguments';
import { InputError } from '../harness/base/errors';
import type { RegisterWrite } from '../harness/trace/register-write';
import { defineMatcher } from './support/define';
import type { Within } from './options';
import { writePattern } from './support/write-pattern';
import { listNearest, listWrites, search } from './support/write-search';

type Entry = readonly [register: string, value?: unknown];

const isEntry = (entry: unknown): boolean => Array.isArray(entry) && (entry.length === 1 || entry.length === 2);

export const toHaveWrittenInOrder = defineMatcher(
  'toHaveWrittenInOrder',
  (subject, entries: readonly Entry[], options?: Within) => {
    if (!Array.isArray(entries) || entries.length === 0 || !entries.every(isEntry)) {
      throw new InputError(`toHaveWrittenInOrder takes a list such as [['IE', 1], ['IME']], not ${shown(entries)}`);
    }
    const { session, context } = subject;
    const patterns = entries.map(([name, value]) =>
      writePattern(context, session.program.registers.named(name), value),
    );

    const { pass, tally } = search(subject, checkOptions(options, ['within']), {
      registers: [...new Set(patterns.map(({ register }) => register))],
      start: [] as RegisterWrite[],
      add(found, write) {
        const next = patterns.at(found.length);
        return next && next.register === write.register && next.distance(write) === 0 ? [...found, write] : found;
      },
      holds: (found) => found.length === patterns.length,
      isMonotone: true,
    });

    const explain = (): string => {
      if (pass) return listWrites(session, 'Those writes did come in that order:', tally);
      const missing = patterns[tally.length];
      const heading = `Write ${tally.length + 1} of ${patterns.length}, ${missing.text}, has not come ${subject.until}`;
      const before = tally.length > 0 ? listWrites(session, `${heading}, after:`, tally.slice(-3)) : `${heading}.`;
      return `${before}\n\n${listNearest(session, missing)}`;
    };
    return { pass, explain: () => ({ text: explain() }) };
  },
);
