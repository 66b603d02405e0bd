/** What calls take and give. All of this is public. */

/**
 * A number or boolean is a 32-bit word, and a bigint a 64-bit value. A typed array or DataView is passed as a
 * pointer to a copy, which is copied back afterwards; a string as a pointer to its UTF-8, ended by a zero.
 */
export type Argument = number | boolean | bigint | string | ArrayBufferView;

export interface InvokeOptions {
  /** The call throws after this many cycles. Default: two seconds of the console's time. */
  maxCycles?: number;
  /** Whether interrupts are served during the call. Default: they wait, so that cycle counts are exact. */
  interrupts?: boolean;
}

export interface InvokeResult {
  /** The result as a signed 32-bit number. */
  value: number;
  /** The result as a signed 64-bit number, for a function that returns one. */
  value64: bigint;
  /** From the function's first instruction through its return. */
  cycles: number;
}

export interface SwiRegisters<Value = number> {
  r0: Value;
  r1: Value;
  r2: Value;
  r3: Value;
}

export interface SwiOptions {
  /** Which instruction set makes the call. Default `'thumb'`. */
  from?: 'thumb' | 'arm';
  maxCycles?: number;
}
