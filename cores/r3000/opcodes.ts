/** The encoding of MIPS I instructions, and which registers each one uses. */
import { Reg } from './registers';

export const enum Opcode {
  Special,
  BranchOnSign,
  J,
  Jal,
  Beq,
  Bne,
  Blez,
  Bgtz,
  Addi,
  Addiu,
  Slti,
  Sltiu,
  Andi,
  Ori,
  Xori,
  Lui,
  Cop0,
  Cop1,
  Cop2,
  Cop3,
  Lb = 0x20,
  Lh,
  Lwl,
  Lw,
  Lbu,
  Lhu,
  Lwr,
  Sb = 0x28,
  Sh,
  Swl,
  Sw,
  Swr = 0x2e,
  Lwc0 = 0x30,
  Lwc1,
  Lwc2,
  Lwc3,
  Swc0 = 0x38,
  Swc1,
  Swc2,
  Swc3,
}

/** The low six bits of an `Opcode.Special`. */
export const enum Funct {
  Sll,
  Srl = 2,
  Sra,
  Sllv,
  Srlv = 6,
  Srav,
  Jr,
  Jalr,
  Syscall = 0x0c,
  Break,
  Mfhi = 0x10,
  Mthi,
  Mflo,
  Mtlo,
  Mult = 0x18,
  Multu,
  Div,
  Divu,
  Add = 0x20,
  Addu,
  Sub,
  Subu,
  And,
  Or,
  Xor,
  Nor,
  Slt = 0x2a,
  Sltu,
}

/** The `rs` field of a coprocessor instruction. */
export const enum CopOp {
  MoveFrom = 0,
  ControlFrom = 2,
  MoveTo = 4,
  ControlTo = 6,
  Branch = 8,
  /** This and all above. */
  Command = 16,
}

export const opcodeOf = (word: number): Opcode => word >>> 26;
export const functOf = (word: number): Funct => word & 63;
export const rsOf = (word: number): number => (word >> 21) & 31;
export const rtOf = (word: number): number => (word >> 16) & 31;
export const rdOf = (word: number): number => (word >> 11) & 31;
export const shiftOf = (word: number): number => (word >> 6) & 31;
export const signedOf = (word: number): number => (word << 16) >> 16;
export const unsignedOf = (word: number): number => word & 0xffff;
export const copOpOf = (word: number): CopOp => rsOf(word);

/** Both are relative to the address of the delay slot. */
export const branchTarget = (word: number, slot: number): number => (slot + (signedOf(word) << 2)) | 0;
export const jumpTarget = (word: number, slot: number): number => (slot & 0xf0000000) | ((word << 6) >>> 4);

/** `BranchOnSign` decodes only these bits of `rt`, so none of its forms is reserved. */
export const branchesIfNegative = (word: number): boolean => (rtOf(word) & 1) === 0;
export const signBranchLinks = (word: number): boolean => (rtOf(word) & 0x1e) === 0x10;

/** A GTE register as `Coprocessor` numbers it. */
export const copRegisterOf = (word: number): number => rdOf(word) + (copOpOf(word) & CopOp.ControlFrom ? 32 : 0);
export const isGteCommand = (word: number): boolean => opcodeOf(word) === Opcode.Cop2 && copOpOf(word) >= CopOp.Command;

const TRAP = 0xfea00000 | 0;
const TRAP_NUMBER = 0xfffff;

/** A reserved instruction by which a replacement kernel's code calls `Bus.trap`. */
export const trapInstruction = (number: number): number => TRAP | number;
export const isTrap = (word: number): boolean => (word & ~TRAP_NUMBER) === TRAP;
export const trapNumberOf = (word: number): number => word & TRAP_NUMBER;

const isCop = (opcode: Opcode): boolean => opcode >= Opcode.Cop0 && opcode <= Opcode.Cop3;
export const isLoad = (opcode: Opcode): boolean => opcode >= Opcode.Lb && opcode <= Opcode.Lwr;
export const isStore = (opcode: Opcode): boolean =>
  (opcode >= Opcode.Sb && opcode <= Opcode.Sw) || opcode === Opcode.Swr;

/** Whether the result arrives one instruction late. */
export function hasLoadDelay(word: number): boolean {
  const opcode = opcodeOf(word);
  return isLoad(opcode) || (isCop(opcode) && copOpOf(word) <= CopOp.ControlFrom);
}

export function isBranch(word: number): boolean {
  const opcode = opcodeOf(word);
  return opcode === Opcode.Special ? functOf(word) === Funct.Jr || functOf(word) === Funct.Jalr : opcode <= Opcode.Bgtz;
}

/** Whether the instruction at `address` always branches to that address. */
export function jumpsToItself(word: number, address: number): boolean {
  if (opcodeOf(word) === Opcode.J) return jumpTarget(word, address + 4) === (address | 0);
  return opcodeOf(word) === Opcode.Beq && rsOf(word) === rtOf(word) && signedOf(word) === -1;
}

/** The registers that an instruction reads, a bit for each. LWL and LWR do not count `rt`, which reaches them early. */
export function sourcesOf(word: number): number {
  const opcode = opcodeOf(word);
  const rs = 1 << rsOf(word);
  const rt = 1 << rtOf(word);
  if (opcode === Opcode.Special) {
    const funct = functOf(word);
    if (funct <= Funct.Sra) return rt;
    if (funct <= Funct.Srav || funct >= Funct.Mult) return rs | rt;
    return funct <= Funct.Jalr || funct === Funct.Mthi || funct === Funct.Mtlo ? rs : 0;
  }
  if (opcode === Opcode.Beq || opcode === Opcode.Bne || isStore(opcode)) return rs | rt;
  if (isCop(opcode)) return copOpOf(word) === CopOp.MoveTo || copOpOf(word) === CopOp.ControlTo ? rt : 0;
  return opcode === Opcode.J || opcode === Opcode.Jal || opcode === Opcode.Lui || opcode > Opcode.Swc3 ? 0 : rs;
}

export const reads = (word: number, register: number): boolean => (sourcesOf(word) & (1 << register)) !== 0;

/** A quick test that is true of every register that an instruction names, and of a few more. */
export const mentions = (word: number, register: number): boolean =>
  rsOf(word) === register || rtOf(word) === register || rdOf(word) === register;

/** The register that an instruction writes, or `Reg.Zero`. */
export function destinationOf(word: number): number {
  const opcode = opcodeOf(word);
  if (opcode === Opcode.Special) {
    const funct = functOf(word);
    const writes = funct <= Funct.Srav || funct >= Funct.Add || funct === Funct.Jalr;
    return writes || funct === Funct.Mfhi || funct === Funct.Mflo ? rdOf(word) : Reg.Zero;
  }
  if (opcode === Opcode.Jal || (opcode === Opcode.BranchOnSign && signBranchLinks(word))) return Reg.Ra;
  return (opcode >= Opcode.Addi && opcode <= Opcode.Lui) || hasLoadDelay(word) ? rtOf(word) : Reg.Zero;
}
