/** Loads and stores, once the console has found where in the arena an aligned address lies. */
import { Load, Op, Store } from '../../compiler/wasm/code';
import { ArmBit, ArmOp, HalfwordKind } from '../decode';
import { Reg } from '../psr';
import { type CpuCode, RESULT } from './cpu-code';
import type { Instruction } from './instruction';
import { shiftByImmediate } from './shifter';

/** The local that holds the place of a transfer's lowest address, relative to some `offset` in the arena. */
export const INDEX = RESULT;

/** Whether the lowest address is at a fixed distance from the base register. */
export const hasDisplacement = (instruction: Instruction): boolean =>
  instruction.kind === ArmOp.BlockTransfer || !instruction.has(ArmBit.PreIndex) || instruction.hasOffset;

/** That distance. */
export function displacement(instruction: Instruction): number {
  const isBefore = instruction.has(ArmBit.PreIndex);
  if (instruction.kind !== ArmOp.BlockTransfer) return isBefore ? instruction.offset : 0;
  if (instruction.has(ArmBit.Up)) return isBefore ? 4 : 0;
  return (isBefore ? 0 : 4) - 4 * instruction.count;
}

/** Pushes the lowest address, less `origin`. */
export function pushAddress(cpu: CpuCode, instruction: Instruction, origin: number): void {
  if (hasDisplacement(instruction)) return pushBasePlus(cpu, instruction, (displacement(instruction) - origin) | 0);
  pushIndexedBase(cpu, instruction);
  cpu.code.with(Op.Add, 0 - origin);
}

/** Needs INDEX. */
export function writeTransfer(cpu: CpuCode, instruction: Instruction, offset: number): void {
  const { code } = cpu;
  const isLoad = instruction.has(ArmBit.Load);
  const list = instruction.kind === ArmOp.BlockTransfer ? instruction.opcode & 0xffff : 1 << instruction.rd;
  // The base is written back during the first access: after a store has read it, before a load lands in it.
  if (isLoad) writeBack(cpu, instruction);
  for (let register = 0, at = offset; register <= Reg.Pc; register++) {
    if (!(list & (1 << register))) continue;
    if (isLoad) {
      cpu.begin(register).get(INDEX).load(loadKind(instruction), at);
      cpu.set(register);
    } else {
      code.get(INDEX);
      // By the time that it is stored, r15 is an instruction further on.
      if (register === Reg.Pc) code.const((instruction.pc + 4) | 0);
      else cpu.get(instruction, register);
      code.store(storeKind(instruction), at);
      if (at === offset) writeBack(cpu, instruction);
    }
    at += 4;
  }
}

export function loadKind({ unit, kind, opcode }: Instruction): Load {
  if (unit === 4) return Load.I32;
  const isSigned = kind === ArmOp.HalfwordTransfer && ((opcode >> 5) & 3) !== HalfwordKind.Unsigned;
  if (unit === 2) return isSigned ? Load.S16 : Load.U16;
  return isSigned ? Load.S8 : Load.U8;
}

const storeKind = ({ unit }: Instruction): Store => (unit === 4 ? Store.I32 : unit === 2 ? Store.I16 : Store.I8);

export function writeBack(cpu: CpuCode, instruction: Instruction): void {
  if (!instruction.writesBack) return;
  const blockSize = instruction.count * (instruction.has(ArmBit.Up) ? 4 : -4);
  cpu.begin(instruction.rn);
  if (instruction.kind === ArmOp.BlockTransfer) pushBasePlus(cpu, instruction, blockSize);
  else if (instruction.hasOffset) pushBasePlus(cpu, instruction, instruction.offset);
  else pushIndexedBase(cpu, instruction);
  cpu.set(instruction.rn);
}

function pushBasePlus(cpu: CpuCode, instruction: Instruction, constant: number): void {
  cpu.get(instruction, instruction.rn);
  if (constant !== 0) cpu.code.with(Op.Add, constant);
}

function pushIndexedBase(cpu: CpuCode, instruction: Instruction): void {
  cpu.get(instruction, instruction.rn);
  if (instruction.kind === ArmOp.SingleTransfer) shiftByImmediate(cpu, instruction, false);
  else cpu.get(instruction, instruction.rm);
  cpu.code.op(instruction.has(ArmBit.Up) ? Op.Add : Op.Sub);
}
