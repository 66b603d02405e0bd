import { checkChoice, checkInteger, checkOptions } from '../harness/base/arguments';
import { InputError } from '../harness/base/errors';
import { grouped } from '../harness/base/format';
import type { NamedRegister } from '../harness/trace/register-map';
import { PHASES, type RegisterWrite } from '../harness/trace/register-write';
import { countOf } from './support/count';
import { defineMatcher } from './support/define';
import { isRecord } from './support/argument-shape';
import { fieldNames, writePattern } from './support/write-pattern';
import { listNearest, listWrites, search } from './support/write-search';
import type { WriteOptions } from './options';

const OPTIONS = ['times', 'during', 'frame', 'within'] as const;
const SHOWN = 5;

/** With two arguments the second is the last one, so it may hold options as well as fields. */
function split(register: NamedRegister, value: unknown): [value: unknown, options: WriteOptions] {
  if (!isRecord(value)) return [value, {}];
  const fields = fieldNames(register);
  const isOption = ([key]: [string, unknown]): boolean => OPTIONS.some((name) => name === key) && !fields.includes(key);
  const rest = Object.entries(value).filter((entry) => !isOption(entry));
  return [
    rest.length > 0 ? Object.fromEntries(rest) : undefined,
    Object.fromEntries(Object.entries(value).filter(isOption)),
  ];
}

export const toHaveWritten = defineMatcher(
  'toHaveWritten',
  (subject, name: string, second?: unknown, third?: WriteOptions) => {
    const { session, context, driver } = subject;
    const register = session.program.registers.named(name);
    const [value, given] = third === undefined ? split(register, second) : [second, third];
    const options = checkOptions(given, OPTIONS);
    const { during, frame, within = 0 } = options;
    if (during !== undefined) checkChoice('during', during, PHASES);
    const lastFrame = driver.frame + Math.max(Number(session.isMidFrame), checkInteger('within', within, 0));
    if (frame !== undefined && checkInteger('frame', frame, 1) > lastFrame) {
      throw new InputError(`frame must be one that has run, not ${grouped(frame)}: run the machine, or pass within`);
    }
    const pattern = writePattern(context, register, value);
    const count = countOf(options);
    const matches = (write: RegisterWrite): boolean =>
      (during === undefined || PHASES[write.raw.phase] === during) &&
      (frame === undefined || write.raw.frame === frame) &&
      pattern.distance(write) === 0;

    const { pass, tally } = search(subject, options, {
      registers: [register],
      start: { found: 0, first: [] as RegisterWrite[] },
      add: (sum, write) =>
        matches(write) ? { found: sum.found + 1, first: sum.found < SHOWN ? [...sum.first, write] : sum.first } : sum,
      holds: ({ found }) => count.holds(found),
      isMonotone: options.times === undefined,
    });

    const explain = (): string => {
      const when = `${during ? ` during ${during}` : ''} ${frame ? `in frame ${frame}` : subject.until}`;
      const expected = `Expected${pass ? ' not' : ''} ${count.describe('write')} of ${pattern.text}${when}`;
      const writes =
        tally.found > 0 ? listWrites(session, 'The first that match:', tally.first) : listNearest(session, pattern);
      return `${expected}, and found ${grouped(tally.found)}.\n\n${writes}`;
    };
    return { pass, explain: () => ({ text: explain() }) };
  },
);
