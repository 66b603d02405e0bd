import { FIRST_LOCAL, MAX_BLOCK_CYCLES } from '../../compiler/emitter';

export const enum Local {
  /** For any use within one step. */
  Scratch = FIRST_LOCAL,
  Value = FIRST_LOCAL + 1,
}
export const LOCAL_COUNT = 2;

/**
 * The state of the pipeline and the bus while compiled code runs. A time is the value that the scheduler's budget has
 * then, so later is less; plus `TIME_BIAS`.
 */
export const enum Cell {
  BusFree,
  LoadDone,
  MultiplyDone,
  GteDone,
  Page,
  StaleValue,
  StackLimit,
  GteUsable,
  /** An `IdleStop`. */
  IdleStop,
  /** For a site in a delay slot: the target of a computed jump, or whether a branch is taken. */
  Branch,
  /** Takes what is loaded for no register. */
  Spare,
  Count,
}

/** Whether compiled code stops at the sites of idle loops. Only `On` has the sign bit. */
export const enum IdleStop {
  On = -1,
  Off,
  /** It has just stopped at one. */
  Made,
}

/** Keeps a time less the budget above 0 throughout a block, so that it can index a table. */
export const TIME_BIAS = 2 * (MAX_BLOCK_CYCLES + 1);
/** Nothing waits for what was done this many cycles ago, so no earlier time is told. */
export const LONG_AGO = 8;
/** Compiled code is stopped at least this often, give or take a block. */
export const MAX_RUN_CYCLES = 1 << 16;
