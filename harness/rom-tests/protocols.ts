/** How each framework tells of its tests in the log. */
import type { Status, Suite } from './suite';

export interface Protocol {
  /** The first line by which it is known. */
  readonly greeting: RegExp;
  /** Text in the ROM by which it is known, where it may be built to log nothing. */
  readonly signature?: string;
  /** Whether the framework goes on after a panic, and judges it itself. */
  readonly survivesPanics?: boolean;
  /** Gives a function that takes each line, and tells whether it was part of the protocol. */
  reader(suite: Suite, earlierLines: readonly string[]): (line: string) => boolean;
}

type Rule = readonly [pattern: RegExp, action: (...groups: string[]) => unknown];

/** The first rule that matches, and whose action does not give false, takes the line. */
const byRules =
  (...rules: Rule[]) =>
  (line: string): boolean =>
    rules.some(([pattern, action]) => {
      const match = pattern.exec(line);
      return match !== null && action(...match.slice(1)) !== false;
    });

const AGB: Protocol = {
  // A doctest announces nothing.
  greeting: /^(Running \d+ tests?|image:.+\.png|Tests finished successfully)$/,
  reader: (suite) =>
    byRules(
      [/^Running (\d+) tests?$/, (count) => !suite.isInTest && suite.announce(Number(count))],
      [/^image:(.+)$/, (path) => suite.checkPicture(path)],
      [/^(.+)\.\.\.$/, (name) => !suite.isInTest && suite.begin(name)],
      [/^\[ok\]$/, () => suite.end('passed')],
      [/^\[failed\]$/, () => suite.condemn('The ROM logged [failed]')],
      [/^(Tests finished successfully)$/, (line) => suite.finish(true, line)],
    ),
};

const GBA_TEST: Protocol = {
  greeting: /^running test: (.+)$/,
  signature: 'attempted to write outcome, but `TESTS` is not initialized',
  survivesPanics: true,
  reader: (suite) =>
    byRules(
      [GBA_TEST.greeting, (name) => suite.begin(name)],
      [/^test (passed|failed|ignored)$/, (status) => suite.end(status as Status)],
      // Its verdict is the exit code.
      [/^tests finished$/, () => undefined],
    ),
};

const PSX_RESULTS: Readonly<Record<string, Status>> = { ok: 'passed', FAILED: 'failed', ignored: 'ignored' };

const PSX: Protocol = {
  greeting: /^running (\d+) tests?$/,
  reader(suite) {
    // What a test prints comes between its name and its result, with no new line before either.
    let endedInOk = false;
    const settle = (): void => void (endedInOk && suite.end('passed'));
    const readOutput = (text: string): boolean => {
      endedInOk = text === '' ? endedInOk : text.endsWith('ok');
      if (Object.hasOwn(PSX_RESULTS, text)) suite.end(PSX_RESULTS[text]);
      return text === '' || Object.hasOwn(PSX_RESULTS, text);
    };
    const begin = (name: string, output: string): boolean => {
      settle();
      suite.begin(name);
      endedInOk = false;
      return readOutput(output);
    };
    const finish = (line: string, verdict: string): void => {
      settle();
      suite.finish(verdict === 'ok' && !/\b[1-9]\d* failed/.test(line), line);
    };
    return (line) => {
      const test = /^test (.+?) \.\.\. ?(.*)$/.exec(line);
      if (test) return begin(test[1], test[2]);
      const rules = byRules(
        [PSX.greeting, (count) => !suite.isInTest && suite.announce(Number(count))],
        [/^(test result: (\w+).*)$/, finish],
      );
      return rules(line) || readOutput(line);
    };
  },
};

/** A tick, cross or circle, perhaps a time, and the name with spaces for its underscores. */
const CESTER_TEST = /^ {2}([\u2713+X\-o]) (?:\([\d.]+[sm]\) )?(.+?)(?: (?:SKIP|TODO))? ?$/;
const CESTER_MESSAGE = / in '(\w+)'/;

/** Nothing marks its output until the summary, so the results are read from the lines before that. */
const CESTER: Protocol = {
  greeting: /^(Synthesis: (\w+).*)$/,
  reader: (suite, earlierLines) =>
    byRules([
      CESTER.greeting,
      (line, verdict) => {
        if (!suite.isFinished) readCesterResults(suite, earlierLines);
        suite.finish(verdict === 'SUCCESS' && !/(Failing|Errors): [1-9]/.test(line), line);
        return false;
      },
    ]),
};

function readCesterResults(suite: Suite, lines: readonly string[]): void {
  const messages = new Map<string, string>();
  for (const line of lines) {
    const name = CESTER_MESSAGE.exec(line)?.[1].replaceAll('_', ' ');
    if (name) messages.set(name, `${messages.get(name) ?? ''}${line}\n`);
  }
  for (const line of lines) {
    const [, sign, name] = CESTER_TEST.exec(line) ?? [];
    if (!name) continue;
    suite.begin(name);
    if (sign === 'X' || sign === '-') suite.end('failed', messages.get(name.replaceAll('_', ' '))?.trimEnd());
    else suite.end(sign === 'o' ? 'ignored' : 'passed');
  }
}

export const PROTOCOLS: readonly Protocol[] = [AGB, GBA_TEST, PSX, CESTER];
