/** ARM and Thumb instructions, as the sanitizer sees them. */
import { Flag, type InstructionSet, Kind, Operation, Slot } from '../sanitizer/operation';
import { rotatedImmediate } from './arm';
import { AluOp, ArmBit, ArmOp, decodeArm, decodeThumb, HalfwordKind, Shift, ThumbOp } from './decode';
import { alignsPc, pcOffset } from './expand';
import { Reg } from './psr';
import { expansionOf } from './thumb';
import { countRegisters } from './transfer';

const [N, Z, C, V] = [Flag.N, Flag.Z, Flag.C, Flag.V];
/** By pairs of conditions, from EQ and NE on. */
const CONDITION_FLAGS = Uint8Array.of(Z, C, N, V, C | Z, N | V, N | Z | V, 0);
/** By `AluOp`. */
// prettier-ignore
const KINDS = Uint8Array.of(
  Kind.And, Kind.Xor, Kind.Subtract, Kind.Subtract, Kind.Add, Kind.Mix, Kind.Mix, Kind.Mix,
  Kind.And, Kind.Xor, Kind.Subtract, Kind.Add, Kind.Or, Kind.Move, Kind.And, Kind.Move,
);
/** r7 in Thumb code and r11 in ARM code. */
const FRAME_POINTERS = (1 << 7) | (1 << 11) | (1 << Reg.Sp);

export class ArmOperations implements InstructionSet {
  readonly operation: Operation;
  readonly framePointers = FRAME_POINTERS;
  readonly stackPointer = Reg.Sp;
  readonly link = Reg.Lr;
  readonly programCounter = Reg.Pc;
  readonly firstArgument = 0;
  readonly delay = 0;

  constructor(registers: Int32Array) {
    this.operation = new Operation(registers);
  }

  decode(opcode: number): void {
    const op = this.operation;
    const rn = (opcode >> 16) & 15;
    const rd = (opcode >> 12) & 15;
    switch (decodeArm(opcode)) {
      case ArmOp.AluImmediate:
      case ArmOp.AluShiftByImmediate:
      case ArmOp.AluShiftByRegister:
        this.decodeAlu(opcode, rd, rn);
        break;
      case ArmOp.SingleTransfer:
        this.decodeTransfer(opcode, (opcode & ArmBit.Immediate) !== 0, opcode & 0xfff, opcode & ArmBit.Byte ? 1 : 4);
        if (op.right !== Slot.None) this.decodeShift(opcode);
        break;
      case ArmOp.HalfwordTransfer: {
        const kind: HalfwordKind = (opcode >> 5) & 3;
        const offset = ((opcode >> 4) & 0xf0) | (opcode & 15);
        this.decodeTransfer(
          opcode,
          !(opcode & ArmBit.HalfwordImmediate),
          offset,
          kind === HalfwordKind.SignedByte ? 1 : 2,
        );
        op.isSigned = kind !== HalfwordKind.Unsigned;
        break;
      }
      case ArmOp.BlockTransfer:
        this.decodeBlock(opcode, rn);
        break;
      case ArmOp.Swap:
        op.begin(Kind.Store, opcode & 15, rn, Slot.None, 0);
        op.size = opcode & ArmBit.Byte ? 1 : 4;
        op.second = rd;
        break;
      case ArmOp.Multiply:
        op.begin(Kind.Mix, rn, opcode & 15, (opcode >> 8) & 15, 0);
        if (opcode & ArmBit.Accumulate) op.third = rd;
        if (opcode & ArmBit.SetFlags) op.flagsSet = Flag.N | Flag.Z;
        break;
      case ArmOp.MultiplyLong:
        op.begin(Kind.Mix, rd, opcode & 15, (opcode >> 8) & 15, 0);
        op.second = rn;
        if (opcode & ArmBit.SetFlags) op.flagsSet = Flag.N | Flag.Z;
        break;
      case ArmOp.Branch:
        op.begin(Kind.Branch, opcode & ArmBit.Link ? Reg.Lr : Slot.None, Slot.None, Slot.None, 0);
        op.isCall = (opcode & ArmBit.Link) !== 0;
        break;
      case ArmOp.Bx:
        op.begin(Kind.Jump, Slot.None, Slot.None, opcode & 15, 0);
        break;
      case ArmOp.Mrs:
        op.begin(Kind.Opaque, rd, Slot.None, Slot.None, 0);
        break;
      case ArmOp.Msr:
        op.begin(Kind.Opaque, Slot.None, Slot.None, Slot.None, 0);
        if (opcode & ArmBit.FlagsField) op.flagsSet = Flag.N | Flag.Z | Flag.C | Flag.V;
        break;
      default:
        op.begin(Kind.Trap, Slot.None, Slot.None, Slot.None, 0);
        op.isCall = true;
    }
    op.flagsRead = CONDITION_FLAGS[opcode >>> 29];
  }

  decodeWord(word: number, place: number): void {
    const op = this.operation;
    const thumb = (word >>> (8 * (place & 2))) & 0xffff;
    const opcode = place & 1 ? expansionOf(thumb) : word;
    const kind: ThumbOp = decodeThumb(thumb);
    const pc = place & 1 ? (place + 4 + pcOffset(thumb)) & (alignsPc(kind) ? ~3 : -1) : (place + 8) | 0;
    this.decode(opcode);
    if (op.kind === Kind.Literal) op.constant = (op.constant + pc) | 0;
    op.condition = opcode >>> 28;
    op.destination = (pc + ((opcode << 8) >> 6)) | 0;
  }

  private decodeAlu(opcode: number, rd: number, rn: number): void {
    const op = this.operation;
    const operation: AluOp = (opcode >> 21) & 15;
    const kind: Kind = KINDS[operation];
    const isImmediate = (opcode & ArmBit.Immediate) !== 0;
    const left = kind === Kind.Move ? Slot.None : rn;
    const right = isImmediate ? Slot.None : opcode & 15;
    const target = operation >= AluOp.Tst && operation <= AluOp.Cmn ? Slot.None : rd;
    op.begin(kind, target, left, right, isImmediate ? rotatedImmediate(opcode) : 0);
    if (!isImmediate) this.decodeShift(opcode);
    op.inverts = operation >= AluOp.Bic;
    op.isReversed = operation === AluOp.Rsb;
    if (target === Reg.Pc) return op.begin(Kind.Jump, Slot.None, Slot.None, isImmediate ? left : right, 0);

    const cancels =
      left === right && op.isPlain && (kind === Kind.Subtract || kind === Kind.Xor || operation === AluOp.Sbc);
    if (left === Reg.Pc || right === Reg.Pc) op.begin(Kind.Opaque, target, Slot.None, Slot.None, 0);
    else if (kind === Kind.Move && isImmediate) op.begin(Kind.Constant, target, Slot.None, Slot.None, op.operand);
    else if (cancels) op.begin(kind === Kind.Mix ? kind : Kind.Constant, target, Slot.None, Slot.None, 0);
    op.takesCarry = kind === Kind.Mix;
    if (!(opcode & ArmBit.SetFlags)) return;
    const isArithmetic = kind === Kind.Add || kind === Kind.Subtract || kind === Kind.Mix;
    op.flagsSet = Flag.N | Flag.Z | (isArithmetic ? Flag.C | Flag.V : op.amount !== 0 ? Flag.C : 0);
  }

  private decodeShift(opcode: number): void {
    const op = this.operation;
    const shift: Shift = (opcode >> 5) & 3;
    op.shift = (opcode >> 5) & 3;
    if (opcode & ArmBit.ShiftByRegister) {
      op.third = (opcode >> 8) & 15;
      op.amount = 0xff;
    } else op.amount = (opcode >> 7) & 31 || (shift === Shift.Lsl ? 0 : shift === Shift.Ror ? 1 : 32);
  }

  private decodeTransfer(opcode: number, isIndexed: boolean, offset: number, size: number): void {
    const op = this.operation;
    const rn = (opcode >> 16) & 15;
    const rd = (opcode >> 12) & 15;
    const isLoad = (opcode & ArmBit.Load) !== 0;
    const isAfter = !(opcode & ArmBit.PreIndex);
    const step = opcode & ArmBit.Up ? offset : 0 - offset;
    if (rn === Reg.Pc) {
      const target = isLoad && rd !== Reg.Pc ? rd : Slot.None;
      return op.begin(isIndexed ? Kind.Opaque : Kind.Literal, target, Slot.None, Slot.None, step);
    }
    op.begin(
      isLoad ? Kind.Load : Kind.Store,
      rd,
      rn,
      isIndexed ? opcode & 15 : Slot.None,
      isIndexed || isAfter ? 0 : step,
    );
    op.size = size;
    op.step = step;
    op.isReversed = isIndexed && !(opcode & ArmBit.Up);
    op.isPostIndexed = isAfter;
    op.writesBack = isAfter || (opcode & ArmBit.WriteBack) !== 0;
  }

  private decodeBlock(opcode: number, rn: number): void {
    const op = this.operation;
    const list = opcode & 0xffff || 1 << Reg.Pc;
    const length = 4 * countRegisters(list);
    const isUp = (opcode & ArmBit.Up) !== 0;
    const lowest = (isUp ? 0 : 0 - length) + (((opcode & ArmBit.PreIndex) !== 0) === isUp ? 4 : 0);
    op.begin(opcode & ArmBit.Load ? Kind.Load : Kind.Store, Slot.None, rn, Slot.None, lowest);
    op.size = 4;
    op.list = list;
    op.step = isUp ? length : 0 - length;
    op.writesBack = (opcode & ArmBit.WriteBack) !== 0;
  }
}
