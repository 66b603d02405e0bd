/** What a compiler has to know about an instruction before it writes any code. */
import { rotatedImmediate } from '../arm';
import { AluOp, ArmBit, ArmOp, DebugMarker, decodeArm, HalfwordKind, Shift } from '../decode';
import { Condition, Reg } from '../psr';
import { countRegisters } from '../transfer';

export const enum Flag {
  /** N and Z are always set together. */
  Nz = 1,
  C = 2,
  V = 4,
  All = Nz | C | V,
}

/** By pairs of conditions, from EQ and NE on. */
const CONDITION_FLAGS = [Flag.Nz, Flag.C, Flag.Nz, Flag.V, Flag.Nz | Flag.C, Flag.Nz | Flag.V, Flag.Nz | Flag.V, 0];

const PC_BIT = 1 << Reg.Pc;
/** r8 to r14, which a change of mode may swap. */
const BANKED_BITS = 0x7f00;

export const isTest = (op: AluOp): boolean => op >= AluOp.Tst && op <= AluOp.Cmn;
export const isArithmetic = (op: AluOp): boolean =>
  (op >= AluOp.Sub && op <= AluOp.Rsc) || op === AluOp.Cmp || op === AluOp.Cmn;
export const takesCarry = (op: AluOp): boolean => op >= AluOp.Adc && op <= AluOp.Rsc;

/** ROR by an immediate 0, which stands for RRX. */
const isRrx = (opcode: number): boolean => (opcode & 0xff0) === Shift.Ror << 5;

/** As `Instruction.stackDrop`: a register decides it. */
export const UNKNOWN_DROP = -1;

/** One object serves for each instruction in turn. */
export class Instruction {
  /** ARM's. */
  opcode = 0;
  /** What r15 reads as. */
  pc = 0;
  kind = ArmOp.Undefined;
  condition = Condition.Always;
  /** False for what traps, and for forms that no compiler's output has. */
  isPlain = true;
  /** MRS, MSR, or a return from an exception. */
  usesStatus = false;
  /** A bit for each register that it may write. */
  writes = 0;
  flagsRead = 0;
  /** The flags that it may set. A compiler clears those that nothing reads. */
  flagsSet = 0;
  /** The flags that it sets whenever it is reached. */
  flagsReplaced = 0;
  /** For a transfer: the bytes in each access, and how many accesses there are. */
  unit = 0;
  count = 0;

  decode(opcode: number, pc: number): void {
    this.opcode = opcode;
    this.pc = pc;
    this.isPlain = true;
    this.usesStatus = false;
    this.writes = this.flagsSet = this.flagsReplaced = this.unit = this.count = 0;
    this.kind = decodeArm(opcode);
    this.condition = opcode >>> 28;
    this.flagsRead = CONDITION_FLAGS[this.condition >> 1];
    this.analyse();
    if (this.condition !== Condition.Always) this.flagsReplaced = 0;
  }

  get rn(): number {
    return (this.opcode >> 16) & 15;
  }

  get rd(): number {
    return (this.opcode >> 12) & 15;
  }

  get rs(): number {
    return (this.opcode >> 8) & 15;
  }

  get rm(): number {
    return this.opcode & 15;
  }

  get jumps(): boolean {
    return (this.writes & PC_BIT) !== 0;
  }

  /** A bit for each register that data processing or a load reads. */
  get reads(): number {
    const { kind, opcode } = this;
    const base = 1 << this.rn;
    if (kind === ArmOp.Branch) return 0;
    if (this.count > 0) return kind === ArmOp.BlockTransfer || this.hasOffset ? base : base | (1 << this.rm);
    const op: AluOp = (opcode >> 21) & 15;
    const first = op === AluOp.Mov || op === AluOp.Mvn ? 0 : base;
    if (kind === ArmOp.AluImmediate) return first;
    return first | (1 << this.rm) | (kind === ArmOp.AluShiftByRegister ? 1 << this.rs : 0);
  }

  get writesBack(): boolean {
    return this.has(ArmBit.WriteBack) || (this.kind !== ArmOp.BlockTransfer && !this.has(ArmBit.PreIndex));
  }

  /** For a single transfer: whether its offset is in the opcode, and not in a register. */
  get hasOffset(): boolean {
    return this.kind === ArmOp.SingleTransfer ? !this.has(ArmBit.Immediate) : this.has(ArmBit.HalfwordImmediate);
  }

  /** That offset, with its sign. */
  get offset(): number {
    const { opcode } = this;
    const size = this.kind === ArmOp.SingleTransfer ? opcode & 0xfff : ((opcode >> 4) & 0xf0) | (opcode & 15);
    return this.has(ArmBit.Up) ? size : 0 - size;
  }

  /** How far it lowers the stack pointer in the sense of `Arm7.moveStack`, or `UNKNOWN_DROP`. */
  get stackDrop(): number {
    const { kind, opcode } = this;
    if (this.rn !== Reg.Sp || !(this.writes & (1 << Reg.Sp))) return 0;
    if (kind === ArmOp.BlockTransfer) return this.has(ArmBit.Up) ? 0 : 4 * this.count;
    if (kind === ArmOp.AluShiftByImmediate || kind === ArmOp.AluShiftByRegister) return UNKNOWN_DROP;
    return kind === ArmOp.AluImmediate && ((opcode >> 21) & 15) === AluOp.Sub ? rotatedImmediate(opcode) : 0;
  }

  private get namesPc(): boolean {
    return this.rd === Reg.Pc || this.rn === Reg.Pc || this.rs === Reg.Pc || this.rm === Reg.Pc;
  }

  has(bit: ArmBit): boolean {
    return (this.opcode & bit) !== 0;
  }

  private analyse(): void {
    const { opcode } = this;
    switch (this.kind) {
      case ArmOp.AluImmediate:
        return this.analyseAlu((opcode & 0xf00) !== 0);
      case ArmOp.AluShiftByImmediate:
        this.isPlain = (opcode & ~(15 << 28)) !== (DebugMarker.Arm & ~(15 << 28));
        if (isRrx(opcode)) this.flagsRead |= Flag.C;
        return this.analyseAlu((opcode & 0xff0) !== 0);
      case ArmOp.AluShiftByRegister:
        this.isPlain = !this.namesPc;
        this.analyseAlu(true);
        // A shift by 0 leaves the carry as it is.
        if (!isArithmetic((opcode >> 21) & 15)) this.flagsReplaced &= ~Flag.C;
        return;
      case ArmOp.Multiply:
        return this.analyseMultiply(1 << this.rn);
      case ArmOp.MultiplyLong:
        return this.analyseMultiply((1 << this.rn) | (1 << this.rd));
      case ArmOp.SingleTransfer:
        if (this.has(ArmBit.Immediate) && isRrx(opcode)) this.flagsRead |= Flag.C;
        return this.analyseTransfer(this.has(ArmBit.Byte) ? 1 : 4, 1 << this.rd);
      case ArmOp.HalfwordTransfer: {
        const kind: HalfwordKind = (opcode >> 5) & 3;
        this.isPlain = this.has(ArmBit.Load) || kind === HalfwordKind.Unsigned;
        return this.analyseTransfer(kind === HalfwordKind.SignedByte ? 1 : 2, 1 << this.rd);
      }
      case ArmOp.BlockTransfer:
        this.isPlain = (opcode & 0xffff) !== 0 && !this.has(ArmBit.UserBank) && this.rn !== Reg.Pc;
        return this.analyseTransfer(4, opcode & 0xffff);
      case ArmOp.Swap:
        this.isPlain = !this.has(ArmBit.Byte) && !this.namesPc;
        this.writes = 1 << this.rd;
        return;
      case ArmOp.Branch:
        this.writes = PC_BIT | (this.has(ArmBit.Link) ? 1 << Reg.Lr : 0);
        return;
      case ArmOp.Bx:
        this.writes = PC_BIT;
        return;
      case ArmOp.Mrs:
      case ArmOp.Msr:
        return this.analyseStatus();
      default:
        this.isPlain = false;
    }
  }

  private analyseAlu(shifterCarries: boolean): void {
    const op: AluOp = (this.opcode >> 21) & 15;
    if (!isTest(op)) this.writes = 1 << this.rd;
    if (takesCarry(op)) this.flagsRead |= Flag.C;
    if (!this.has(ArmBit.SetFlags)) return;
    if (this.rd === Reg.Pc) {
      this.usesStatus = true;
      if (isTest(op)) this.isPlain = false;
    } else {
      this.flagsSet = this.flagsReplaced = isArithmetic(op) ? Flag.All : Flag.Nz | (shifterCarries ? Flag.C : 0);
    }
  }

  private analyseStatus(): void {
    const isRead = this.kind === ArmOp.Mrs;
    this.usesStatus = true;
    this.isPlain = isRead ? this.rd !== Reg.Pc : this.has(ArmBit.Immediate) || this.rm !== Reg.Pc;
    this.writes = isRead ? 1 << this.rd : BANKED_BITS;
  }

  private analyseMultiply(writes: number): void {
    this.isPlain = !this.namesPc;
    this.writes = writes;
    if (!this.has(ArmBit.SetFlags)) return;
    // Thumb has MULS alone, and the others are rare.
    if (this.kind === ArmOp.MultiplyLong || this.has(ArmBit.Accumulate)) this.isPlain = false;
    this.flagsSet = this.flagsReplaced = Flag.Nz | Flag.C;
  }

  private analyseTransfer(unit: number, list: number): void {
    const isLoad = this.has(ArmBit.Load);
    const base = this.writesBack ? 1 << this.rn : 0;
    // Functions that keep an APCS frame push the program counter.
    const isStoredAlone = !isLoad && this.kind !== ArmOp.BlockTransfer;
    if ((base | (isStoredAlone ? list : 0)) & PC_BIT) this.isPlain = false;
    this.writes = base | (isLoad ? list : 0);
    this.unit = unit;
    this.count = countRegisters(list);
  }
}
