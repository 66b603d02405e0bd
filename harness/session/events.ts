import type { Writer } from '../../cores/core';
import type { LogRecord } from '../base/records';
import type { Session } from './session';

/** What `Session.on` can listen for. All but the last three come from inside the core, in mid-instruction. */
export interface SessionEvents {
  /** Any breakpoint, the panic detector's included. */
  breakpoint: [pc: number];
  /** A write to a hardware register, which the trace already holds. */
  write: [pc: number, by: Writer];
  /** A finished log record. */
  record: [record: LogRecord];
  /** The start or the end of a timed test body. */
  mark: [];
  /** As in `Host`. */
  saved: [slot: number, offset: number, bytes: Uint8Array, steps: number];
  discRead: [sector: number];
  /** Sound is mixed only while this has a listener. */
  sample: [left: number, right: number];
  /** The test or a mock has changed memory or a register. */
  poke: [];
  /** After each frame, outside the core. */
  frame: [];
  /** The machine goes on in that session: see `onward`. */
  replaced: [next: Session];
}
