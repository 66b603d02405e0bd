import { Level, type Host } from '../../../cores/core';
import { printable } from '../../base/format';
import { LOG_LEVELS } from '../../base/records';
import { h, logLine } from './dom';

const MAX_RECORDS = 200;
const MAX_LINE = 4096;
const NEWLINE = 0x0a;

/** The newest of what a running ROM says. */
export class LiveLog {
  readonly element = h('ol', { className: 'lines', id: 'log' });
  private records: { frame: number; level: string; text: string }[] = [];
  private line: number[] = [];
  private changed = false;

  constructor(private readonly frame: () => number) {}

  /** The parts of a host that take text. */
  readonly reports: Pick<Host, 'log' | 'print' | 'crash'> = {
    log: (level, bytes) => this.add(level, new TextDecoder().decode(bytes.slice())),
    print: (byte) => {
      if (byte !== NEWLINE && this.line.push(byte) < MAX_LINE) return;
      this.reports.log(Level.Info, Uint8Array.from(this.line.splice(0)));
    },
    crash: (_, message) => this.add(Level.Fatal, message),
  };

  add(level: Level, text: string): void {
    const record = { frame: this.frame() + 1, level: LOG_LEVELS[level], text: printable(text.trimEnd()) };
    if (this.records.push(record) > MAX_RECORDS) this.records.shift();
    this.changed = true;
  }

  forgetAfter(frame: number): void {
    this.records = this.records.filter((record) => record.frame <= frame);
    this.line = [];
    this.changed = true;
  }

  show(): void {
    if (!this.changed) return;
    this.changed = false;
    this.element.replaceChildren(...this.records.map(logLine));
    this.element.scrollTop = this.element.scrollHeight;
  }
}
