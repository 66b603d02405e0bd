/** A block from top to bottom, and where it goes from there. */
import { Op } from '../../compiler/wasm/code';
import { branchesIfNegative, destinationOf, isBranch, Opcode, opcodeOf, rsOf, rtOf } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import type { BlockWriter } from './block-writer';
import { isAlwaysTaken, isComputed, targetOf } from './branches';
import { Local } from './cells';
import { writeInstruction } from './instructions';
import { followPointers, testMarks, tellOfJump } from './probes';

export function writeBlock(writer: BlockWriter): void {
  const { plan } = writer;
  for (let index = 0; index < plan.length; index++) {
    const word = plan.words[index];
    writer.begin(word);
    testMarks(writer, word);
    followPointers(writer, word);
    if (isBranch(word)) writeBranch(writer, word);
    else writeInstruction(writer, word);
    writer.end(word);
  }
  if (plan.endsInBranch) writeJumps(writer);
  else writeEnd(writer);
  writer.exits.close();
}

function writeEnd(writer: BlockWriter): void {
  const { code, plan } = writer;
  writer.settleLoad();
  if (plan.isCutShort) code.jump(writer.site(writer.address, writer.context), writer.cycles);
  else code.interpret(writer.site(writer.address, writer.context), writer.cycles);
}

function writeJumps(writer: BlockWriter): void {
  const { code, cycles } = writer;
  const { branch, slot, contextAtTarget } = writer.plan;
  if (isComputed(branch)) {
    tellOfJump(writer);
    code.const(contextAtTarget).set(Local.Scratch).jumpComputed(Local.Branch, Local.Scratch, cycles);
    return;
  }
  if (!isAlwaysTaken(branch)) code.get(Local.Branch).if();
  tellOfJump(writer);
  const target = writer.site(targetOf(branch, slot), contextAtTarget);
  if (destinationOf(branch) === Reg.Zero) code.jump(target, cycles);
  else code.jumpAndReturn(target, cycles, writer.site((slot + 4) | 0, 0));
  if (!isAlwaysTaken(branch)) code.end().jump(writer.site((slot + 4) | 0, contextAtTarget), cycles);
}

/** Decides it into `Local.Branch`, and links. */
function writeBranch(writer: BlockWriter, word: number): void {
  const { code } = writer;
  if (!isAlwaysTaken(word)) {
    const opcode = opcodeOf(word);
    writer.get(rsOf(word));
    if (opcode === Opcode.Beq || opcode === Opcode.Bne)
      writer.get(rtOf(word)).op(opcode === Opcode.Beq ? Op.Eq : Op.Ne);
    else if (opcode === Opcode.BranchOnSign) code.with(branchesIfNegative(word) ? Op.LtS : Op.GeS, 0);
    else if (!isComputed(word)) code.with(opcode === Opcode.Blez ? Op.LeS : Op.GtS, 0);
    code.set(Local.Branch);
  }
  const link: Reg = destinationOf(word);
  if (link === Reg.Zero) return;
  code.beginWrite().const((writer.address + 8) | 0);
  writer.set(link);
}
