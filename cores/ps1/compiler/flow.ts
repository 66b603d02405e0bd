/** A block from top to bottom, and where it goes from there. */
import { destinationOf, isBranch } from '../../r3000/opcodes';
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
  writer.time.tellBus();
  if (plan.endsInBranch) writeJumps(writer);
  else writeEnd(writer);
  writer.exits.close();
}

function writeEnd(writer: BlockWriter): void {
  const { code, plan, time } = writer;
  const next = writer.site(writer.address, writer.context);
  time.tell(time.load);
  if (plan.isCutShort) code.jump(next, time.cycles);
  else code.interpret(next, time.cycles);
}

function writeJumps(writer: BlockWriter): void {
  const { code } = writer;
  const { cycles } = writer.time;
  const { branch, slot, contextAtTarget } = writer.plan;
  const next = (slot + 4) | 0;
  if (isComputed(branch)) {
    tellOfJump(writer);
    writer.pushOutcome().set(Local.Value);
    code.const(contextAtTarget).set(Local.Scratch).jumpComputed(Local.Value, Local.Scratch, cycles);
    return;
  }
  if (!isAlwaysTaken(branch)) writer.pushOutcome().if();
  tellOfJump(writer);
  const target = writer.site(targetOf(branch, slot), contextAtTarget);
  if (destinationOf(branch) === (Reg.Zero as number)) code.jump(target, cycles);
  else code.jumpAndReturn(target, cycles, writer.site(next, 0));
  if (!isAlwaysTaken(branch)) code.end().jump(writer.site(next, contextAtTarget), cycles);
}

function writeBranch(writer: BlockWriter, word: number): void {
  if (writer.plan.decidesEarly) writer.decideBranch();
  const link: Reg = destinationOf(word);
  if (link === Reg.Zero) return;
  writer.code.beginWrite().const((writer.address + 8) | 0);
  writer.set(link);
}
