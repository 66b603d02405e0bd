/** The 32-bit instruction set. */
import { add, conditionHolds, logical, rotateRight, shift, shiftByImmediate, subtract } from './alu';
import type { Arm7 } from './cpu';
import { AluOp, ArmBit, ArmOp, DebugMarker, decodeArm, HalfwordKind } from './decode';
import { multiplyCarry, multiplyCycles, multiplyHigh, multiplyHighCarry } from './multiply';
import { Condition, Mode, Psr, Reg } from './psr';
import * as transfer from './transfer';

type Handler = (cpu: Arm7, opcode: number) => void;

/**
 * A table and not a switch: the engine then optimises each kind by itself, and only those that are used, where it would
 * compile one large function anew for each case that it had not met yet.
 */
const HANDLERS: Record<ArmOp, Handler> = {
  [ArmOp.Undefined]: (cpu) => cpu.undefinedInstruction(),
  [ArmOp.AluImmediate]: processData,
  [ArmOp.AluShiftByImmediate]: processData,
  [ArmOp.AluShiftByRegister]: processData,
  [ArmOp.Mrs]: moveFromStatus,
  [ArmOp.Msr]: moveToStatus,
  [ArmOp.Bx]: (cpu, opcode) => cpu.branchExchange(cpu.r[opcode & 15]),
  [ArmOp.Multiply]: multiply,
  [ArmOp.MultiplyLong]: multiplyLong,
  [ArmOp.Swap]: swap,
  [ArmOp.HalfwordTransfer]: transferHalfword,
  [ArmOp.SingleTransfer]: transferSingle,
  [ArmOp.BlockTransfer]: (cpu, opcode) => transfer.transferBlock(cpu, opcode, (opcode >> 16) & 15, opcode & 0xffff),
  [ArmOp.Branch]: branch,
  [ArmOp.Swi]: (cpu, opcode) => cpu.softwareInterrupt(opcode & 0xffffff),
};

export function executeArm(cpu: Arm7, opcode: number): void {
  const condition = opcode >>> 28;
  if (condition === Condition.Always || conditionHolds(cpu, condition)) HANDLERS[decodeArm(opcode)](cpu, opcode);
}

function branch(cpu: Arm7, opcode: number): void {
  const { r } = cpu;
  if (opcode & ArmBit.Link) r[Reg.Lr] = cpu.next;
  cpu.branch((r[Reg.Pc] + ((opcode << 8) >> 6)) | 0);
}

export const rotatedImmediate = (opcode: number): number => rotateRight(opcode & 0xff, (opcode >> 7) & 30);

const shiftedRegister = (cpu: Arm7, opcode: number): number =>
  shiftByImmediate(cpu, (opcode >> 5) & 3, cpu.r[opcode & 15], (opcode >> 7) & 31);

function setRegister(cpu: Arm7, register: number, value: number): void {
  if (register === Reg.Pc) cpu.branch(value);
  else cpu.r[register] = value;
}

/** Leaves the shifter's carry in C. */
function secondOperand(cpu: Arm7, opcode: number): number {
  if (opcode & ArmBit.Immediate) {
    const operand = rotatedImmediate(opcode);
    if (opcode & 0xf00) cpu.c = operand >>> 31;
    return operand;
  }
  if (!(opcode & ArmBit.ShiftByRegister)) return shiftedRegister(cpu, opcode);
  const { r } = cpu;
  const amount = r[(opcode >> 8) & 15] & 0xff;
  // The other operands are read a cycle later, when the program counter has moved on.
  cpu.idle(1);
  r[Reg.Pc] += 4;
  return shift(cpu, (opcode >> 5) & 3, r[opcode & 15], amount);
}

function processData(cpu: Arm7, opcode: number): void {
  'use inline';
  if (opcode === DebugMarker.Arm) return cpu.hooks.debugMarker();
  const carry = cpu.c;
  const b = secondOperand(cpu, opcode);
  const operation: AluOp = (opcode >> 21) & 15;
  const rn = (opcode >> 16) & 15;
  const a = cpu.r[rn];
  const rd = (opcode >> 12) & 15;
  if (!(opcode & ArmBit.SetFlags)) {
    cpu.c = carry;
    const value = calculate(operation, a, b, carry);
    const lowersStack = rd === Reg.Sp && rn === Reg.Sp && operation === AluOp.Sub;
    return lowersStack ? cpu.moveStack(value) : setRegister(cpu, rd, value);
  }
  const result = calculateWithFlags(cpu, operation, a, b, carry);
  if (rd === Reg.Pc) cpu.cpsr = cpu.spsr;
  if (operation < AluOp.Tst || operation > AluOp.Cmn) setRegister(cpu, rd, result);
}

function calculate(operation: AluOp, a: number, b: number, carry: number): number {
  switch (operation) {
    case AluOp.And:
    case AluOp.Tst:
      return a & b;
    case AluOp.Eor:
    case AluOp.Teq:
      return a ^ b;
    case AluOp.Sub:
    case AluOp.Cmp:
      return (a - b) | 0;
    case AluOp.Rsb:
      return (b - a) | 0;
    case AluOp.Add:
    case AluOp.Cmn:
      return (a + b) | 0;
    case AluOp.Adc:
      return (a + b + carry) | 0;
    case AluOp.Sbc:
      return (a + ~b + carry) | 0;
    case AluOp.Rsc:
      return (b + ~a + carry) | 0;
    case AluOp.Orr:
      return a | b;
    case AluOp.Mov:
      return b;
    case AluOp.Bic:
      return a & ~b;
    default:
      return ~b;
  }
}

function calculateWithFlags(cpu: Arm7, operation: AluOp, a: number, b: number, carry: number): number {
  switch (operation) {
    case AluOp.Sub:
    case AluOp.Cmp:
      return subtract(cpu, a, b);
    case AluOp.Rsb:
      return subtract(cpu, b, a);
    case AluOp.Add:
    case AluOp.Cmn:
      return add(cpu, a, b, 0);
    case AluOp.Adc:
      return add(cpu, a, b, carry);
    case AluOp.Sbc:
      return add(cpu, a, ~b, carry);
    case AluOp.Rsc:
      return add(cpu, b, ~a, carry);
    default:
      return logical(cpu, calculate(operation, a, b, carry));
  }
}

const writesBack = (opcode: number): boolean => (opcode & (ArmBit.PreIndex | ArmBit.WriteBack)) !== ArmBit.PreIndex;

/** Writing the base back to the program counter is a jump; after a load, the counter has moved on once more. */
function followWriteBack(cpu: Arm7, opcode: number): void {
  if (((opcode >> 16) & 15) !== Reg.Pc || !writesBack(opcode)) return;
  if (!(opcode & ArmBit.Load)) cpu.branch(cpu.r[Reg.Pc]);
  else if (((opcode >> 12) & 15) !== Reg.Pc) cpu.branch((cpu.r[Reg.Pc] + 4) | 0);
}

/** Gives the address of a single transfer, and writes the base back if the opcode asks for that. */
function index(cpu: Arm7, opcode: number, offset: number): number {
  const rn = (opcode >> 16) & 15;
  const base = cpu.r[rn];
  const moved = (opcode & ArmBit.Up ? base + offset : base - offset) | 0;
  if (writesBack(opcode)) cpu.r[rn] = moved;
  return opcode & ArmBit.PreIndex ? moved : base;
}

/** A store reads its register in its second cycle, when the program counter has moved on. */
const storedValue = (cpu: Arm7, register: number): number =>
  register === Reg.Pc ? (cpu.r[Reg.Pc] + 4) | 0 : cpu.r[register];

function transferSingle(cpu: Arm7, opcode: number): void {
  let offset = opcode & 0xfff;
  if (opcode & ArmBit.Immediate) {
    const carry = cpu.c;
    offset = shiftedRegister(cpu, opcode);
    cpu.c = carry;
  }
  const rd = (opcode >> 12) & 15;
  const value = storedValue(cpu, rd);
  const address = index(cpu, opcode, offset);
  if (opcode & ArmBit.Load) {
    setRegister(cpu, rd, opcode & ArmBit.Byte ? transfer.loadByte(cpu, address) : transfer.loadWord(cpu, address));
  } else if (opcode & ArmBit.Byte) transfer.storeByte(cpu, address, value);
  else transfer.storeWord(cpu, address, value);
  followWriteBack(cpu, opcode);
}

function transferHalfword(cpu: Arm7, opcode: number): void {
  const offset = opcode & ArmBit.HalfwordImmediate ? ((opcode >> 4) & 0xf0) | (opcode & 15) : cpu.r[opcode & 15];
  const kind: HalfwordKind = (opcode >> 5) & 3;
  const rd = (opcode >> 12) & 15;
  const value = storedValue(cpu, rd);
  const address = index(cpu, opcode, offset);
  if (!(opcode & ArmBit.Load)) transfer.storeHalfword(cpu, address, value);
  else if (kind === HalfwordKind.Unsigned) setRegister(cpu, rd, transfer.loadHalfword(cpu, address));
  else if (kind === HalfwordKind.Signed) setRegister(cpu, rd, transfer.loadSignedHalfword(cpu, address));
  else setRegister(cpu, rd, transfer.loadSignedByte(cpu, address));
  followWriteBack(cpu, opcode);
}

function swap(cpu: Arm7, opcode: number): void {
  const { bus } = cpu;
  const address = cpu.r[(opcode >> 16) & 15];
  const value = storedValue(cpu, opcode & 15);
  const isByte = (opcode & ArmBit.Byte) !== 0;
  const old = isByte ? bus.read8(address, false) : rotateRight(bus.read32(address, false), (address & 3) << 3);
  bus.locked = true;
  if (isByte) transfer.storeByte(cpu, address, value);
  else transfer.storeWord(cpu, address, value);
  bus.locked = false;
  cpu.idle(1);
  setRegister(cpu, (opcode >> 12) & 15, old);
}

function multiply(cpu: Arm7, opcode: number): void {
  const { r } = cpu;
  const multiplicand = r[opcode & 15];
  const multiplier = r[(opcode >> 8) & 15];
  const accumulates = (opcode & ArmBit.Accumulate) !== 0;
  const addend = accumulates ? r[(opcode >> 12) & 15] : 0;
  cpu.idle(multiplyCycles(multiplier, true) + (accumulates ? 1 : 0));
  const result = (Math.imul(multiplicand, multiplier) + addend) | 0;
  r[(opcode >> 16) & 15] = result;
  if (!(opcode & ArmBit.SetFlags)) return;
  logical(cpu, result);
  cpu.c = multiplyCarry(multiplicand, multiplier, addend);
}

function multiplyLong(cpu: Arm7, opcode: number): void {
  const { r } = cpu;
  const rdLow = (opcode >> 12) & 15;
  const rdHigh = (opcode >> 16) & 15;
  const multiplicand = r[opcode & 15];
  const multiplier = r[(opcode >> 8) & 15];
  const signed = (opcode & ArmBit.Signed) !== 0;
  const accumulates = (opcode & ArmBit.Accumulate) !== 0;
  const addendLow = accumulates ? r[rdLow] : 0;
  const addendHigh = accumulates ? r[rdHigh] : 0;
  const cycles = multiplyCycles(multiplier, signed);
  cpu.idle(cycles + (accumulates ? 2 : 1));
  const low = (Math.imul(multiplicand, multiplier) + addendLow) | 0;
  const carry = low >>> 0 < addendLow >>> 0 ? 1 : 0;
  const high = (multiplyHigh(multiplicand, multiplier, signed) + addendHigh + carry) | 0;
  r[rdLow] = low;
  r[rdHigh] = high;
  if (!(opcode & ArmBit.SetFlags)) return;
  cpu.n = high >>> 31;
  cpu.z = (low | high) === 0 ? 1 : 0;
  cpu.c =
    cycles < 4
      ? multiplyCarry(multiplicand, multiplier, addendLow, signed)
      : multiplyHighCarry(multiplicand, multiplier, addendHigh, signed);
}

export const statusOperand = (cpu: Arm7, opcode: number): number =>
  opcode & ArmBit.Immediate ? rotatedImmediate(opcode) : cpu.r[opcode & 15];

export function moveFromStatus(cpu: Arm7, opcode: number): void {
  setRegister(cpu, (opcode >> 12) & 15, opcode & ArmBit.Spsr ? cpu.spsr : cpu.cpsr);
}

export function moveToStatus(cpu: Arm7, opcode: number): void {
  const value = statusOperand(cpu, opcode);
  let mask = (opcode & ArmBit.FlagsField ? Psr.Flags : 0) | (opcode & ArmBit.ControlField ? Psr.Control : 0);
  if (opcode & ArmBit.Spsr) {
    cpu.spsr = (cpu.spsr & ~mask) | (value & mask);
    return;
  }
  if (cpu.mode === Mode.User) mask &= Psr.Flags;
  cpu.cpsr = (cpu.cpsr & ~mask) | (value & mask);
}
