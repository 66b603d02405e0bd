import { Instruction } from '../../../cores/arm7/compiler/instruction';
import { ArmBit, ArmOp } from '../../../cores/arm7/decode';
import { expandThumb, pcOffset } from '../../../cores/arm7/expand';
import { Condition, Psr, Reg } from '../../../cores/arm7/psr';
import type { Core } from '../../../cores/core';
import { signExtend } from '../architecture';
import { bitsOf, type Effects } from '../waits';
import { CPSR } from './cpu';

/** The flags are followed as registers of their own, under numbers for which `CpuPort` gives 0. */
const FIRST_FLAG = CPSR + 1;
const PC_BIT = 1 << Reg.Pc;
/** r0 to r3, and those of them in which a BIOS call gives its results. */
const CALL_ARGUMENTS = 0b1111;
const CALL_RESULTS = 0b1011;

const flags = (mask: number): number[] => bitsOf(mask << FIRST_FLAG);
/** The program counter is known wherever it is read. */
const operands = (mask: number): number[] => bitsOf(mask & ~PC_BIT);

export function armEffects(core: Core, pc: number): Effects {
  const isThumb = (core.cpu.get(CPSR) & Psr.Thumb) !== 0;
  const size = isThumb ? 2 : 4;
  const opcode = core.peek(pc, isThumb ? 16 : 32);
  const instruction = new Instruction();
  instruction.decode(isThumb ? expandThumb(opcode) : opcode | 0, pc + 2 * size);
  const effects = instruction.count > 0 ? ofTransfer(instruction) : ofOperation(instruction);
  if (instruction.condition === Condition.Always || !instruction.jumps) return effects;

  const offset = isThumb ? pcOffset(opcode) : 4 * signExtend(opcode, 24);
  const { kind, rm, flagsRead } = instruction;
  const target =
    kind === ArmOp.Branch ? instruction.pc + offset : kind === ArmOp.Bx ? core.cpu.get(rm) & ~1 : undefined;
  return { ...effects, branch: { conditions: flags(flagsRead), next: pc + size, target } };
}

function ofTransfer(instruction: Instruction): Effects {
  const { kind, opcode, rd, rn } = instruction;
  return {
    reads: [],
    writes: [],
    steers: [...operands(instruction.reads), ...flags(instruction.flagsRead)],
    moves: kind === ArmOp.BlockTransfer ? bitsOf(opcode & 0xffff) : [rd],
    isLiteral: rn === Reg.Pc && instruction.has(ArmBit.Load),
  };
}

function ofOperation(instruction: Instruction): Effects {
  const { kind, condition, flagsRead, flagsSet, rd, rs, rm, rn } = instruction;
  let { writes } = instruction;
  let reads = 0;
  switch (kind) {
    case ArmOp.Branch:
    case ArmOp.Mrs:
      break;
    case ArmOp.Bx:
      reads = 1 << rm;
      break;
    case ArmOp.Multiply:
    case ArmOp.MultiplyLong:
      reads = (1 << rm) | (1 << rs) | (instruction.has(ArmBit.Accumulate) ? (1 << rd) | writes : 0);
      break;
    case ArmOp.Msr:
      return { reads: [], writes: [], steers: instruction.has(ArmBit.Immediate) ? [] : [rm] };
    case ArmOp.Swap:
      return { reads: [], writes: [], steers: [rn, rm], moves: [rd, rm] };
    case ArmOp.Swi:
      [reads, writes] = [CALL_ARGUMENTS, CALL_RESULTS];
      break;
    case ArmOp.Undefined:
      return { reads: [], writes: [], steers: [], isOpaque: true };
    default:
      ({ reads } = instruction);
  }
  const results = [...bitsOf(writes), ...flags(flagsSet)];
  // One that is passed over leaves what was there.
  const kept = condition === Condition.Always ? [] : results.filter((register) => register !== Reg.Pc);
  return { reads: [...operands(reads), ...flags(flagsRead), ...kept], writes: results, steers: [] };
}
