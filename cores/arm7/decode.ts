/** Sorts opcodes into kinds, for the interpreter and the compiler alike. */

export const enum ArmOp {
  Undefined,
  /** Data processing, by the form of its second operand. */
  AluImmediate,
  AluShiftByImmediate,
  AluShiftByRegister,
  Mrs,
  Msr,
  Bx,
  Multiply,
  MultiplyLong,
  Swap,
  /** LDRH, STRH, LDRSB and LDRSH. */
  HalfwordTransfer,
  /** LDR, STR, LDRB and STRB. */
  SingleTransfer,
  BlockTransfer,
  Branch,
  Swi,
}

export const enum ArmBit {
  /** In data processing: operand 2 is an immediate. In a single transfer: the offset is a register. */
  Immediate = 1 << 25,
  PreIndex = 1 << 24,
  Link = 1 << 24,
  Up = 1 << 23,
  Byte = 1 << 22,
  HalfwordImmediate = 1 << 22,
  UserBank = 1 << 22,
  Spsr = 1 << 22,
  Signed = 1 << 22,
  WriteBack = 1 << 21,
  Accumulate = 1 << 21,
  Load = 1 << 20,
  SetFlags = 1 << 20,
  FlagsField = 1 << 19,
  ControlField = 1 << 16,
  ShiftByRegister = 1 << 4,
}

export const enum AluOp {
  And,
  Eor,
  Sub,
  Rsb,
  Add,
  Adc,
  Sbc,
  Rsc,
  Tst,
  Teq,
  Cmp,
  Cmn,
  Orr,
  Mov,
  Bic,
  Mvn,
}

export const enum Shift {
  Lsl,
  Lsr,
  Asr,
  Ror,
}

/** Bits 5 and 6 of a halfword transfer. */
export const enum HalfwordKind {
  Unsigned = 1,
  SignedByte,
  Signed,
}

/** `high` is bits 20 to 27 of the opcode, `low` bits 4 to 7. */
function classifyArm(high: number, low: number): ArmOp {
  const isTestWithoutFlags = (high & 0x19) === 0x10;
  switch (high >> 5) {
    case 0:
      if (low === 0b1001) {
        if (high < 0x08) return ArmOp.Multiply;
        return high < 0x10 ? ArmOp.MultiplyLong : ArmOp.Swap;
      }
      if ((low & 0b1001) === 0b1001) return ArmOp.HalfwordTransfer;
      if (!isTestWithoutFlags) return low & 1 ? ArmOp.AluShiftByRegister : ArmOp.AluShiftByImmediate;
      if (low === 0) return high & 2 ? ArmOp.Msr : ArmOp.Mrs;
      return high === 0x12 && low === 1 ? ArmOp.Bx : ArmOp.Undefined;
    case 1:
      if (!isTestWithoutFlags) return ArmOp.AluImmediate;
      return high & 2 ? ArmOp.Msr : ArmOp.Undefined;
    case 2:
      return ArmOp.SingleTransfer;
    case 3:
      return low & 1 ? ArmOp.Undefined : ArmOp.SingleTransfer;
    case 4:
      return ArmOp.BlockTransfer;
    case 5:
      return ArmOp.Branch;
    default:
      // No coprocessor answers, so its instructions are undefined.
      return high >= 0xf0 ? ArmOp.Swi : ArmOp.Undefined;
  }
}

/** Runs of members are in the order of their opcodes. */
export const enum ThumbOp {
  LslImmediate,
  LsrImmediate,
  AsrImmediate,
  AddRegister,
  SubRegister,
  AddImmediate3,
  SubImmediate3,
  MovImmediate,
  CmpImmediate,
  AddImmediate8,
  SubImmediate8,
  And,
  Eor,
  Lsl,
  Lsr,
  Asr,
  Adc,
  Sbc,
  Ror,
  Tst,
  Neg,
  Cmp,
  Cmn,
  Orr,
  Mul,
  Bic,
  Mvn,
  AddHigh,
  CmpHigh,
  MovHigh,
  Bx,
  LdrPc,
  StrRegister,
  StrhRegister,
  StrbRegister,
  LdrsbRegister,
  LdrRegister,
  LdrhRegister,
  LdrbRegister,
  LdrshRegister,
  StrImmediate,
  LdrImmediate,
  StrbImmediate,
  LdrbImmediate,
  StrhImmediate,
  LdrhImmediate,
  StrSp,
  LdrSp,
  AddressFromPc,
  AddressFromSp,
  AdjustSp,
  Push,
  Pop,
  Stmia,
  Ldmia,
  BranchIf,
  Swi,
  Branch,
  /** The two halves of BL. */
  LinkHigh,
  LinkLow,
  Undefined,
}

function classifyThumb(opcode: number): ThumbOp {
  if (opcode < 0x1800) return ThumbOp.LslImmediate + (opcode >> 11);
  if (opcode < 0x2000) return ThumbOp.AddRegister + ((opcode >> 9) & 3);
  if (opcode < 0x4000) return ThumbOp.MovImmediate + ((opcode >> 11) & 3);
  if (opcode < 0x4400) return ThumbOp.And + ((opcode >> 6) & 15);
  if (opcode < 0x4800) return ThumbOp.AddHigh + ((opcode >> 8) & 3);
  if (opcode < 0x5000) return ThumbOp.LdrPc;
  if (opcode < 0x6000) return ThumbOp.StrRegister + ((opcode >> 9) & 7);
  if (opcode < 0xb000) return ThumbOp.StrImmediate + ((opcode - 0x6000) >> 11);
  if (opcode < 0xb100) return ThumbOp.AdjustSp;
  if ((opcode & 0xf600) === 0xb400) return ThumbOp.Push + ((opcode >> 11) & 1);
  if (opcode < 0xc000) return ThumbOp.Undefined;
  if (opcode < 0xd000) return ThumbOp.Stmia + ((opcode >> 11) & 1);
  if (opcode < 0xde00) return ThumbOp.BranchIf;
  if (opcode < 0xdf00) return ThumbOp.Undefined;
  if (opcode < 0xe000) return ThumbOp.Swi;
  if (opcode < 0xe800) return ThumbOp.Branch;
  if (opcode < 0xf000) return ThumbOp.Undefined;
  return ThumbOp.LinkHigh + ((opcode >> 11) & 1);
}

const ARM_OPS = new Uint8Array(0x1000).map((_, key) => classifyArm(key >> 4, key & 15));
const THUMB_OPS = new Uint8Array(0x400).map((_, key) => classifyThumb(key << 6));

export const decodeArm = (opcode: number): ArmOp => ARM_OPS[((opcode >> 16) & 0xff0) | ((opcode >> 4) & 15)];
export const decodeThumb = (opcode: number): ThumbOp => THUMB_OPS[opcode >> 6];

/** `mov r12, r12` in each instruction set. */
export const enum DebugMarker {
  Arm = 0xe1a0c00c | 0,
  Thumb = 0x46e4,
}
