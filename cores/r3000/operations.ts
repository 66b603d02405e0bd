/** MIPS instructions, as the sanitizer sees them. */
import { Condition, type InstructionSet, Kind, Operation, Part, Shift, Slot } from '../sanitizer/operation';
import {
  branchesIfNegative,
  branchTarget,
  destinationOf,
  Funct,
  functOf,
  isLoad,
  isStore,
  jumpTarget,
  Opcode,
  opcodeOf,
  rdOf,
  rsOf,
  rtOf,
  shiftOf,
  signedOf,
  unsignedOf,
} from './opcodes';
import { Reg } from './registers';

/** From `Funct.Add` on, and from `Opcode.Addi` on. */
// prettier-ignore
const BINARY = Uint8Array.of(
  Kind.Add, Kind.Add, Kind.Subtract, Kind.Subtract, Kind.And, Kind.Or, Kind.Xor, Kind.Or,
  Kind.Nothing, Kind.Nothing, Kind.Less, Kind.Less,
);
const IMMEDIATE = Uint8Array.of(Kind.Add, Kind.Add, Kind.Less, Kind.Less, Kind.And, Kind.Or, Kind.Xor);
/** By the low two bits of the function. */
const SHIFTS = Uint8Array.of(Shift.Left, Shift.Left, Shift.Right, Shift.Signed);
const SLOT_SIZE = 4;

const slotOf = (register: number): number => (register === 0 ? Slot.None : register);

function conditionOf(word: number): Condition {
  const opcode = opcodeOf(word);
  if (opcode === Opcode.Beq || opcode === Opcode.Bne)
    return opcode === Opcode.Beq ? Condition.Equal : Condition.Unequal;
  const isLess = opcode === Opcode.BranchOnSign ? branchesIfNegative(word) : opcode === Opcode.Blez;
  return isLess ? Condition.Less : Condition.NotLess;
}

export class MipsOperations implements InstructionSet {
  readonly operation: Operation;
  readonly framePointers = (1 << Reg.Sp) | (1 << Reg.Fp);
  readonly stackPointer = Reg.Sp;
  readonly link = Reg.Ra;
  readonly programCounter = -1;
  readonly firstArgument = Reg.A0;
  readonly delay = SLOT_SIZE;

  constructor(registers: Int32Array) {
    this.operation = new Operation(registers);
  }

  decode(word: number): void {
    const op = this.operation;
    const opcode = opcodeOf(word);
    const rs = slotOf(rsOf(word));
    const rt = slotOf(rtOf(word));
    if (opcode === Opcode.Special) this.decodeSpecial(word, rs, rt);
    else if (opcode <= Opcode.Bgtz) this.decodeBranch(word, rs, rt);
    else if (opcode === Opcode.Lui) op.begin(Kind.Constant, rt, Slot.None, Slot.None, word << 16);
    else if (opcode < Opcode.Lui) {
      const constant = opcode >= Opcode.Andi ? unsignedOf(word) : signedOf(word);
      op.begin(IMMEDIATE[opcode - Opcode.Addi], rt, rs, Slot.None, constant);
      op.isSigned = opcode === Opcode.Slti;
    } else if (isLoad(opcode) || isStore(opcode)) {
      op.begin(isLoad(opcode) ? Kind.Load : Kind.Store, rt, rs, Slot.None, signedOf(word));
      op.size = (opcode & 3) < 2 ? 1 + (opcode & 3) : 4;
      op.isSigned = opcode === Opcode.Lb || opcode === Opcode.Lh;
      if ((opcode & 3) === 2) op.part = opcode & 4 ? Part.Right : Part.Left;
    } else if (opcode === Opcode.Lwc2 || opcode === Opcode.Swc2) {
      op.begin(opcode === Opcode.Lwc2 ? Kind.Load : Kind.Store, Slot.None, rs, Slot.None, signedOf(word));
      op.size = 4;
    } else op.begin(Kind.Opaque, slotOf(destinationOf(word)), Slot.None, Slot.None, 0);
  }

  decodeWord(word: number, place: number): void {
    const isJump = opcodeOf(word) === Opcode.J || opcodeOf(word) === Opcode.Jal;
    const slot = (place + SLOT_SIZE) | 0;
    this.decode(word);
    this.operation.condition = conditionOf(word);
    this.operation.destination = isJump ? jumpTarget(word, slot) : branchTarget(word, slot);
  }

  private decodeBranch(word: number, rs: number, rt: number): void {
    const op = this.operation;
    const opcode = opcodeOf(word);
    const link = slotOf(destinationOf(word));
    if (opcode === Opcode.J || opcode === Opcode.Jal || (opcode === Opcode.Beq && rs === rt)) {
      op.begin(Kind.Branch, link, Slot.None, Slot.None, 0);
    } else if (opcode === Opcode.Beq || opcode === Opcode.Bne) op.begin(Kind.BranchIfEqual, link, rs, rt, 0);
    else op.begin(Kind.BranchIfLess, link, rs, Slot.None, opcode === Opcode.BranchOnSign ? 0 : 1);
    op.isCall = link !== Slot.None;
  }

  private decodeSpecial(word: number, rs: number, rt: number): void {
    const op = this.operation;
    const funct = functOf(word);
    const rd = slotOf(rdOf(word));
    if (funct <= Funct.Srav) {
      op.begin(rd === Slot.None ? Kind.Nothing : Kind.Move, rd, Slot.None, rt, 0);
      op.shift = SHIFTS[funct & 3];
      if (funct <= Funct.Sra) op.amount = shiftOf(word);
      else if (rs !== Slot.None) {
        op.third = rs;
        op.amount = 31;
      }
    } else if (funct <= Funct.Jalr) {
      op.begin(Kind.Jump, funct === Funct.Jalr ? rd : Slot.None, Slot.None, rs, 0);
      op.isCall = funct === Funct.Jalr;
    } else if (funct >= Funct.Add && funct <= Funct.Sltu) {
      const kind: Kind = BINARY[funct - Funct.Add];
      const isMove = (kind === Kind.Add || funct === Funct.Or) && (rs === Slot.None || rt === Slot.None);
      if (isMove) op.begin(Kind.Move, rd, Slot.None, Math.min(rs, rt), 0);
      else if (rs === rt && (kind === Kind.Subtract || kind === Kind.Xor))
        op.begin(Kind.Constant, rd, Slot.None, Slot.None, 0);
      else op.begin(kind, rd, rs, rt, 0);
      op.isSigned = funct === Funct.Slt;
    } else if (funct >= Funct.Mult && funct <= Funct.Divu) {
      op.begin(Kind.Mix, Reg.Lo, rs, rt, 0);
      op.second = Reg.Hi;
    } else if (funct === Funct.Mfhi || funct === Funct.Mflo) {
      op.begin(Kind.Move, rd, Slot.None, funct === Funct.Mfhi ? Reg.Hi : Reg.Lo, 0);
    } else if (funct === Funct.Mthi || funct === Funct.Mtlo) {
      op.begin(Kind.Move, funct === Funct.Mthi ? Reg.Hi : Reg.Lo, Slot.None, rs, 0);
    } else op.begin(Kind.Trap, Slot.None, Slot.None, Slot.None, 0);
  }
}
