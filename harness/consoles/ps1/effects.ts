import type { Core } from '../../../cores/core';
import {
  branchTarget,
  CopOp,
  copOpOf,
  destinationOf,
  Funct,
  functOf,
  isBranch,
  isLoad,
  isStore,
  Opcode,
  opcodeOf,
  rsOf,
  rtOf,
  sourcesOf,
} from '../../../cores/r3000/opcodes';
import { Reg } from '../../../cores/r3000/registers';
import { bitsOf, type Effects } from '../waits';

const LO = 33;
const HI = 34;
const OPAQUE: Effects = { reads: [], writes: [], steers: [], isOpaque: true };

const withoutZero = (registers: number[]): number[] => registers.filter((register) => register !== Reg.Zero);

export function mipsEffects(core: Core, pc: number): Effects {
  const word = core.peek(pc, 32) | 0;
  const opcode = opcodeOf(word);
  const reads = withoutZero(bitsOf(sourcesOf(word)));
  const writes = withoutZero([destinationOf(word)]);
  if (isLoad(opcode) || isStore(opcode)) {
    return { reads: [], writes: [], steers: withoutZero([rsOf(word)]), moves: [rtOf(word)] };
  }
  if (isBranch(word)) {
    const hasCondition = opcode !== Opcode.Special && reads.length > 0;
    const target = branchTarget(word, pc + 4) >>> 0;
    const branch = { conditions: reads, isComparison: reads.length === 2, delaySlot: pc + 4, next: pc + 8, target };
    return { reads: [], writes, steers: reads, branch: hasCondition ? branch : undefined };
  }
  if (opcode === Opcode.Cop0) return { reads: [], writes, steers: copOpOf(word) === CopOp.MoveTo ? reads : [] };
  if (opcode > Opcode.Cop0) return OPAQUE;
  if (opcode !== Opcode.Special) return { reads, writes, steers: [] };

  const funct = functOf(word);
  if (funct === Funct.Syscall || funct === Funct.Break) return OPAQUE;
  if (funct === Funct.Mfhi || funct === Funct.Mflo) return { reads: [LO, HI], writes, steers: [] };
  if (funct === Funct.Mthi || funct === Funct.Mtlo)
    return { reads, writes: [funct === Funct.Mthi ? HI : LO], steers: [] };
  return { reads, writes: funct >= Funct.Mult && funct <= Funct.Divu ? [LO, HI] : writes, steers: [] };
}
