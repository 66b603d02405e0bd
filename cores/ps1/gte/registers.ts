/** The GTE's registers. Each is kept as it reads, so that a read is a plain load, but see `isWorkedOut`. */

export const enum Reg {
  VXY0,
  VZ0,
  VXY1,
  VZ1,
  VXY2,
  VZ2,
  RGBC,
  OTZ,
  IR0,
  IR1,
  IR2,
  IR3,
  SXY0,
  SXY1,
  SXY2,
  SXYP,
  SZ0,
  SZ1,
  SZ2,
  SZ3,
  RGB0,
  RGB1,
  RGB2,
  MAC0 = 24,
  MAC1,
  MAC2,
  MAC3,
  IRGB,
  ORGB,
  LZCS,
  LZCR,
  /** Each matrix takes five registers, and the vector that goes with it the next three. */
  RT = 32,
  RT33 = 36,
  TR,
  LLM = 40,
  L33 = 44,
  BK,
  LCM = 48,
  LB3 = 52,
  FC,
  OFX = 56,
  OFY,
  H,
  DQA,
  DQB,
  ZSF3,
  ZSF4,
  FLAG,
  Count,
}

/** Where there are three, this is the first axis's bit and the others lie below it. */
export const enum Flag {
  Error = 1 << 31,
  MacPositive = 1 << 30,
  MacNegative = 1 << 27,
  IrSaturated = 1 << 24,
  ColorSaturated = 1 << 21,
  ZSaturated = 1 << 18,
  DivideOverflow = 1 << 17,
  Mac0Positive = 1 << 16,
  Mac0Negative = 1 << 15,
  XSaturated = 1 << 14,
  YSaturated = 1 << 13,
  Ir0Saturated = 1 << 12,
  Writable = 0x7ffff000,
  Errors = 0x7f87e000,
}

export const withErrorBit = (flags: number): number => (flags & Flag.Errors ? flags | Flag.Error : flags);

/** How much of a written value a register keeps. */
export const enum Storage {
  Word,
  Signed16,
  Unsigned16,
  /** Writing does more, or less, than store. */
  Special,
}

export function storageOf(register: Reg): Storage {
  switch (register) {
    case Reg.VZ0:
    case Reg.VZ1:
    case Reg.VZ2:
    case Reg.IR0:
    case Reg.IR1:
    case Reg.IR2:
    case Reg.IR3:
    case Reg.RT33:
    case Reg.L33:
    case Reg.LB3:
    case Reg.H: // Unsigned, but it reads back as if it were not.
    case Reg.DQA:
    case Reg.ZSF3:
    case Reg.ZSF4:
      return Storage.Signed16;
    case Reg.OTZ:
    case Reg.SZ0:
    case Reg.SZ1:
    case Reg.SZ2:
    case Reg.SZ3:
      return Storage.Unsigned16;
    case Reg.SXYP:
    case Reg.IRGB:
    case Reg.ORGB:
    case Reg.LZCS:
    case Reg.LZCR:
    case Reg.FLAG:
      return Storage.Special;
    default:
      return Storage.Word;
  }
}

/** Whether a read gives something other than a stored word. */
export const isWorkedOut = (register: Reg): boolean => register === Reg.IRGB || register === Reg.ORGB;

/** The register whose stored word any other read gives. */
export const sourceOf = (register: Reg): Reg => (register === Reg.SXYP ? Reg.SXY2 : register);

const toFiveBits = (ir: number): number => Math.max(0, Math.min(31, ir >> 7));

export function readRegister(registers: Int32Array, register: Reg): number {
  if (!isWorkedOut(register)) return registers[sourceOf(register)];
  return (
    toFiveBits(registers[Reg.IR1]) | (toFiveBits(registers[Reg.IR2]) << 5) | (toFiveBits(registers[Reg.IR3]) << 10)
  );
}

export function writeRegister(registers: Int32Array, register: Reg, value: number): void {
  const storage = storageOf(register);
  if (storage === Storage.Word) {
    registers[register] = value;
  } else if (storage !== Storage.Special) {
    registers[register] = storage === Storage.Signed16 ? (value << 16) >> 16 : value & 0xffff;
  } else if (register === Reg.SXYP) {
    registers[Reg.SXY0] = registers[Reg.SXY1];
    registers[Reg.SXY1] = registers[Reg.SXY2];
    registers[Reg.SXY2] = value;
  } else if (register === Reg.IRGB) {
    for (let axis = 0; axis < 3; axis++) registers[Reg.IR1 + axis] = ((value >> (5 * axis)) & 31) << 7;
  } else if (register === Reg.LZCS) {
    registers[Reg.LZCS] = value;
    registers[Reg.LZCR] = Math.clz32(value ^ (value >> 31));
  } else if (register === Reg.FLAG) {
    registers[Reg.FLAG] = withErrorBit(value & Flag.Writable);
  }
}
