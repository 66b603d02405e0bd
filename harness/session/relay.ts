import type { Cable } from '../../cores/cable';
import { Writer, type Core, type CrashKind, type Host, type Level, type Overrun, type Width } from '../../cores/core';
import type { Access } from '../../cores/probes/shadow';
import type { Extent, Judge, Suspicion } from '../../cores/sanitizer/suspicion';
import type { Emitter } from '../base/emitter';
import type { LogRecord } from '../base/records';
import type { Kind } from '../faults/kinds';
import type { SessionEvents } from './events';
import type { Monitor } from './monitor';
import type { Probing } from './probing';
import { loadGuestCode } from './tiering';
import type { TraceBuffer } from '../trace/buffer';

/** What takes a core's reports: a machine, or a sandbox that wants only breakpoints. */
export interface Listener {
  readonly trace?: TraceBuffer;
  readonly monitor?: Monitor;
  readonly events?: Emitter<SessionEvents>;
  readonly probing?: Probing;
  readonly sanitizer?: Judge;
  readonly cable?: Cable;
  breakpoint?(pc: number): void;
  overrun?(overrun: Overrun): void;
}

/** A core has one host for life. This one passes each report on to whoever has the core now. */
export class Relay implements Host {
  /** Set as soon as the core is made; until then nobody listens. */
  core!: Core;
  listener: Listener = {};

  readonly loadGuestCode = loadGuestCode;

  get cable(): Cable | undefined {
    return this.listener.cable;
  }

  write(address: number, value: number, width: Width, by: Writer, pc: number, continues: boolean): void {
    this.listener.trace?.add(this.core, address, value, width, by, pc, continues);
    this.listener.events?.emit('write', pc >>> 0, by);
  }

  writeBurst(address: number, words: Int32Array, start: number, count: number, pc: number, continues: boolean): void {
    this.listener.trace?.addBurst(this.core, address, words, Writer.Dma, pc, continues, start, count);
    this.listener.events?.emit('write', pc >>> 0, Writer.Dma);
  }

  writeBatch(entries: Int32Array, size: number, count: number): void {
    this.listener.trace?.addBatch(this.core, entries, size, count);
  }

  log(level: Level, text: Uint8Array): void {
    this.tell(this.alerted.monitor?.log(level, text));
  }

  print(byte: number): void {
    this.tell(this.alerted.monitor?.print(byte));
  }

  mark(): void {
    this.listener.events?.emit('mark');
  }

  fault(kind: Kind, message: string, address: number, pc: number): void {
    this.alerted.monitor?.fault(kind, message, address, pc);
  }

  overrun(overrun: Overrun): void {
    this.alerted.overrun?.(overrun);
  }

  crash(kind: CrashKind, message: string, pc: number): void {
    this.alerted.monitor?.crash(kind, message, pc);
  }

  restart(): void {
    this.alerted.monitor?.restart();
  }

  exit(code: number): void {
    this.alerted.monitor?.exited(code);
  }

  breakpoint(pc: number): void {
    this.alerted.breakpoint?.(pc >>> 0);
  }

  access(access: Access): void {
    this.listener.probing?.tell(access);
  }

  suspect(suspicion: Suspicion, pc: number): boolean {
    return this.listener.sanitizer?.suspect(suspicion, pc) ?? false;
  }

  extentAt(address: number): Extent | undefined {
    return this.listener.sanitizer?.extentAt(address);
  }

  saved(slot: number, offset: number, bytes: Uint8Array, steps: number): void {
    this.listener.events?.emit('saved', slot, offset, bytes, steps);
  }

  discRead(sector: number): void {
    this.listener.events?.emit('discRead', sector);
  }

  sample(left: number, right: number): void {
    this.listener.events?.emit('sample', left, right);
  }

  /** The listener, for a report that may leave it work to do at the end of the frame. */
  private get alerted(): Listener {
    if (this.listener.monitor) this.core.activity.passesUntil = 0;
    return this.listener;
  }

  private tell(record: LogRecord | undefined): void {
    if (record) this.listener.events?.emit('record', record);
  }
}
