import { TextDecoder } from 'node:util';
import { Level } from '../../cores/core';
import { LOG_LEVELS, type LogRecord } from '../base/records';

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });
const NO_BYTES = new Uint8Array();
const NEWLINE = 0x0a;
/** A stream that never ends its line is cut into records of this many bytes. */
const MAX_LINE = 4096;

/** The newest records of a ROM's log, from whole records and from character streams. */
export class Log {
  /** How many records have ever been finished. */
  total = 0;

  /** Holds up to twice the capacity, so that dropping is done in batches. */
  private finished: LogRecord[] = [];
  /** Whether a clone has the same array, which must then be copied before it is changed. */
  private isShared = false;
  /** The start of a UTF-8 sequence that the last record cut short. */
  private carried = NO_BYTES;
  private line: number[] = [];
  private lineFrame = 0;

  constructor(private readonly capacity: number) {}

  /** Oldest first, with the stream's unfinished line last. */
  get records(): LogRecord[] {
    const records = this.finished.slice(Math.max(0, this.finished.length - this.capacity));
    const unfinished = this.unfinished;
    if (unfinished) records.push(unfinished);
    return records;
  }

  get unfinished(): LogRecord | undefined {
    if (this.line.length === 0) return undefined;
    const bytes = Uint8Array.from(this.line);
    return { text: textOf(bytes.subarray(0, wholeLength(bytes))), level: 'info', frame: this.lineFrame };
  }

  get dropped(): number {
    return Math.max(0, this.total - this.capacity);
  }

  add(level: Level, bytes: Uint8Array, frame: number): LogRecord {
    const joined = this.carried.length > 0 && isContinuation(bytes[0]) ? Buffer.concat([this.carried, bytes]) : bytes;
    const length = wholeLength(joined);
    this.carried = length < joined.length ? Uint8Array.from(joined.subarray(length)) : NO_BYTES;
    const text = textOf(length < joined.length ? joined.subarray(0, length) : joined);
    // Forks and the test all get this one object.
    const record = Object.freeze({ text, level: LOG_LEVELS[level], frame });
    if (this.isShared || this.finished.length > 2 * this.capacity) {
      this.finished = this.finished.slice(Math.max(0, this.finished.length - this.capacity));
      this.isShared = false;
    }
    this.finished.push(record);
    this.total++;
    return record;
  }

  /** Gives the record that this byte finished, if it did. */
  print(byte: number, frame: number): LogRecord | undefined {
    if (byte === 0) return undefined;
    this.lineFrame = frame;
    if (byte !== NEWLINE && this.line.push(byte) < MAX_LINE) return undefined;
    const bytes = Uint8Array.from(this.line);
    this.line.length = 0;
    return this.add(Level.Info, bytes, frame);
  }

  clone(): Log {
    this.isShared = true;
    return Object.assign(new Log(this.capacity), this, { line: this.line.slice() });
  }
}

const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** The length without a UTF-8 sequence that is cut short at the end. */
function wholeLength(bytes: Uint8Array): number {
  let lead = bytes.length - 1;
  while (lead > 0 && lead > bytes.length - 4 && isContinuation(bytes[lead])) lead--;
  const expected = bytes[lead] >= 0xf0 ? 4 : bytes[lead] >= 0xe0 ? 3 : bytes[lead] >= 0xc2 ? 2 : 0;
  return bytes.length - lead < expected ? lead : bytes.length;
}

/** A record is a line, so the line ending that a program may add is no part of it. */
function textOf(bytes: Uint8Array): string {
  let text = utf8.decode(bytes);
  if (text.endsWith('\n')) text = text.slice(0, -1);
  return text.endsWith('\r') ? text.slice(0, -1) : text;
}
