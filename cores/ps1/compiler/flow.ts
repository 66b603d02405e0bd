/** A block from top to bottom, and where it goes from there. */
import type { Site, Sites } from '../../compiler/sites';
import { Op } from '../../compiler/wasm/code';
import {
  branchesIfNegative,
  branchTarget,
  destinationOf,
  hasLoadDelay,
  isBranch,
  jumpTarget,
  Opcode,
  opcodeOf,
  rsOf,
  rtOf,
} from '../../r3000/opcodes';
import { type BlockWriter, Local, type Plan } from './block-writer';
import { writeInstruction } from './instructions';
import { followPointers, testMarks, tellOfJump } from './probes';

const isJump = (word: number): boolean => opcodeOf(word) === Opcode.J || opcodeOf(word) === Opcode.Jal;
const isComputed = (word: number): boolean => opcodeOf(word) === Opcode.Special;
const isAlwaysTaken = (word: number): boolean =>
  isJump(word) || (opcodeOf(word) === Opcode.Beq && rsOf(word) === rtOf(word));

/** Where a branch goes if it is taken; `computed` is the register of a JR or JALR. */
export function targetOf(word: number, slot: number, computed = 0): number {
  if (isComputed(word)) return computed;
  return isJump(word) ? jumpTarget(word, slot) : branchTarget(word, slot);
}

/** `outcome` is what `Cell.Branch` holds. */
export const isTaken = (word: number, outcome: number): boolean =>
  isComputed(word) || isAlwaysTaken(word) || outcome !== 0;

interface Ending {
  readonly branch: number;
  readonly slot: number;
  /** Past a branch, only a load in the delay slot is remembered. */
  readonly context: number;
}

function endingOf({ address, words }: Plan): Ending | undefined {
  const last = words.length - 1;
  if (last === 0 || !isBranch(words[last - 1])) return undefined;
  const context = hasLoadDelay(words[last]) ? destinationOf(words[last]) : 0;
  return { branch: words[last - 1], slot: (address + 4 * last) | 0, context };
}

export function targetsOf(plan: Plan, sites: Sites): Site[] {
  const ending = endingOf(plan);
  if (!ending) return [];
  const { branch, slot, context } = ending;
  const targets = isComputed(branch) ? [] : [sites.at(targetOf(branch, slot), context)];
  if (!isComputed(branch) && !isAlwaysTaken(branch)) targets.push(sites.at((slot + 4) | 0, context));
  // A call comes back to here, so what is there belongs in the same batch.
  if (destinationOf(branch) !== 0) targets.push(sites.at((slot + 4) | 0, 0));
  return targets;
}

export function writeBlock(writer: BlockWriter): void {
  const { code, plan } = writer;
  for (const word of plan.words) {
    writer.begin(word);
    testMarks(writer, word);
    followPointers(writer, word);
    if (isBranch(word)) writeBranch(writer, word);
    else writeInstruction(writer, word);
    writer.end(word);
  }

  const { cycles } = writer;
  const ending = endingOf(plan);
  if (!ending) {
    const next = writer.site(writer.address, writer.context);
    if (plan.isCutShort) code.jump(next, cycles);
    else code.interpret(next, cycles);
    return;
  }
  const { branch, slot, context } = ending;
  if (isComputed(branch)) {
    tellOfJump(writer, undefined);
    code.const(context).set(Local.Scratch).jumpComputed(Local.Branch, Local.Scratch, cycles);
    return;
  }
  const target = writer.site(targetOf(branch, slot), context);
  if (!isAlwaysTaken(branch)) code.get(Local.Branch).if();
  tellOfJump(writer, targetOf(branch, slot));
  code.jump(target, cycles);
  if (!isAlwaysTaken(branch)) code.end().jump(writer.site(slot + 4, context), cycles);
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
  writer.set(destinationOf(word), () => code.const(writer.address + 8));
}
