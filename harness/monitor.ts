import type { Core, CrashKind, FaultKind, Level } from '../cores/core';
import { Log } from './log/log';
import type { Fault, LogRecord, Panic } from './records';
import type { Symbols } from './symbols/symbols';

export type Sandbox = <T>(
  body: (
    call: (address: number, args: number[], maxCycles: number) => number | undefined,
    host: { breakpoint?: (pc: number) => void },
  ) => T,
) => T;

export interface MonitorOptions {
  readonly core: Core;
  readonly symbols: Symbols | undefined;
  readonly logCapacity: number;
  readonly strict: boolean;
  readonly sandbox: Sandbox;
}

export function monitorBreakpoints(symbols: Symbols | undefined): number[] {
  return symbols ? [] : [];
}

export class Monitor {
  onRecord?: (record: LogRecord) => void;
  panics: readonly Panic[] = [];
  faults: Fault[] = [];
  private lines: Log;

  constructor(private readonly options: MonitorOptions) {
    this.lines = new Log(options.logCapacity);
  }
  get records(): LogRecord[] {
    return this.lines.records;
  }
  get dropped(): number {
    return this.lines.dropped;
  }
  log(level: Level, bytes: Uint8Array): void {
    const record = this.lines.add(level, bytes, this.options.core.frame + 1);
    this.onRecord?.(record);
  }
  print(byte: number): void {
    const record = this.lines.print(byte, this.options.core.frame + 1);
    if (record) this.onRecord?.(record);
  }
  fault(kind: FaultKind, message: string, address: number, pc: number): void {
    if (this.faults.length > 99 || this.faults.some((fault) => fault.pc === pc)) return;
    this.faults = [...this.faults, { kind, message, address, pc, count: 1, frame: this.options.core.frame + 1 }];
  }
  crash(kind: CrashKind, message: string, pc: number): void {
    if (this.panics.length === 0)
      this.panics = [{ kind, message, frame: this.options.core.frame + 1, backtrace: [{ address: pc }] }];
  }
  breakpoint(pc: number): void {
    void pc;
  }
  afterStop(): void {}
  endFrame(): void {}
  clone(): Monitor {
    return Object.assign(new Monitor(this.options), this, { lines: this.lines.clone(), onRecord: undefined });
  }
}
