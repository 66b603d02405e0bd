import { checkChoice, checkInteger, checkOptions } from '../harness/base/arguments';
import { InputError } from '../harness/base/errors';
import { grouped } from '../harness/base/format';
import type { NamedRegister } from '../harness/trace/register-map';
import { PHASES, type RegisterWrite } from '../harness/trace/register-write';
import { countOf } from './support/count';
import { defineMatcher } from './support/define';
import { isRecord } from './support/argument-shape';
import { judgeMemoryWrites, videoMemoryNamed } from './support/memory-writes';
import type { Subject } from './support/subject';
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

function checked({ session, driver }: Subject, given: WriteOptions | undefined): WriteOptions {
  const options = checkOptions(given, OPTIONS);
  const { during, frame, within = 0 } = options;
  if (during !== undefined) checkChoice('during', during, PHASES);
  const lastFrame = driver.frame + Math.max(Number(session.isMidFrame), checkInteger('within', within, 0));
  if (frame !== undefined && checkInteger('frame', frame, 1) > lastFrame) {
    throw new InputError(`frame must be one that has run, not ${grouped(frame)}: run the machine, or pass within`);
  }
  return options;
}

/** `Expected not 2 writes of IE during draw in frame 3` */
function expectation(subject: Subject, options: WriteOptions, what: string, pass: boolean): string {
  const { during, frame } = options;
  const when = `${during ? ` during ${during}` : ''} ${frame ? `in frame ${frame}` : subject.until}`;
  return `Expected${pass ? ' not' : ''} ${countOf(options).describe('write')} ${what}${when}`;
}

export const toHaveWritten = defineMatcher(
  'toHaveWritten',
  (subject, name: string, second?: unknown, third?: WriteOptions) => {
    const { session, context } = subject;
    const memory = videoMemoryNamed(name);
    if (memory) {
      const options = checked(subject, second === undefined ? third : (second as WriteOptions));
      if (second !== undefined && third !== undefined)
        throw new InputError(`A write to ${memory} is matched by its time alone, not by a value`);
      return judgeMemoryWrites(subject, memory, options, (pass) => expectation(subject, options, `to ${memory}`, pass));
    }
    const register = session.program.registers.named(name);
    const [value, given] = third === undefined ? split(register, second) : [second, third];
    const options = checked(subject, given);
    const { during, frame } = options;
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
      const expected = expectation(subject, options, `of ${pattern.text}`, pass);
      const writes =
        tally.found > 0 ? listWrites(session, 'The first that match:', tally.first) : listNearest(session, pattern);
      return `${expected}, and found ${grouped(tally.found)}.\n\n${writes}`;
    };
    return { pass, explain: () => ({ text: explain() }) };
  },
);
