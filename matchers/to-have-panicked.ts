import { checkInteger, checkOptions, shown } from '../harness/base/arguments';
import { InputError } from '../harness/base/errors';
import { grouped } from '../harness/base/format';
import { describePanic } from '../harness/messages/panic';
import { MAX_PANICS, type Panic, PANIC_KINDS } from '../harness/base/records';
import { unknownName } from '../harness/base/suggest';
import { claims } from '../harness/session/registry';
import { isFile, isFunction } from '../harness/symbols/match';
import { noteReported } from './support/lifecycle';
import { defineMatcher } from './support/define';
import { textTest } from './support/text';
import type { PanicPattern } from './options';

type Part = Exclude<keyof PanicPattern, 'within'>;
type Test = (value: never) => boolean;

function kindTest(wanted: unknown): Test {
  if (typeof wanted !== 'string') throw new InputError(`kind must be a name, not ${shown(wanted)}`);
  if (!PANIC_KINDS.some((kind) => kind === wanted))
    throw new InputError(unknownName('kind of panic', wanted, PANIC_KINDS));
  return (kind: string) => kind === wanted;
}

function fileTest(wanted: unknown): Test {
  if (typeof wanted !== 'string') throw new InputError(`file must be a path, not ${shown(wanted)}`);
  return (file: string) => isFile(file, wanted);
}

function functionTest(wanted: unknown): Test {
  if (typeof wanted !== 'string') return textTest('function', wanted);
  return (name: string) => isFunction(name, wanted);
}

function numberTest(what: string, wanted: unknown): Test {
  const number = checkInteger(what, wanted, 1);
  return (value: number) => value === number;
}

const TESTS: Readonly<Record<Part, (wanted: unknown) => Test>> = {
  kind: kindTest,
  file: fileTest,
  line: (wanted) => numberTest('line', wanted),
  column: (wanted) => numberTest('column', wanted),
  message: (wanted) => textTest('message', wanted),
  function: functionTest,
};

const PARTS = Object.keys(TESTS) as Part[];

export const toHavePanicked = defineMatcher(
  'toHavePanicked',
  (subject, given?: PanicPattern) => {
    const pattern = checkOptions(given, [...PARTS, 'within']);
    const tests = PARTS.filter((part) => pattern[part] !== undefined).map((part) => ({
      part,
      test: TESTS[part](pattern[part]),
    }));
    const mismatches = (panic: Panic): Part[] =>
      tests
        .filter(({ part, test }) => panic[part] === undefined || !test(panic[part] as never))
        .map(({ part }) => part);
    const { monitor, program } = subject.session;
    const matching = (): Panic[] => monitor.panics.filter((panic) => mismatches(panic).length === 0);

    const pass = subject.eventually(pattern, () => matching().length > 0);
    if (!pass && monitor.panics.length >= MAX_PANICS) {
      throw new Error(`None of the first ${grouped(MAX_PANICS)} panics matches, and later ones are not kept`);
    }
    if (!subject.isNot) matching().forEach((panic) => claims.set(panic, true));
    // "Not this panic" does not excuse another one.
    else if (!pass) subject.stopAtPanic(true);

    const explain = (): string => {
      const panic = matching().at(0) ?? subject.driver.unclaimedPanic ?? monitor.panics.at(0);
      if (!panic) return `The ROM has not panicked ${subject.until}.`;
      noteReported(subject.context, panic);
      const wrong = mismatches(panic).map(
        (part) =>
          `Expected ${part} ${shown(pattern[part])}, but it is ${panic[part] === undefined ? 'not known' : shown(panic[part])}.\n`,
      );
      return `${wrong.join('')}${wrong.length > 0 ? '\n' : ''}${describePanic(program, panic)}`;
    };
    return { pass, explain: () => ({ text: explain() }) };
  },
  { expectsPanic: true },
);
