import type { CpuPort } from '../../cores/core';

/** The C calling convention, in `CpuPort`'s register numbers. Both consoles pass four words in registers. */
export interface Abi {
  readonly firstArgument: number;
  readonly firstResult: number;
  readonly stackPointer: number;
  readonly returnAddress: number;
  /** Besides the stack pointer, the registers that a call leaves as they were. */
  readonly calleeSaved: readonly number[];
  /** A larger struct is returned through a pointer, which goes before the first argument. */
  readonly largestStructResult: number;
  /** Bytes that the caller leaves free below the stack arguments. */
  readonly homeSpace: number;
  /** Buffers too big for the stack go just below this address; undefined where the stack has room for any. */
  readonly spareMemoryEnd?: number;
}

/** Reads a halfword or a word of code. */
export type ReadCode = (address: number, size: 2 | 4) => number;

/** How to get a caller's registers from a function's, at one instruction. */
export interface FrameRule {
  /** The caller's stack pointer is this register plus `size`. */
  readonly base: number;
  readonly size: number;
  /** Where registers were saved, relative to the caller's stack pointer. */
  readonly saved: ReadonlyMap<number, number>;
}

/** What one instruction does to the course of a program. With no `kind`, it only leads to the next. */
export interface Flow {
  /** With its delay slot. */
  readonly size: number;
  /** Any jump to a computed address counts as a return. */
  readonly kind?: 'jump' | 'call' | 'return' | 'trap';
  readonly isConditional?: boolean;
  readonly target?: number;
  /** The address of a word that it loads from among the code. */
  readonly literal?: number;
}

/** What diagnostics need to know of a CPU's machine code. Registers go by `CpuPort`'s numbers. */
export interface Architecture extends Abi {
  readonly programCounter: number;
  /** The words of a function that only returns 0. */
  readonly returnZero: readonly number[];
  /** A program divides by zero if it enters one of these routines of its C runtime with 0 in all these registers. */
  readonly division: { readonly routines: readonly string[]; readonly divisor: readonly number[] };
  /** The call that left this return address; undefined if no call comes before it. */
  callBefore(read: ReadCode, returnAddress: number): number | undefined;
  /** The call that led to `pc`, if all that lies there is a jump through a register: Thumb code has no such call. */
  trampolineCall?(read: ReadCode, pc: number, returnAddress: number): number | undefined;
  /** For code with no call frame information: follows a function's stack changes from its symbol's address to `pc`. */
  scanFrame(read: ReadCode, entry: number, pc: number): FrameRule;
  /** Whether the instruction at `pc` belongs to a loop that does nothing and never ends. */
  isEndlessLoop(read: ReadCode, pc: number): boolean;
  /** The address is as a function's symbol has it, with ARM's Thumb bit. */
  flowAt(read: ReadCode, address: number): Flow;
  /** Whether the address belongs to the BIOS or the kernel. */
  isFirmware(address: number): boolean;
  /** True at least as a handler is entered, and again just before it goes back to what it interrupted. */
  isServingInterrupt(cpu: CpuPort): boolean;
  /** If the instruction at `pc` is the first of an interrupt: a test for the first one after it. */
  interruptAt(cpu: CpuPort, pc: number): ((pc: number) => boolean) | undefined;
}

export const signExtend = (value: number, bits: number): number => (value << (32 - bits)) >> (32 - bits);
