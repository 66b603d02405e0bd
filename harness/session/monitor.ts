import type { CrashKind, FaultKind, Level, WarningKind } from '../../cores/core';
import { PLATFORMS } from '../consoles';
import type { Architecture } from '../consoles/architecture';
import { dividesByZero, DIVISION_BY_ZERO, divisionEntries } from '../faults/division';
import { FaultList, type Unplaced } from '../faults/fault-list';
import { endGrowth, growthAt, HEAP_MET_STACK, type HeapGrowth, sbrkOf, STACK_MET_HEAP } from '../faults/heap-top';
import type { FaultPattern } from '../faults/ignore';
import { isMisuse, isSanitizers, isWarning, type Kind } from '../faults/kinds';
import { stackLimitOf } from '../faults/stack';
import { hex } from '../base/format';
import { Log } from '../log/log';
import { PanicDetector, type Surroundings } from '../panic/detector';
import type { Past } from '../faults/past';
import { hooksOf } from '../panic/hooks';
import { NOTHING_READ, type Reading, readRecord } from '../panic/printed';
import type { Findings } from '../panic/report';
import type { Fault, LogRecord, Panic, StackFrame, Warning } from '../base/records';
import type { Symbols } from '../symbols/symbols';
import { backtrace } from '../symbols/unwind/backtrace';
import type { Mishap } from './mishap';

export interface MonitorOptions extends Surroundings {
  readonly logCapacity: number;
  readonly strict: boolean;
  readonly ignoreFaults: readonly FaultPattern[];
  /** Has the core call `Monitor.breakpoint` there too. */
  readonly breakAt: (address: number) => void;
}

/** Where the core must call `Monitor.breakpoint`. */
export const monitorBreakpoints = (symbols: Symbols, cpu: Architecture): number[] => [
  ...hooksOf(symbols).keys(),
  ...divisionEntries(symbols, cpu),
  ...[sbrkOf(symbols)?.address ?? []].flat(),
];

/** What one run of a program has said and done wrong: its log, its panics and its faults. */
export class Monitor {
  exit: (Mishap & { readonly code: number }) | undefined;
  /** Each first use of something that is not emulated. */
  gaps: readonly Mishap[];
  /** Only a monitor that has been told to `keepWarnings` has one. */
  private warningList: FaultList<WarningKind> | undefined;
  private readonly lines: Log;
  private readonly detector: PanicDetector;
  private readonly faultList: FaultList<FaultKind>;
  private reading: Reading;
  private growth: HeapGrowth | undefined;
  /** Printouts that began before this record belong to a panic that was forgotten. */
  private firstPrintout: number;

  constructor(
    private readonly options: MonitorOptions,
    parent?: Monitor,
  ) {
    const { core, symbols, logCapacity, ignoreFaults } = options;
    this.lines = parent?.lines.clone() ?? new Log(logCapacity);
    this.detector = parent?.detector.clone() ?? new PanicDetector(options);
    this.faultList = parent?.faultList.clone() ?? new FaultList(core, symbols, ignoreFaults);
    this.exit = parent?.exit;
    this.gaps = parent?.gaps ?? [];
    this.growth = parent?.growth;
    this.reading = parent?.reading ?? NOTHING_READ;
    this.firstPrintout = parent?.firstPrintout ?? 0;
  }

  clone(): Monitor {
    return new Monitor(this.options, this);
  }

  /** The newest records, oldest first, with `unfinished` last. */
  get records(): LogRecord[] {
    return this.lines.records;
  }

  /** The line that a character stream has begun and not ended. */
  get unfinished(): LogRecord | undefined {
    return this.lines.unfinished;
  }

  /** How many records no longer fit. */
  get dropped(): number {
    return this.lines.dropped;
  }

  /** Each keeps its index, and may gain detail while its handler runs. */
  get panics(): readonly Panic[] {
    return this.detector.panics;
  }

  get faults(): Fault[] {
    return this.faultList.all;
  }

  get warnings(): Warning[] {
    return this.warningList?.all ?? [];
  }

  get keepsWarnings(): boolean {
    return this.warningList !== undefined;
  }

  /** Not passed on to clones. */
  keepWarnings(): void {
    const { core, symbols, ignoreFaults } = this.options;
    this.warningList = new FaultList(core, symbols, ignoreFaults);
  }

  log(level: Level, bytes: Uint8Array): LogRecord {
    return this.finished(this.lines.add(level, bytes, this.options.core.frame + 1), bytes.length);
  }

  /** Gives the record that `byte` ends, if any. */
  print(byte: number): LogRecord | undefined {
    const record = this.lines.print(byte, this.options.core.frame + 1);
    return record && this.finished(record);
  }

  fault(kind: Kind, said: string, address: number, pc: number, late?: Unplaced<Kind>): void {
    if (this.detector.hasRunWild && !late) return;
    const message = kind === 'stack-overflow' && this.isHeap(address >>> 0) ? STACK_MET_HEAP : said;
    if (isWarning(kind)) return void this.warningList?.add(kind, message, address >>> 0, pc >>> 0, late);
    const { core, strict } = this.options;
    const place = this.faultList.add(kind, message, address >>> 0, pc >>> 0, late);
    if (!place || !isMisuse(PLATFORMS[core.spec.name], place)) return;
    if (strict || isSanitizers(kind)) this.detector.fault(`${kind} at ${hex(address)}: ${message}`, place.backtrace);
    else if (kind === 'unsupported') {
      this.gaps = [...this.gaps, this.mishap(kind, `${message} (${hex(address)})`, place.backtrace)];
    }
  }

  exited(code: number): void {
    const { core, symbols } = this.options;
    this.exit ??= { ...this.mishap('exit', `code ${code}`, code === 0 ? [] : backtrace(core, symbols)), code };
  }

  crash(kind: CrashKind, message: string, pc: number): void {
    this.detector.crash(kind, message, pc >>> 0);
  }

  /** At the end of a frame, for a program that was found to stand still for good. */
  stuck(findings: Omit<Findings, 'frame'>): Panic {
    return this.detector.add({ ...findings, frame: this.options.core.frame });
  }

  /** Takes back what `stuck` gave, unless something has followed it. */
  withdraw(panic: Panic): void {
    if (this.panics.at(-1) === panic) this.detector.forget(this.panics.length - 1);
  }

  restart(): void {
    this.detector.restart();
  }

  breakpoint(pc: number): void {
    const { core, symbols } = this.options;
    if (symbols && dividesByZero(core, symbols, pc)) this.fault('division-by-zero', DIVISION_BY_ZERO, pc, pc);
    if (symbols) this.followHeap(symbols, pc);
    this.detector.breakpoint(pc);
  }

  /** After the core has stopped because it was asked to. */
  afterStop(past: Past): void {
    this.placeFaults(past);
    this.detector.afterStop(past);
  }

  endFrame(past: Past): void {
    const { unfinished, total } = this.lines;
    // A handler need not end its last line.
    if (unfinished?.frame === this.options.core.frame) this.notice(readRecord(this.reading, total, unfinished));
    this.placeFaults(past);
    this.detector.endFrame(past);
  }

  /** As `PanicDetector.isCalm`. */
  get isCalm(): boolean {
    const hasPrinted = this.lines.unfinished?.frame === this.options.core.frame;
    const hasWork = this.exit || hasPrinted || this.faultList.hasUnplaced || this.warningList;
    return !hasWork && this.detector.isCalm;
  }

  /** Drops the panics from `index` on, once someone else has reported them. */
  forgetPanics(index: number): void {
    this.faultList.forgetNewest(this.panics.slice(index).filter(({ kind }) => kind === 'fault').length);
    this.detector.forget(index);
    this.reading = NOTHING_READ;
    this.firstPrintout = this.lines.total + (this.lines.unfinished ? 1 : 0);
  }

  private followHeap(symbols: Symbols, pc: number): void {
    const { growth } = this;
    const { core, breakAt } = this.options;
    const sbrk = sbrkOf(symbols);
    if (pc === sbrk?.address) breakAt((this.growth = growthAt(core, sbrk)).returnAddress);
    if (pc !== growth?.returnAddress) return;
    this.growth = undefined;
    const stack = core.cpu.get(PLATFORMS[core.spec.name].cpu.stackPointer);
    if (endGrowth(core, growth, stackLimitOf(core, symbols))) this.fault('stack-overflow', HEAP_MET_STACK, stack, pc);
  }

  /** Whether the stack's limit is a heap's end, and the address lies below it. */
  private isHeap(address: number): boolean {
    const { core, symbols } = this.options;
    return address < core.stackLimit && core.stackLimit > stackLimitOf(core, symbols);
  }

  private placeFaults(past: Past): void {
    for (const late of [...this.faultList.takeUnplaced(past), ...(this.warningList?.takeUnplaced(past) ?? [])])
      this.fault(late.kind, late.message, late.address, late.pc, late);
  }

  private mishap(kind: Mishap['kind'], message: string, backtrace: readonly StackFrame[]): Mishap {
    const { core, symbols } = this.options;
    return { kind, message, ...symbols?.blamedLine(backtrace), frame: core.frame + 1, backtrace };
  }

  private finished(record: LogRecord, size?: number): LogRecord {
    this.reading = readRecord(this.reading, this.lines.total - 1, record, size);
    this.notice(this.reading);
    return record;
  }

  private notice({ printout }: Reading): void {
    if (printout && printout.id >= this.firstPrintout) this.detector.printed(printout);
  }
}
