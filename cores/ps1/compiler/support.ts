/** Which instructions compiled code can do, and the most time that each can take. */
import { DIVIDE_CYCLES } from '../../r3000/multiply';
import { CopOp, copOpOf, Funct, functOf, isLoad, isStore, Opcode, opcodeOf } from '../../r3000/opcodes';
import { Cycles } from '../bus/timing';
import { commandCycles } from '../gte/commands';

/** Compiled code is not entered while the bus has more work than this ahead. */
export const MAX_BUS_BACKLOG = 24;

const MAX_GTE_CYCLES = 45;
const MAX_LOAD_CYCLES = Cycles.RamLoad + Cycles.LoadPenalty;
export const MAX_REFILL_CYCLES = Cycles.RamFetch + 4;

export function isCompilable(word: number): boolean {
  const opcode = opcodeOf(word);
  if (opcode === Opcode.Special) return isCompilableFunct(functOf(word));
  if (opcode !== Opcode.Cop2) return opcode <= Opcode.Lui || isLoad(opcode) || isStore(opcode) || isGteTransfer(opcode);
  const operation = copOpOf(word);
  return operation >= CopOp.Command ? commandCycles(word) > 0 : operation <= CopOp.ControlTo && (operation & 1) === 0;
}

const isBetween = (funct: Funct, first: Funct, last: Funct): boolean => funct >= first && funct <= last;

function isCompilableFunct(funct: Funct): boolean {
  if (funct <= Funct.Jalr)
    return funct === Funct.Sll || (funct >= Funct.Srl && funct <= Funct.Sllv) || funct >= Funct.Srlv;
  return (
    isBetween(funct, Funct.Mfhi, Funct.Mtlo) ||
    isBetween(funct, Funct.Mult, Funct.Divu) ||
    isBetween(funct, Funct.Add, Funct.Nor) ||
    isBetween(funct, Funct.Slt, Funct.Sltu)
  );
}

const isGteTransfer = (opcode: Opcode): boolean => opcode === Opcode.Lwc2 || opcode === Opcode.Swc2;

/** Each wait is counted for the instruction that causes it, so `inheritedCyclesOf` covers those from before a block. */
export function maxCyclesOf(word: number): number {
  const opcode = opcodeOf(word);
  if (isLoad(opcode) || opcode === Opcode.Lwc2) return 1 + MAX_LOAD_CYCLES;
  if (isStore(opcode) || opcode === Opcode.Swc2) return 1 + Cycles.RamStoreOtherPage;
  if (opcode === Opcode.Cop2) return 1 + (copOpOf(word) >= CopOp.Command ? commandCycles(word) : 0);
  const multiplies = opcode === Opcode.Special && functOf(word) >= Funct.Mult && functOf(word) <= Funct.Divu;
  return 1 + (multiplies ? DIVIDE_CYCLES : 0);
}

/** The longest that an instruction can wait for what began before its block: the bus, the multiplier or the GTE. */
export function inheritedCyclesOf(word: number): number {
  const opcode = opcodeOf(word);
  if (opcode === Opcode.Cop2 || isGteTransfer(opcode)) return MAX_GTE_CYCLES;
  const usesMultiplier = opcode === Opcode.Special && isBetween(functOf(word), Funct.Mfhi, Funct.Divu);
  return usesMultiplier ? DIVIDE_CYCLES + 1 : MAX_BUS_BACKLOG;
}
