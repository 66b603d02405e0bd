import { isBranch, Opcode, opcodeOf, rsOf, rtOf } from '../../../cores/r3000/opcodes';
import type { Branch, FindBranches } from '../branches';

function isConditional(word: number): boolean {
  const opcode = opcodeOf(word);
  if (!isBranch(word) || opcode === Opcode.Special || opcode === Opcode.J || opcode === Opcode.Jal) return false;
  // Comparing a register with itself, or zero with zero, is how `b` and `bal` are written.
  return rsOf(word) !== (opcode === Opcode.Beq || opcode === Opcode.Bne ? rtOf(word) : 0);
}

export const mipsBranches: FindBranches = (read, entry, end) => {
  const found: Branch[] = [];
  for (let address = entry; address < end; address += 4) {
    if (isConditional(read(address, 4))) found.push({ address, end: address + 8 });
  }
  return found;
};
