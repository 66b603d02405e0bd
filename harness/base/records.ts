/** What a machine reports. Everything here is public. */
import { CRASH_KINDS, type FaultKind, type WarningKind } from '../../cores/core';

export const LOG_LEVELS = ['fatal', 'error', 'warn', 'info', 'debug'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

export interface LogRecord {
  readonly text: string;
  readonly level: LogLevel;
  /** The frame in which it was logged, counting from 1. */
  readonly frame: number;
}

export interface SourceLine {
  /** With `/` between its parts; relative to where it was compiled, if it lies below there. */
  readonly file: string;
  readonly line: number;
}

export interface StackFrame {
  readonly address: number;
  readonly function?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

/** `panic` is Rust's or a fatal log record, `assert` a failed C or C++ assertion, `fault` one under `strict` or `sanitize`. */
export const PANIC_KINDS = ['panic', 'fault', 'hang', ...CRASH_KINDS] as const;
export type PanicKind = (typeof PANIC_KINDS)[number];

/** Later ones are not listed. */
export const MAX_PANICS = 1000;

export interface Panic {
  readonly kind: PanicKind;
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly function?: string;
  readonly frame: number;
  /** Innermost first. */
  readonly backtrace: readonly StackFrame[];
  /** Where only part is known: which part is missing, and the build setting that would give it. */
  readonly hint?: string;
}

export interface Fault<Kind = FaultKind> {
  readonly kind: Kind;
  readonly message: string;
  readonly address: number;
  /** The frame in which it first happened. */
  readonly frame: number;
  readonly count: number;
  readonly pc: number;
  readonly source?: SourceLine;
  /** Of the first time, innermost first. */
  readonly backtrace: readonly StackFrame[];
}

export type Warning = Fault<WarningKind>;

export interface HeapBlock {
  readonly address: number;
  readonly size: number;
  /** When and where it was made, innermost first. */
  readonly frame: number;
  readonly backtrace: readonly StackFrame[];
}

/** In bytes, since boot. */
export interface MemoryUse {
  readonly stackPeak: number;
  readonly heapPeak: number;
  readonly heapInUse: number;
  /** Those that have not been freed, by address. */
  readonly blocks: readonly HeapBlock[];
}

export interface Write {
  /** The register's name, or its address in hexadecimal where it has none. */
  readonly register: string;
  readonly address: number;
  readonly value: number;
  /** In bits. */
  readonly width: 8 | 16 | 32;
  /** The fields that the write covered; for the first word of a command, the decoded command. */
  readonly fields: Readonly<Record<string, unknown>>;
  readonly frame: number;
  readonly scanline: number;
  readonly during: 'draw' | 'hblank' | 'vblank';
  readonly cycle: number;
  readonly pc: number;
  readonly by: 'CPU' | 'DMA' | 'BIOS';
  readonly source?: SourceLine;
}
