/** As in the hardware, a Thumb instruction is turned into the ARM one that it stands for. */
import { AluOp, ArmBit, DebugMarker, decodeThumb, HalfwordKind, Shift, ThumbOp } from './decode';
import { Condition, Reg } from './psr';

/** The fixed bits of each form of ARM instruction. */
const enum Form {
  Always = Condition.Always << 28,
  Multiply = Always | 0x90,
  Halfword = Always | ArmBit.PreIndex | ArmBit.Up | 0x90,
  Single = Always | (1 << 26) | ArmBit.PreIndex | ArmBit.Up,
  Block = Always | (4 << 25),
  Branch = 5 << 25,
  Bx = Always | 0x012fff10,
  Swi = Always | (15 << 24),
  Undefined = Always | 0x06000010,
  /** An immediate operand that is rotated to four times its value. */
  Words = ArmBit.Immediate | 0xf00,
}

const enum BlockForm {
  Push = ArmBit.PreIndex | ArmBit.WriteBack,
  Stmia = ArmBit.Up | ArmBit.WriteBack,
  Ldmia = Stmia | ArmBit.Load,
}

/** The registers of a PUSH or POP, where bit 8 stands for `extra`. */
const stackList = (opcode: number, extra: Reg): number => (opcode & 0xff) | (((opcode >> 8) & 1) << extra);

const alu = (op: AluOp, rd: number, rn: number, operand: number): number =>
  Form.Always | (op << 21) | (rn << 16) | (rd << 12) | operand;

const withFlags = (op: AluOp, rd: number, rn: number, operand: number): number =>
  alu(op, rd, rn, operand) | ArmBit.SetFlags;

const shiftByRegister = (kind: Shift, rd: number, rs: number): number =>
  withFlags(AluOp.Mov, rd, 0, (rs << 8) | (kind << 5) | ArmBit.ShiftByRegister | rd);

const single = (bits: number, rd: number, rn: number, offset: number): number =>
  Form.Single | bits | (rn << 16) | (rd << 12) | offset;

const halfword = (bits: number, kind: HalfwordKind, rd: number, rn: number, offset: number): number =>
  Form.Halfword | bits | (rn << 16) | (rd << 12) | ((offset & 0xf0) << 4) | (kind << 5) | (offset & 15);

const block = (form: BlockForm, rn: number, list: number): number => Form.Block | form | (rn << 16) | list;

/** Offsets that ARM cannot encode are left out here, and are in `pcOffset`. */
export function expandThumb(opcode: number): number {
  const rd = opcode & 7;
  const rs = (opcode >> 3) & 7;
  const field3 = (opcode >> 6) & 7;
  const field5 = (opcode >> 6) & 31;
  const rx = (opcode >> 8) & 7;
  const byte = opcode & 0xff;
  const highRd = rd | ((opcode >> 4) & 8);
  const highRs = (opcode >> 3) & 15;
  /** Where loads and stores come in pairs, this bit tells them apart. */
  const load = opcode & 0x800 ? ArmBit.Load : 0;
  const op = decodeThumb(opcode);
  // prettier-ignore
  switch (op) {
    case ThumbOp.LslImmediate:
    case ThumbOp.LsrImmediate:
    case ThumbOp.AsrImmediate: return withFlags(AluOp.Mov, rd, 0, (field5 << 7) | ((opcode >> 11) << 5) | rs);
    case ThumbOp.AddRegister: return withFlags(AluOp.Add, rd, rs, field3);
    case ThumbOp.SubRegister: return withFlags(AluOp.Sub, rd, rs, field3);
    case ThumbOp.AddImmediate3: return withFlags(AluOp.Add, rd, rs, ArmBit.Immediate | field3);
    case ThumbOp.SubImmediate3: return withFlags(AluOp.Sub, rd, rs, ArmBit.Immediate | field3);
    case ThumbOp.MovImmediate: return withFlags(AluOp.Mov, rx, 0, ArmBit.Immediate | byte);
    case ThumbOp.CmpImmediate: return withFlags(AluOp.Cmp, 0, rx, ArmBit.Immediate | byte);
    case ThumbOp.AddImmediate8: return withFlags(AluOp.Add, rx, rx, ArmBit.Immediate | byte);
    case ThumbOp.SubImmediate8: return withFlags(AluOp.Sub, rx, rx, ArmBit.Immediate | byte);

    // These have the same numbers in both sets.
    case ThumbOp.And: case ThumbOp.Eor: case ThumbOp.Adc: case ThumbOp.Sbc: case ThumbOp.Tst:
    case ThumbOp.Cmp: case ThumbOp.Cmn: case ThumbOp.Orr: case ThumbOp.Bic:
    case ThumbOp.Mvn: return withFlags(op - ThumbOp.And, rd, rd, rs);
    case ThumbOp.Lsl: return shiftByRegister(Shift.Lsl, rd, rs);
    case ThumbOp.Lsr: return shiftByRegister(Shift.Lsr, rd, rs);
    case ThumbOp.Asr: return shiftByRegister(Shift.Asr, rd, rs);
    case ThumbOp.Ror: return shiftByRegister(Shift.Ror, rd, rs);
    case ThumbOp.Neg: return withFlags(AluOp.Rsb, rd, rs, ArmBit.Immediate);
    case ThumbOp.Mul: return Form.Multiply | ArmBit.SetFlags | (rd << 16) | (rd << 8) | rs;

    case ThumbOp.AddHigh: return alu(AluOp.Add, highRd, highRd, highRs);
    case ThumbOp.CmpHigh: return withFlags(AluOp.Cmp, 0, highRd, highRs);
    case ThumbOp.MovHigh: return opcode === DebugMarker.Thumb ? DebugMarker.Arm : alu(AluOp.Mov, highRd, 0, highRs);
    case ThumbOp.Bx: return Form.Bx | highRs;

    case ThumbOp.LdrPc: return single(ArmBit.Load, rx, Reg.Pc, byte * 4);
    case ThumbOp.StrRegister:
    case ThumbOp.LdrRegister: return single(load | ArmBit.Immediate, rd, rs, field3);
    case ThumbOp.StrbRegister:
    case ThumbOp.LdrbRegister: return single(load | ArmBit.Immediate | ArmBit.Byte, rd, rs, field3);
    case ThumbOp.StrhRegister:
    case ThumbOp.LdrhRegister: return halfword(load, HalfwordKind.Unsigned, rd, rs, field3);
    case ThumbOp.LdrsbRegister: return halfword(ArmBit.Load, HalfwordKind.SignedByte, rd, rs, field3);
    case ThumbOp.LdrshRegister: return halfword(ArmBit.Load, HalfwordKind.Signed, rd, rs, field3);
    case ThumbOp.StrImmediate:
    case ThumbOp.LdrImmediate: return single(load, rd, rs, field5 * 4);
    case ThumbOp.StrbImmediate:
    case ThumbOp.LdrbImmediate: return single(load | ArmBit.Byte, rd, rs, field5);
    case ThumbOp.StrhImmediate:
    case ThumbOp.LdrhImmediate: return halfword(load | ArmBit.HalfwordImmediate, HalfwordKind.Unsigned, rd, rs, field5 * 2);
    case ThumbOp.StrSp:
    case ThumbOp.LdrSp: return single(load, rx, Reg.Sp, byte * 4);

    case ThumbOp.AddressFromPc: return alu(AluOp.Add, rx, Reg.Pc, Form.Words | byte);
    case ThumbOp.AddressFromSp: return alu(AluOp.Add, rx, Reg.Sp, Form.Words | byte);
    case ThumbOp.AdjustSp: return alu(opcode & 0x80 ? AluOp.Sub : AluOp.Add, Reg.Sp, Reg.Sp, Form.Words | (opcode & 0x7f));
    case ThumbOp.Push: return block(BlockForm.Push, Reg.Sp, stackList(opcode, Reg.Lr));
    case ThumbOp.Pop: return block(BlockForm.Ldmia, Reg.Sp, stackList(opcode, Reg.Pc));
    case ThumbOp.Stmia: return block(BlockForm.Stmia, rx, byte);
    case ThumbOp.Ldmia: return block(BlockForm.Ldmia, rx, byte);

    case ThumbOp.BranchIf: return ((opcode >> 8) << 28) | Form.Branch;
    case ThumbOp.Branch: return Form.Always | Form.Branch;
    case ThumbOp.LinkHigh: return alu(AluOp.Mov, Reg.Lr, 0, Reg.Pc);
    case ThumbOp.LinkLow: return Form.Always | Form.Branch | ArmBit.Link;
    case ThumbOp.Swi: return Form.Swi | byte;
    default: return Form.Undefined;
  }
}

/**
 * What the expanded instruction has to read from r15, less the usual two instructions ahead of its own address; or, for
 * the second half of BL, less r14.
 */
export function pcOffset(opcode: number): number {
  // prettier-ignore
  switch (decodeThumb(opcode)) {
    case ThumbOp.BranchIf: return (opcode << 24) >> 23;
    case ThumbOp.Branch: return (opcode << 21) >> 20;
    case ThumbOp.LinkHigh: return (opcode << 21) >> 9;
    case ThumbOp.LinkLow: return (opcode & 0x7ff) * 2;
    default: return 0;
  }
}

/** Whether it reads r15 rounded down to a word. */
export const alignsPc = (op: ThumbOp): boolean => op === ThumbOp.LdrPc || op === ThumbOp.AddressFromPc;
