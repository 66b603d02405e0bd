/** What calls take and give. All of this is public. */

/**
 * What `set` takes for the parameter's type. For a pointer, an object, an array, a typed array or a DataView is passed
 * as a copy, which is copied back afterwards; a string as its UTF-8, ended by a zero. Where the type is not known, a
 * number or boolean is a 32-bit word and a bigint a 64-bit value.
 */
export type Argument = number | boolean | bigint | string | object | null;

export interface InvokeOptions {
  /** The call throws after this many cycles. Default: two seconds of the console's time. */
  maxCycles?: number;
  /** Whether interrupts are served during the call. Default: they wait, so that cycle counts are exact. */
  interrupts?: boolean;
}

export interface InvokeResult<Value = number> {
  /** The result, as `call` gives it. */
  value: Value;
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
