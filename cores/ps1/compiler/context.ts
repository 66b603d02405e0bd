/** A site's context: what is known of the pipeline before its instruction. It is 0 where nothing is in flight. */
import { destinationOf, hasLoadDelay, isLoad, opcodeOf } from '../../r3000/opcodes';
import { waitsForLoad } from '../../r3000/r3000';
import { Cycles } from '../bus/timing';

export const enum Context {
  /** `R3000.loadRegister` and `loadAge`. */
  Register = 31,
  AgeShift = 5,
  Age = 7 << AgeShift,
  /** That load's data may not have come yet: see `Cell.LoadDone`. */
  Timed = 1 << 8,
  /** The instruction is in a delay slot: see `Cell.Branch`. Only the interpreter goes on from such a site. */
  InSlot = 1 << 9,
}

export const registerOf = (context: number): number => context & Context.Register;
export const ageOf = (context: number): number => (context & Context.Age) >> Context.AgeShift;

/** The register whose new value the instruction cannot see, or 0. */
export const delayedRegisterOf = (context: number): number => (ageOf(context) === 0 ? registerOf(context) : 0);

/** A load is forgotten as soon as nothing can have to wait for it. */
export function contextAfter(context: number, word: number): number {
  if (hasLoadDelay(word)) {
    const register = destinationOf(word);
    return register !== 0 && isLoad(opcodeOf(word)) ? register | Context.Timed : register;
  }
  const age = ageOf(context) + 1;
  const isOver = !(context & Context.Timed) || age >= Cycles.RamLoad || waitsForLoad(word, registerOf(context), age);
  return isOver ? 0 : context + (1 << Context.AgeShift);
}
