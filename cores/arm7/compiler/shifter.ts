/** The barrel shifter. Each function pushes its output and, if `carries`, sets C. */
import { type Code, Op } from '../../compiler/wasm/code';
import { Shift } from '../decode';
import { B, type CpuCode, FlagWord, RESULT } from './cpu-code';
import type { Instruction } from './instruction';

const SHIFT_OPS = [Op.Shl, Op.ShrU, Op.ShrS, Op.Rotr];

export function shiftByImmediate(cpu: CpuCode, instruction: Instruction, carries: boolean): void {
  const { code } = cpu;
  const kind: Shift = (instruction.opcode >> 5) & 3;
  const encoded = (instruction.opcode >> 7) & 31;
  const isRrx = encoded === 0 && kind === Shift.Ror;
  const amount = encoded || (isRrx ? 1 : 32);
  cpu.get(instruction, instruction.rm);
  if (encoded === 0 && kind === Shift.Lsl) return;
  if (carries) code.tee(B);

  if (isRrx) {
    code.with(Op.ShrU, 1);
    cpu.getFlag(FlagWord.C).with(Op.Shl, 31).op(Op.Or);
  } else if (amount < 32) code.with(SHIFT_OPS[kind], amount);
  else if (kind === Shift.Lsr) code.with(Op.And, 0);
  else code.with(Op.ShrS, 31);

  if (!carries) return;
  code.beginWrite().get(B);
  code.with(Op.ShrU, kind === Shift.Lsl ? 32 - amount : amount - 1).with(Op.And, 1);
  cpu.setFlag(FlagWord.C);
}

export function shiftByRegister(cpu: CpuCode, instruction: Instruction, carries: boolean): void {
  const { code } = cpu;
  const kind: Shift = (instruction.opcode >> 5) & 3;
  const [VALUE, AMOUNT] = [B, RESULT];
  cpu.get(instruction, instruction.rm).set(VALUE);
  cpu.get(instruction, instruction.rs).with(Op.And, 0xff).set(AMOUNT);
  shiftLocals(code, kind, VALUE, AMOUNT);
  if (!carries) return;

  // The carry is the bit that a shift by one place less leaves at the edge.
  code.get(AMOUNT).if().get(AMOUNT).with(Op.Sub, 1).set(AMOUNT).beginWrite();
  shiftLocals(code, kind, VALUE, AMOUNT);
  if (kind === Shift.Lsl) code.with(Op.ShrU, 31);
  else code.with(Op.And, 1);
  cpu.setFlag(FlagWord.C).end();
}

/** WebAssembly takes amounts modulo 32, which is right only for a rotation. */
function shiftLocals(code: Code, kind: Shift, value: number, amount: number): void {
  code.get(value).get(amount).op(SHIFT_OPS[kind]);
  if (kind === Shift.Ror) return;
  if (kind === Shift.Asr) code.get(value).with(Op.ShrS, 31);
  else code.const(0);
  code.get(amount).with(Op.LtU, 32).op(Op.Select);
}
