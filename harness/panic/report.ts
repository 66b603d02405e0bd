/** Puts what the sources say of one panic together. */
import type { Panic, StackFrame } from '../base/records';
import { plainPath } from '../symbols/demangle';
import { isForeign, isUsers } from '../symbols/sources';
import type { Symbols } from '../symbols/symbols';
import { agree, type Evidence, type Place } from './evidence';

/** All that is known of one panic so far. */
export interface Findings {
  readonly frame: number;
  /** As it was at the first sign of the panic. */
  readonly stack: readonly StackFrame[];
  readonly isLineInferred?: boolean;
  /** From the name of the function that was called to panic; the stack then starts in that function. */
  readonly guessed?: Evidence;
  /** From the program's registers or stack. */
  readonly read?: Evidence;
  readonly printed?: Evidence;
  /** What the core saw. The stack then starts at the very instruction. */
  readonly crashed?: Evidence;
}

/** Functions that only pass a panic on. */
const MACHINERY = /^core::(panicking::|(option|result)::(unwrap|expect)_failed)|rust_begin_unwind$|^_bn::assert::/;
/** Functions that are named for logging: by any word of their name, or by all of it. */
const LOGGING = [
  /(^|::|_)(log|logger|fmt|[vifsn]*print(f|ln)?|mgba|nocash|fatal|panic|assert)(_|::|$)/i,
  /(^|::)_*(send|put(s|c|char)?|write(_[a-z]+)?|flush|drop|die)$/i,
];

const NO_ELF = 'Put its ELF beside it, or pass `symbols`.';
const DEBUG_INFO = 'Build with -g, or with `debug = true` in the Cargo profile; the ROM stays the same.';

export function report(findings: Findings, symbols: Symbols | undefined): Panic {
  const { frame, guessed, read, printed, crashed } = findings;
  const sources = [read, printed, guessed, crashed].filter((source) => source !== undefined);
  // A handler's own printout is whole where our reading of the message is not.
  const wording =
    [...sources.filter(({ hint }) => !hint), ...sources].find((source) => source.message && source !== guessed) ??
    guessed;
  const { kind } = read ?? guessed ?? sources[0];
  const { place, backtrace, name } = locate(findings, read?.place ?? printed?.place);
  const hints = [whatIsMissing(place !== undefined, backtrace, symbols), wording?.hint];
  if (findings.isLineInferred && !read?.place && !printed?.place) {
    hints.push('The optimiser merged this panic with others: the line is the last that ran before it.');
  }
  if (kind === 'panic' && guessed && !read?.message && !printed?.message) {
    hints.push('The handler ignores the message, so the optimiser removed it. Build with `lto = false` to see it.');
  }
  const panic = {
    kind,
    message: wording?.message ?? '',
    ...place,
    function: name ?? read?.function ?? printed?.function,
  };
  return withoutGaps({ ...panic, frame, backtrace, hint: hints.filter(Boolean).join('\n') || undefined });
}

function locate(
  findings: Findings,
  stated: Place | undefined,
): { place?: Place; backtrace: StackFrame[]; name?: string } {
  const { stack, guessed, read, printed } = findings;
  const match = stack.findIndex((frame) => stated && placeOf(frame) && agree(stated, placeOf(frame)));
  const isCrash = !guessed && !read && !printed;
  const skipped = match >= 0 ? match : isCrash ? 0 : firstOfProgram(stack, guessed !== undefined);
  const backtrace = stack.slice(skipped);
  const users = backtrace.find((frame) => isUsers(frame));
  if (stated) {
    const found = stack[match] as StackFrame | undefined;
    // Some name only the file, with no folder.
    const file = found?.file && !stated.file.includes('/') ? found.file : stated.file;
    // A library that panics on the user's behalf: theirs is the line to look at.
    const isLibrarys = (found || guessed) && (isForeign(file) || (found && !isUsers(found)));
    if (isLibrarys && users?.line) return { place: placeOf(users), backtrace, name: users.function };
    return { place: { ...stated, file }, backtrace, name: (found ?? (guessed && backtrace.at(0)))?.function };
  }
  const blamed = users ?? backtrace.find(({ file }) => file) ?? backtrace.at(0);
  return { place: blamed && placeOf(blamed), backtrace, name: blamed?.function };
}

/** The index of the first frame that is not part of raising or printing the panic. */
function firstOfProgram(stack: readonly StackFrame[], startsInHook: boolean): number {
  const nameOf = (frame: StackFrame): string => plainPath(frame.function ?? '');
  const isMachinery = (frame: StackFrame): boolean => MACHINERY.test(nameOf(frame));
  // A handler's frames lie below the machinery, whatever they are called.
  const handlerEnd = stack.findLastIndex((frame) =>
    startsInHook ? frame.address === stack[0].address : isMachinery(frame),
  );
  const isSkipped = (frame: StackFrame): boolean =>
    handlerEnd >= 0 ? isMachinery(frame) : LOGGING.some((name) => name.test(nameOf(frame)));
  return Math.max(
    0,
    stack.findIndex((frame, index) => index > handlerEnd && !isSkipped(frame)),
  );
}

const placeOf = ({ file, line, column }: StackFrame): Place | undefined =>
  file && line ? { file, line, column } : undefined;

function whatIsMissing(
  isPlaced: boolean,
  backtrace: readonly StackFrame[],
  symbols: Symbols | undefined,
): string | undefined {
  const missing = isPlaced ? "The callers' lines are" : 'The line is';
  if (!symbols) return `${missing} not known, since the ROM has no symbols. ${NO_ELF}`;
  if (backtrace.some(({ file }) => file)) {
    if (isPlaced) return undefined;
    return 'The line is not known, since the optimiser merged this call with others. Build with `lto = false`, or with -O1.';
  }
  if (symbols.damage) return `${missing} not known: ${symbols.damage}`;
  return `${missing} not known, since the ELF has no debug information for this code. ${DEBUG_INFO}`;
}

const withoutGaps = <T extends object>(object: T): T =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
