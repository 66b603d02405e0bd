/** The 16-bit instruction set. */
import { add, conditionHolds, logical, shift, subtract } from './alu';
import type { Arm7 } from './cpu';
import { ArmBit, DebugMarker, decodeThumb, Shift, ThumbOp } from './decode';
import { multiplyCarry, multiplyCycles } from './multiply';
import { Reg } from './psr';
import * as transfer from './transfer';

/** The ARM block transfers that Thumb's stand for. */
export const enum BlockForm {
  Push = ArmBit.PreIndex | ArmBit.WriteBack,
  Stmia = ArmBit.Up | ArmBit.WriteBack,
  Ldmia = Stmia | ArmBit.Load,
}

export function executeThumb(cpu: Arm7, opcode: number): void {
  const { r } = cpu;
  const rd = opcode & 7;
  const rs = r[(opcode >> 3) & 7];
  const field3 = (opcode >> 6) & 7;
  const field5 = (opcode >> 6) & 31;
  /** The register of the forms that have an 8-bit immediate. */
  const rx = (opcode >> 8) & 7;
  const immediate = opcode & 0xff;
  const op = decodeThumb(opcode);
  // prettier-ignore
  switch (op) {
    case ThumbOp.LslImmediate: r[rd] = logical(cpu, shift(cpu, Shift.Lsl, rs, field5)); return;
    case ThumbOp.LsrImmediate: r[rd] = logical(cpu, shift(cpu, Shift.Lsr, rs, field5 || 32)); return;
    case ThumbOp.AsrImmediate: r[rd] = logical(cpu, shift(cpu, Shift.Asr, rs, field5 || 32)); return;
    case ThumbOp.AddRegister: r[rd] = add(cpu, rs, r[field3], 0); return;
    case ThumbOp.SubRegister: r[rd] = subtract(cpu, rs, r[field3]); return;
    case ThumbOp.AddImmediate3: r[rd] = add(cpu, rs, field3, 0); return;
    case ThumbOp.SubImmediate3: r[rd] = subtract(cpu, rs, field3); return;
    case ThumbOp.MovImmediate: r[rx] = logical(cpu, immediate); return;
    case ThumbOp.CmpImmediate: subtract(cpu, r[rx], immediate); return;
    case ThumbOp.AddImmediate8: r[rx] = add(cpu, r[rx], immediate, 0); return;
    case ThumbOp.SubImmediate8: r[rx] = subtract(cpu, r[rx], immediate); return;

    case ThumbOp.And: r[rd] = logical(cpu, r[rd] & rs); return;
    case ThumbOp.Eor: r[rd] = logical(cpu, r[rd] ^ rs); return;
    case ThumbOp.Lsl: return shiftByRegister(cpu, Shift.Lsl, rd, rs);
    case ThumbOp.Lsr: return shiftByRegister(cpu, Shift.Lsr, rd, rs);
    case ThumbOp.Asr: return shiftByRegister(cpu, Shift.Asr, rd, rs);
    case ThumbOp.Adc: r[rd] = add(cpu, r[rd], rs, cpu.c); return;
    case ThumbOp.Sbc: r[rd] = add(cpu, r[rd], ~rs, cpu.c); return;
    case ThumbOp.Ror: return shiftByRegister(cpu, Shift.Ror, rd, rs);
    case ThumbOp.Tst: logical(cpu, r[rd] & rs); return;
    case ThumbOp.Neg: r[rd] = subtract(cpu, 0, rs); return;
    case ThumbOp.Cmp: subtract(cpu, r[rd], rs); return;
    case ThumbOp.Cmn: add(cpu, r[rd], rs, 0); return;
    case ThumbOp.Orr: r[rd] = logical(cpu, r[rd] | rs); return;
    case ThumbOp.Mul: return multiply(cpu, rd, rs);
    case ThumbOp.Bic: r[rd] = logical(cpu, r[rd] & ~rs); return;
    case ThumbOp.Mvn: r[rd] = logical(cpu, ~rs); return;

    case ThumbOp.AddHigh:
    case ThumbOp.CmpHigh:
    case ThumbOp.MovHigh: return useHighRegisters(cpu, op, opcode);
    case ThumbOp.Bx: return cpu.branchExchange(r[(opcode >> 3) & 15]);

    case ThumbOp.LdrPc: r[rx] = transfer.loadWord(cpu, ((r[Reg.Pc] & ~2) + immediate * 4) | 0); return;
    case ThumbOp.StrRegister: return transfer.storeWord(cpu, (rs + r[field3]) | 0, r[rd]);
    case ThumbOp.StrhRegister: return transfer.storeHalfword(cpu, (rs + r[field3]) | 0, r[rd]);
    case ThumbOp.StrbRegister: return transfer.storeByte(cpu, (rs + r[field3]) | 0, r[rd]);
    case ThumbOp.LdrsbRegister: r[rd] = transfer.loadSignedByte(cpu, (rs + r[field3]) | 0); return;
    case ThumbOp.LdrRegister: r[rd] = transfer.loadWord(cpu, (rs + r[field3]) | 0); return;
    case ThumbOp.LdrhRegister: r[rd] = transfer.loadHalfword(cpu, (rs + r[field3]) | 0); return;
    case ThumbOp.LdrbRegister: r[rd] = transfer.loadByte(cpu, (rs + r[field3]) | 0); return;
    case ThumbOp.LdrshRegister: r[rd] = transfer.loadSignedHalfword(cpu, (rs + r[field3]) | 0); return;
    case ThumbOp.StrImmediate: return transfer.storeWord(cpu, (rs + field5 * 4) | 0, r[rd]);
    case ThumbOp.LdrImmediate: r[rd] = transfer.loadWord(cpu, (rs + field5 * 4) | 0); return;
    case ThumbOp.StrbImmediate: return transfer.storeByte(cpu, (rs + field5) | 0, r[rd]);
    case ThumbOp.LdrbImmediate: r[rd] = transfer.loadByte(cpu, (rs + field5) | 0); return;
    case ThumbOp.StrhImmediate: return transfer.storeHalfword(cpu, (rs + field5 * 2) | 0, r[rd]);
    case ThumbOp.LdrhImmediate: r[rd] = transfer.loadHalfword(cpu, (rs + field5 * 2) | 0); return;
    case ThumbOp.StrSp: return transfer.storeWord(cpu, (r[Reg.Sp] + immediate * 4) | 0, r[rx]);
    case ThumbOp.LdrSp: r[rx] = transfer.loadWord(cpu, (r[Reg.Sp] + immediate * 4) | 0); return;

    case ThumbOp.AddressFromPc: r[rx] = (r[Reg.Pc] & ~2) + immediate * 4; return;
    case ThumbOp.AddressFromSp: r[rx] = r[Reg.Sp] + immediate * 4; return;
    case ThumbOp.AdjustSp: return cpu.moveStack((r[Reg.Sp] + (opcode & 0x7f) * (opcode & 0x80 ? -4 : 4)) | 0);
    case ThumbOp.Push: return transfer.transferBlock(cpu, BlockForm.Push, Reg.Sp, stackList(opcode, Reg.Lr));
    case ThumbOp.Pop: return transfer.transferBlock(cpu, BlockForm.Ldmia, Reg.Sp, stackList(opcode, Reg.Pc));
    case ThumbOp.Stmia: return transfer.transferBlock(cpu, BlockForm.Stmia, rx, immediate);
    case ThumbOp.Ldmia: return transfer.transferBlock(cpu, BlockForm.Ldmia, rx, immediate);

    case ThumbOp.BranchIf:
      if (conditionHolds(cpu, (opcode >> 8) & 15)) cpu.branch(r[Reg.Pc] + ((opcode << 24) >> 23));
      return;
    case ThumbOp.Swi: return cpu.softwareInterrupt(immediate);
    case ThumbOp.Branch: return cpu.branch(r[Reg.Pc] + ((opcode << 21) >> 20));
    case ThumbOp.LinkHigh: r[Reg.Lr] = r[Reg.Pc] + ((opcode << 21) >> 9); return;
    case ThumbOp.LinkLow: return branchWithLink(cpu, r[Reg.Lr] + (opcode & 0x7ff) * 2);
    case ThumbOp.Undefined: return cpu.undefinedInstruction();
  }
}

/** The registers of a PUSH or POP, where bit 8 stands for `extra`. */
export const stackList = (opcode: number, extra: Reg): number => (opcode & 0xff) | (((opcode >> 8) & 1) << extra);

function shiftByRegister(cpu: Arm7, kind: Shift, rd: number, amount: number): void {
  cpu.idle(1);
  cpu.r[rd] = logical(cpu, shift(cpu, kind, cpu.r[rd], amount & 0xff));
}

function multiply(cpu: Arm7, rd: number, multiplicand: number): void {
  const multiplier = cpu.r[rd];
  cpu.idle(multiplyCycles(multiplier, true));
  cpu.r[rd] = logical(cpu, Math.imul(multiplicand, multiplier));
  cpu.c = multiplyCarry(multiplicand, multiplier, 0);
}

function useHighRegisters(cpu: Arm7, op: ThumbOp, opcode: number): void {
  const { r } = cpu;
  const rd = (opcode & 7) | ((opcode >> 4) & 8);
  const operand = r[(opcode >> 3) & 15];
  if (op === ThumbOp.CmpHigh) subtract(cpu, r[rd], operand);
  else if (opcode === DebugMarker.Thumb) cpu.hooks.debugMarker();
  else if (op === ThumbOp.AddHigh && rd === Reg.Sp) cpu.moveStack((r[rd] + operand) | 0);
  else {
    r[rd] = op === ThumbOp.AddHigh ? r[rd] + operand : operand;
    if (rd === Reg.Pc) cpu.branch(r[Reg.Pc]);
  }
}

function branchWithLink(cpu: Arm7, target: number): void {
  cpu.r[Reg.Lr] = cpu.next | 1;
  cpu.branch(target);
}
