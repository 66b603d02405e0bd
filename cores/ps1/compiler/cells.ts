import { FIRST_LOCAL } from '../../compiler/emitter';

export const enum Local {
  /** For any use within one step. */
  Scratch = FIRST_LOCAL,
  Value = FIRST_LOCAL + 1,
  /** What `Cell.Branch` would get. */
  Branch = FIRST_LOCAL + 2,
}
export const LOCAL_COUNT = 3;

/**
 * The state of the pipeline and the bus while compiled code runs. A time is the value that the scheduler's budget has
 * then, so later is less.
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

/** A time before any that compiled code can see. */
export const LONG_AGO = 1 << 29;
