/** Where a branch goes. */
import { branchTarget, jumpTarget, Opcode, opcodeOf, rsOf, rtOf } from '../../r3000/opcodes';

const isJump = (word: number): boolean => opcodeOf(word) === Opcode.J || opcodeOf(word) === Opcode.Jal;
export const isComputed = (word: number): boolean => opcodeOf(word) === Opcode.Special;
export const isAlwaysTaken = (word: number): boolean =>
  isJump(word) || (opcodeOf(word) === Opcode.Beq && rsOf(word) === rtOf(word));

/** If it is taken. `computed` is the register of a JR or JALR. */
export function targetOf(word: number, slot: number, computed = 0): number {
  if (isComputed(word)) return computed;
  return isJump(word) ? jumpTarget(word, slot) : branchTarget(word, slot);
}

/** `outcome` is what `Cell.Branch` holds. */
export const isTaken = (word: number, outcome: number): boolean =>
  isComputed(word) || isAlwaysTaken(word) || outcome !== 0;
