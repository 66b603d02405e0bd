/** Where a branch goes. */
import type { Emitter } from '../../compiler/emitter';
import { Op } from '../../compiler/wasm/code';
import { branchesIfNegative, branchTarget, jumpTarget, Opcode, opcodeOf, rsOf, rtOf } from '../../r3000/opcodes';
import type { BlockWriter } from './block-writer';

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

/** Pushes that, from the registers as they are. */
export function pushCondition(writer: BlockWriter, word: number): Emitter {
  if (isAlwaysTaken(word)) return writer.code.const(1);
  const opcode = opcodeOf(word);
  const code = writer.get(rsOf(word));
  if (opcode === Opcode.Beq || opcode === Opcode.Bne)
    return writer.get(rtOf(word)).op(opcode === Opcode.Beq ? Op.Eq : Op.Ne);
  if (opcode === Opcode.BranchOnSign) return code.with(branchesIfNegative(word) ? Op.LtS : Op.GeS, 0);
  return isComputed(word) ? code : code.with(opcode === Opcode.Blez ? Op.LeS : Op.GtS, 0);
}
