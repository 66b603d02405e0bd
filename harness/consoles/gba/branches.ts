import { Instruction } from '../../../cores/arm7/compiler/instruction';
import { ArmBit, ArmOp, decodeThumb, ThumbOp } from '../../../cores/arm7/decode';
import { expandThumb, pcOffset } from '../../../cores/arm7/expand';
import { Condition, Reg } from '../../../cores/arm7/psr';
import type { Branch, FindBranches } from '../branches';

export const armBranches: FindBranches = (read, entry, end) => {
  const size = entry % 2 === 1 ? 2 : 4;
  const start = entry - (entry % 2);
  const found: Branch[] = [];
  const instruction = new Instruction();
  /** Constants and the tables of `switch` lie between the instructions, and must not be taken for any. */
  const literals = new Set<number>();
  for (let address = start; address < end; address += size) {
    if (literals.has(address - (address % 4))) continue;
    const opcode = read(address, size);
    const pc = address + 2 * size;
    instruction.decode(size === 2 ? expandThumb(opcode) : opcode | 0, 0);
    const { kind, rn, condition } = instruction;
    if (kind === ArmOp.SingleTransfer && rn === Reg.Pc && instruction.hasOffset)
      literals.add(pc - (pc % 4) + instruction.offset);
    if (!instruction.jumps || condition >= Condition.Always) continue;
    const distance = size === 2 ? pcOffset(opcode) : (opcode << 8) >> 6;
    const staysInside = pc + distance >= start && pc + distance < end;
    const isCode =
      size === 2 ? decodeThumb(opcode) === ThumbOp.BranchIf && staysInside : isArmJump(instruction, staysInside);
    if (isCode) found.push({ address, end: address + size });
  }
  return found;
};

/** An address in a table reads as an instruction with the condition EQ, and now and then as one that sets the pc. */
function isArmJump(instruction: Instruction, staysInside: boolean): boolean {
  const { kind, condition, rn } = instruction;
  if (kind === ArmOp.Branch) return staysInside || instruction.has(ArmBit.Link) || condition !== Condition.Eq;
  return kind === ArmOp.Bx || rn === Reg.Sp || condition !== Condition.Eq;
}
