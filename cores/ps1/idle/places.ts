import { Reg } from '../../r3000/registers';

/** A place is where a loop keeps a value: a register by its number, or one of the words of memory that it stores to. */
export const FIRST_VARIABLE: number = Reg.Count;
/** A wait that calls several functions saves many registers on the stack. */
const MAX_VARIABLES = 48;
export const PLACES = FIRST_VARIABLE + MAX_VARIABLES;

/** What a round did first with a place. */
export const enum Use {
  None = 0,
  Read = 1,
  /** So what it held before does not matter. */
  Written = 2,
}
