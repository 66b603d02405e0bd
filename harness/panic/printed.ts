/** Finds panics in the log. */
import type { LogLevel, LogRecord, PanicKind } from '../base/records';
import { withSlashes } from '../symbols/sources';
import type { Evidence } from './evidence';

interface Format {
  readonly kind: PanicKind;
  /** With the groups `file`, `line`, `column`, `message`, `expression` and `function`, as far as it has them. */
  readonly pattern: RegExp;
  /** Whether the message may go on in the records that follow. */
  readonly continues?: boolean;
}

const FILE = String.raw`(?<file>[^\n"']{1,512}?\.\w{1,4})`;
/** At the start of a line, or after a tag such as `[game]`, a file's name cannot have spaces. */
const LEADING_PLACE = String.raw`(?:^|\s)(?<file>[^\s"']{1,512}\.\w{1,4}):(?<line>\d+)`;
const RUST_PLACE = String.raw`(?<file>[^\n"']{1,512}?):(?<line>\d+):(?<column>\d+)`;

const format = (kind: PanicKind, source: string, continues = false): Format => ({
  kind,
  pattern: new RegExp(source, 's'),
  continues,
});

const FORMATS: readonly Format[] = [
  // Rust before 1.73, whole and then with its end still to come.
  format('panic', String.raw`panicked at '(?<message>.*)', ${RUST_PLACE}`),
  format('panic', String.raw`panicked at '(?<message>.*)`, true),
  // Rust, and the psx crate.
  format('panic', String.raw`[Pp]anicked at (?:${RUST_PLACE}|unknown location):?\s?(?<message>.*)`, true),
  // PSn00bSDK and ps1-bare-metal.
  format('assert', String.raw`${LEADING_PLACE}: assert\((?<expression>.*)\)\s*$`),
  format('abort', String.raw`^(?<message>(abort|__cxa_pure_virtual)\(\))$`),
  // PSYQo.
  format('assert', String.raw`Abort at ${FILE}:(?<line>\d+): ?(?<message>.*)`),
  // newlib and picolibc.
  format(
    'assert',
    String.raw`assertion "(?<expression>.*)" failed: file "${FILE}", line (?<line>\d+)(, function: (?<function>.*))?`,
  ),
  // PsyQ.
  format('assert', String.raw`Assertion failed: ?(?<expression>.*?),? ?file "?${FILE}"?, line (?<line>\d+)`),
];

/** Any fatal record is a panic. These are tried on one that has none of the formats above. */
const FATAL_FORMATS: readonly Format[] = [
  format(
    'panic',
    String.raw`^\W?(?<file>[^\s"']{1,512}\.\w{1,4}):(?<line>\d+)(:(?<column>\d+))?\W*?(\s|$)(?<message>.*)`,
    true,
  ),
  format('panic', String.raw`^(?<message>.*)`, true),
];

/** Spares ordinary lines the patterns above. */
const KEYWORD = /anicked at |ssert|bort|pure_virtual/;

/** The mGBA port holds 256 bytes; a logger that fills it, or all but a terminator, goes on in the next record. */
const FULL_RECORD = 255;
const MAX_TEXT = 8192;
const MAX_LINES = 32;

/** The records that make up one printed panic. */
export interface Printout {
  /** The number of its first record. */
  readonly id: number;
  readonly text: string;
  readonly evidence: Evidence;
  readonly continues: boolean;
  readonly level: LogLevel;
  readonly frame: number;
}

/** What the log's last records leave open. Immutable, so that forks share it and an unfinished line can be tried. */
export interface Reading {
  readonly printout?: Printout;
  /** Full records that the next one goes on from. */
  readonly carried?: { readonly id: number; readonly text: string; readonly frame: number };
}

export const NOTHING_READ: Reading = {};

/** Takes the record numbered `id`, of `size` bytes if it came through a buffer. The result has a printout if the record belongs to one. */
export function readRecord(reading: Reading, id: number, record: LogRecord, size = 0): Reading {
  const { level, frame } = record;
  const isFull = size >= FULL_RECORD && size <= FULL_RECORD + 1;
  if (reading === NOTHING_READ && !isFull && level !== 'fatal' && !KEYWORD.test(record.text)) return reading;

  // Printing takes time, so a panic's next record may fall into the next frame.
  const recent = <T extends { frame: number }>(last?: T): T | undefined =>
    last && frame - last.frame <= 1 ? last : undefined;
  const [open, carried] = [recent(reading.printout), recent(reading.carried)];
  const own = interpret(record.text, level);
  const startsAnother = own?.evidence.place && (!open || open.evidence.place) && (open || !carried);
  const isRoom = open && open.text.length < MAX_TEXT && open.text.split('\n').length < MAX_LINES;

  let start = { id, text: record.text };
  if (!startsAnother && isRoom && (carried || (open.continues && open.level === level))) {
    start = { id: open.id, text: open.text + (carried ? '' : '\n') + record.text };
  } else if (!startsAnother && carried && carried.text.length < MAX_TEXT) {
    start = { id: carried.id, text: carried.text + record.text };
  }
  const found = start.id === id ? own : interpret(start.text, level);
  if (!found && !isFull) return NOTHING_READ;
  return { printout: found && { ...start, ...found, level, frame }, carried: isFull ? { ...start, frame } : undefined };
}

function interpret(text: string, level: LogLevel): Pick<Printout, 'evidence' | 'continues'> | undefined {
  const formats = [...(KEYWORD.test(text) ? FORMATS : []), ...(level === 'fatal' ? FATAL_FORMATS : [])];
  for (const { kind, pattern, continues = false } of formats) {
    const groups: Partial<Record<string, string>> | undefined = pattern.exec(text)?.groups;
    if (!groups) continue;
    const { file, line, column, expression } = groups;
    const message = expression === undefined ? groups.message?.trimEnd() : assertionMessage(expression);
    const place = file
      ? { file: withSlashes(file), line: Number(line), column: Number(column) || undefined }
      : undefined;
    return { evidence: { kind, message: message || undefined, place, function: groups.function }, continues };
  }
  return undefined;
}

export const assertionMessage = (expression: string | undefined): string =>
  expression ? `assertion failed: ${expression}` : 'assertion failed';
