import { type Code, Op } from '../../compiler/wasm/code';
import { ArmBit, ArmOp } from '../decode';
import { A, type CpuCode, FlagWord, RESULT, UNFINISHED_CARRY, WIDE } from './cpu-code';
import { Flag, type Instruction } from './instruction';

/** The multiplier takes from one to this many rounds; see `multiplyCycles`. */
export const MAX_ROUNDS = 4;

const isLong = (instruction: Instruction): boolean => instruction.kind === ArmOp.MultiplyLong;

/** The internal cycles besides the rounds. */
export const extraCycles = (instruction: Instruction): number =>
  (isLong(instruction) ? 1 : 0) + (instruction.has(ArmBit.Accumulate) ? 1 : 0);

/** Pushes the number of rounds, less one. Comes before `writeMultiply`, which may overwrite the operand. */
export function pushRounds(cpu: CpuCode, instruction: Instruction): Code {
  const { code } = cpu;
  cpu.get(instruction, instruction.rs);
  if (!isLong(instruction) || instruction.has(ArmBit.Signed)) code.tee(A).get(A).with(Op.ShrS, 31).op(Op.Xor);
  return code
    .with(Op.Or, 1)
    .op(Op.Clz)
    .with(Op.ShrU, 3)
    .with(Op.Xor, MAX_ROUNDS - 1);
}

/** In these instructions the `rn` field holds the destination, or its high word. */
export function writeMultiply(cpu: CpuCode, instruction: Instruction): void {
  if (isLong(instruction)) return writeLong(cpu, instruction);
  const { code } = cpu;
  if (instruction.flagsSet & Flag.C) {
    code.beginWrite();
    cpu.get(instruction, instruction.rm);
    cpu.setFlag(FlagWord.Multiplicand).beginWrite();
    cpu.get(instruction, instruction.rs);
    cpu.setFlag(FlagWord.Multiplier).beginWrite().const(UNFINISHED_CARRY);
    cpu.setFlag(FlagWord.C);
  }
  cpu.begin(instruction.rn);
  cpu.get(instruction, instruction.rm);
  cpu.get(instruction, instruction.rs).op(Op.Mul);
  if (instruction.has(ArmBit.Accumulate)) cpu.get(instruction, instruction.rd).op(Op.Add);
  code.tee(RESULT);
  cpu.set(instruction.rn);
  if (!(instruction.flagsSet & Flag.Nz)) return;
  code.beginWrite().get(RESULT);
  cpu.setFlag(FlagWord.Nz);
}

function writeLong(cpu: CpuCode, instruction: Instruction): void {
  const { code } = cpu;
  const { rd: low, rn: high } = instruction;
  const extend = instruction.has(ArmBit.Signed) ? Op.I64ExtendS : Op.I64ExtendU;
  cpu.get(instruction, instruction.rm).op(extend);
  cpu.get(instruction, instruction.rs).op(extend).op(Op.I64Mul);
  if (instruction.has(ArmBit.Accumulate)) {
    cpu.get(instruction, low).op(Op.I64ExtendU).op(Op.I64Add);
    cpu.get(instruction, high).op(Op.I64ExtendU).const64(32).op(Op.I64Shl).op(Op.I64Add);
  }
  code.set(WIDE);
  cpu.begin(low).get(WIDE).op(Op.WrapI64);
  cpu.set(low);
  cpu.begin(high).get(WIDE).const64(32).op(Op.I64ShrU).op(Op.WrapI64);
  cpu.set(high);
}
