/** Data processing. */
import { type Code, Op } from '../../compiler/wasm/code';
import { rotatedImmediate } from '../arm';
import { AluOp, ArmOp } from '../decode';
import { A, B, type CpuCode, FlagWord, RESULT } from './cpu-code';
import { Flag, type Instruction, isArithmetic, isTest, takesCarry } from './instruction';
import { shiftByImmediate, shiftByRegister } from './shifter';

export function writeAlu(cpu: CpuCode, instruction: Instruction): void {
  const { code } = cpu;
  const { flagsSet, rd } = instruction;
  const op: AluOp = (instruction.opcode >> 21) & 15;
  if (!isTest(op)) cpu.begin(rd);
  else if (flagsSet === 0) return;

  const constant = plainConstant(instruction, op);
  if (constant >= 0) addConstant(cpu, instruction, op, constant);
  else if (isArithmetic(op)) calculate(cpu, instruction, op);
  else combine(cpu, instruction, op);

  if (isTest(op)) code.set(RESULT);
  else {
    if (flagsSet !== 0) code.tee(RESULT);
    cpu.set(rd);
  }
  if (flagsSet & Flag.Nz) {
    code.beginWrite().get(RESULT);
    cpu.setFlag(FlagWord.Nz);
  }
  if (!isArithmetic(op)) return;
  if (flagsSet & Flag.C) {
    if (constant >= 0) pushCarryOfConstant(code.beginWrite(), op, constant);
    else pushCarry(code.beginWrite(), op);
    cpu.setFlag(FlagWord.C);
  }
  if (flagsSet & Flag.V) {
    if (constant >= 0) pushOverflowOfConstant(code.beginWrite(), op, constant);
    else pushOverflow(code.beginWrite(), op);
    cpu.setFlag(FlagWord.V);
  }
}

const subtracts = (op: AluOp): boolean => op === AluOp.Sub || op === AluOp.Cmp || op === AluOp.Rsb;

/** What an ADD, SUB or CMP takes from its opcode, since that makes its flags simple. Negative for all else. */
function plainConstant({ kind, opcode }: Instruction, op: AluOp): number {
  const isPlain = kind === ArmOp.AluImmediate && (op === AluOp.Add || op === AluOp.Sub || op === AluOp.Cmp);
  return isPlain ? rotatedImmediate(opcode) : -1;
}

function pushOperand(cpu: CpuCode, instruction: Instruction, carries: boolean): void {
  if (instruction.kind === ArmOp.AluShiftByImmediate) return shiftByImmediate(cpu, instruction, carries);
  if (instruction.kind === ArmOp.AluShiftByRegister) return shiftByRegister(cpu, instruction, carries);
  const operand = rotatedImmediate(instruction.opcode);
  cpu.code.const(operand);
  if (!carries) return;
  cpu.code.beginWrite().const(operand >>> 31);
  cpu.setFlag(FlagWord.C);
}

function combine(cpu: CpuCode, instruction: Instruction, op: AluOp): void {
  const { code } = cpu;
  pushOperand(cpu, instruction, (instruction.flagsSet & Flag.C) !== 0);
  if (op === AluOp.Bic || op === AluOp.Mvn) code.with(Op.Xor, -1);
  if (op === AluOp.Mov || op === AluOp.Mvn) return;
  cpu.get(instruction, instruction.rn);
  code.op(op === AluOp.Orr ? Op.Or : op === AluOp.Eor || op === AluOp.Teq ? Op.Xor : Op.And);
}

/** Leaves the adder's inputs in A and B if C or V will be needed. SBC and RSC add the complement. */
function calculate(cpu: CpuCode, instruction: Instruction, op: AluOp): void {
  const { code } = cpu;
  const keepsInputs = (instruction.flagsSet & (Flag.C | Flag.V)) !== 0;
  const isReversed = op === AluOp.Rsb || op === AluOp.Rsc;
  if (isReversed) pushOperand(cpu, instruction, false);
  else cpu.get(instruction, instruction.rn);
  if (keepsInputs) code.tee(A);
  if (isReversed) cpu.get(instruction, instruction.rn);
  else pushOperand(cpu, instruction, false);
  if (op === AluOp.Sbc || op === AluOp.Rsc) code.with(Op.Xor, -1);
  if (keepsInputs) code.tee(B);
  code.op(subtracts(op) ? Op.Sub : Op.Add);
  if (takesCarry(op)) cpu.getFlag(FlagWord.C).op(Op.Add);
}

/** Leaves the register in A if C or V will need it. */
function addConstant(cpu: CpuCode, instruction: Instruction, op: AluOp, constant: number): void {
  const code = cpu.get(instruction, instruction.rn);
  if (constant === 0) return;
  if (instruction.flagsSet & (Flag.C | Flag.V)) code.tee(A);
  code.with(Op.Add, subtracts(op) ? 0 - constant : constant);
}

function pushCarryOfConstant(code: Code, op: AluOp, constant: number): Code {
  if (constant === 0) return code.const(Number(subtracts(op)));
  return subtracts(op) ? code.get(A).with(Op.GeU, constant) : code.get(RESULT).with(Op.LtU, constant);
}

/** The sum can overflow in one direction only. */
function pushOverflowOfConstant(code: Code, op: AluOp, constant: number): Code {
  if (constant === 0) return code.const(0);
  code.get(subtracts(op) ? RESULT : A).with(Op.Xor, -1);
  return code.get(subtracts(op) ? A : RESULT).op(Op.And);
}

function pushCarry(code: Code, op: AluOp): Code {
  if (subtracts(op)) return code.get(A).get(B).op(Op.GeU);
  if (!takesCarry(op)) return code.get(RESULT).get(A).op(Op.LtU);
  code.get(A).get(B).op(Op.And).get(A).get(B).op(Op.Or);
  return code.get(RESULT).with(Op.Xor, -1).op(Op.And).op(Op.Or).with(Op.ShrU, 31);
}

function pushOverflow(code: Code, op: AluOp): Code {
  code.get(A).get(RESULT).op(Op.Xor);
  return code
    .get(B)
    .get(subtracts(op) ? A : RESULT)
    .op(Op.Xor)
    .op(Op.And);
}
