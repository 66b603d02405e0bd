/** BizHawk's `Input Log.txt`: a `LogKey:` line that names the columns, then a row for each frame. */
import type { ConsoleSpec } from '../../../cores/core';
import { grouped } from '../../base/format';
import { MAX_SCRIPT_FRAMES, type Step } from '../script';
import { Recorder, STICK_AT_REST } from './recorder';
import { tooLong, usesControl } from './refusals';

const MAX_LINE = 8192;
const LINE_FEED = 0x0a;
/** The log key, and the marks before and after the rows. */
const MAX_OTHER_LINES = 3;
const LOG_KEY = 'LogKey:';
const STICKS = ['left', 'right'] as const;

/** Where a core's name for a button is not ours. */
const BUTTON_ALIASES = new Map([
  ['X', 'CROSS'],
  ['○', 'CIRCLE'],
  ['□', 'SQUARE'],
  ['△', 'TRIANGLE'],
  ['LEFT STICK, BUTTON', 'L3'],
  ['RIGHT STICK, BUTTON', 'R3'],
]);

/** Left x, left y, right x, right y. */
const AXES = [
  ['LSTICK X', 'LEFT STICK LEFT / RIGHT'],
  ['LSTICK Y', 'LEFT STICK UP / DOWN'],
  ['RSTICK X', 'RIGHT STICK LEFT / RIGHT'],
  ['RSTICK Y', 'RIGHT STICK UP / DOWN'],
];

interface Column {
  readonly name: string;
  readonly pad: number;
  /** Its bit in the pad's mask; 0 if it is not one of the console's buttons. */
  readonly bit: number;
  /** Its place in `AXES`, or -1. */
  readonly axis: number;
}

function columnOf(name: string, spec: ConsoleSpec): Column {
  const [, player = '1', control] = /^(?:P(\d+) )?(?:D-PAD )?(.*)$/s.exec(name.toUpperCase()) ?? [];
  const pad = Number(player);
  if (pad < 1 || pad > spec.padCount) return { name, pad: 1, bit: 0, axis: -1 };
  const button = BUTTON_ALIASES.get(control) ?? control;
  const bit = Object.hasOwn(spec.buttons, button) ? 1 << spec.buttons[button] : 0;
  return { name, pad, bit, axis: spec.padCount > 1 ? AXES.findIndex((names) => names.includes(control)) : -1 };
}

/** An axis is a number up to a comma; a button is one character, pressed unless it is a full stop. */
const CELL = / *-?\d+,|[^|]/gu;

class Rows {
  private readonly recorder: Recorder;
  private first: readonly string[] | undefined;
  private previous = '';

  constructor(
    private readonly columns: readonly Column[],
    private readonly spec: ConsoleSpec,
  ) {
    if (!columns.some(({ bit }) => bit)) throw new Error(`its log names no ${spec.name.toUpperCase()} button`);
    this.recorder = new Recorder(spec);
  }

  add(row: string): void {
    if (row !== this.previous) this.apply(row.match(CELL) ?? []);
    this.previous = row;
    this.recorder.endFrame();
  }

  finish(): Step[] {
    return this.recorder.finish();
  }

  private apply(cells: readonly string[]): void {
    const { columns, recorder, spec } = this;
    const frame = recorder.frames + 1;
    const damaged = (): Error => new Error(`the row of frame ${grouped(frame)} does not fit the log's columns`);
    if (cells.length !== columns.length) throw damaged();
    const first = (this.first ??= cells);
    const pads = Array.from({ length: spec.padCount }, () => ({ pressed: 0, axes: AXES.map(() => STICK_AT_REST) }));
    columns.forEach(({ name, pad, bit, axis }, i) => {
      const cell = cells[i];
      const isNumber = cell.length > 1 && cell.endsWith(',');
      if (isNumber ? bit !== 0 : axis >= 0) throw damaged();
      if (axis >= 0) pads[pad - 1].axes[axis] = stickValue(parseInt(cell), parseInt(first[i]));
      else if (isNumber) {
        // Tilt, light and the choice of disc may rest at any value.
        if (parseInt(cell) !== parseInt(first[i])) throw usesControl(name, frame);
      } else if (cell !== '.') {
        if (bit === 0 && !isHarmless(name, frame)) throw usesControl(name, frame);
        pads[pad - 1].pressed |= bit;
      }
    });
    pads.forEach(({ pressed, axes }, i) => {
      recorder.setButtons(i + 1, pressed);
      STICKS.forEach((stick, side) => recorder.setStick(i + 1, stick, axes[2 * side], axes[2 * side + 1]));
    });
  }
}

/** Some versions log a stick in 16 bits, which shows in where it starts. */
const stickValue = (value: number, atStart: number): number =>
  Math.max(0, Math.min(0xff, atStart > 0x100 ? value >> 8 : value));

/** A reset before anything has run changes nothing. */
const isHarmless = (control: string, frame: number): boolean => frame === 1 && /(power|reset)$/i.test(control);

function countLines(log: Buffer): number {
  let lines = 0;
  for (let i = 0; i < log.length; i++) if (log[i] === LINE_FEED) lines++;
  return lines;
}

export function readInputLog(log: Buffer, spec: ConsoleSpec): Step[] {
  // Counting is quick, and reading that many rows is not.
  if (countLines(log) > MAX_SCRIPT_FRAMES + MAX_OTHER_LINES) throw tooLong();
  let rows: Rows | undefined;
  for (let start = 0, end; start < log.length; start = end + 1) {
    end = log.indexOf(LINE_FEED, start);
    if (end < 0) end = log.length;
    if (end - start > MAX_LINE) throw new Error(`its log has a line of over ${grouped(MAX_LINE)} bytes`);
    const line = log.toString('utf8', start, end).trim();
    if (line.startsWith('|')) {
      if (!rows) break;
      rows.add(line);
    } else if (line.startsWith(LOG_KEY) && !rows) {
      const names = line.slice(LOG_KEY.length).split(/[#|]/).filter(Boolean);
      rows = new Rows(
        names.map((name) => columnOf(name, spec)),
        spec,
      );
    }
  }
  if (!rows) throw new Error(`its log has no "${LOG_KEY}" line to name the columns`);
  return rows.finish();
}
