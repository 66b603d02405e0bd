/**
 * After an LDM to the user bank, that bank stays selected for one more cycle beside the CPU's own. A register that the
 * next instruction reads in its first cycle then gives the OR of both copies.
 */
import { conditionHolds } from './alu';
import { Bank, firstOwnRegister } from './banks';
import type { Arm7 } from './cpu';
import { AluOp, ArmBit, ArmOp, decodeArm } from './decode';
import { Reg } from './psr';

/** The registers that an instruction reads in its first cycle, and those that it writes; a bit for each. */
function registersUsed(opcode: number): [readFirst: number, written: number] {
  const [rm, rs, rd, rn] = [0, 8, 12, 16].map((shift) => 1 << ((opcode >> shift) & 15));
  const ifSet = (bit: ArmBit, registers: number, otherwise = 0): number => (opcode & bit ? registers : otherwise);
  const operation: AluOp = (opcode >> 21) & 15;
  const result = operation < AluOp.Tst || operation > AluOp.Cmn ? rd : 0;
  const transferred = ifSet(ArmBit.Load, rd) | ifSet(ArmBit.PreIndex, ifSet(ArmBit.WriteBack, rn), rn);
  switch (decodeArm(opcode)) {
    case ArmOp.AluImmediate:
      return [rn, result];
    case ArmOp.AluShiftByImmediate:
      return [rn | rm, result];
    case ArmOp.AluShiftByRegister:
      return [rs, result];
    case ArmOp.Bx:
      return [rm, 0];
    case ArmOp.Msr:
      return [ifSet(ArmBit.Immediate, 0, rm), 0];
    case ArmOp.Multiply:
      return [ifSet(ArmBit.Accumulate, rd, rm | rs), rn];
    case ArmOp.MultiplyLong:
      return [ifSet(ArmBit.Accumulate, rd | rn, rm | rs), rd | rn];
    case ArmOp.Swap:
      return [rn, rd];
    case ArmOp.SingleTransfer:
      return [rn | ifSet(ArmBit.Immediate, rm), transferred];
    case ArmOp.HalfwordTransfer:
      return [rn | ifSet(ArmBit.HalfwordImmediate, 0, rm), transferred];
    case ArmOp.BlockTransfer:
      return [rn, ifSet(ArmBit.WriteBack, rn) | ifSet(ArmBit.UserBank, 0, ifSet(ArmBit.Load, opcode & 0xffff))];
    default:
      return [0, 0];
  }
}

export function stepWithBothBanks(cpu: Arm7): void {
  const { r, banks, decoded: opcode } = cpu;
  if (!conditionHolds(cpu, opcode >>> 28)) return cpu.step();
  const [readFirst, written] = registersUsed(opcode);
  const bank = banks.current;
  const own = r.slice();
  const garbled: number[] = [];
  for (let register = firstOwnRegister(bank); register < Reg.Pc; register++) {
    if (!(readFirst & (1 << register))) continue;
    r[register] |= banks.get(Bank.User, register);
    if (!(written & (1 << register))) garbled.push(register);
  }
  cpu.step();

  const bankAfter = banks.current;
  banks.select(bank);
  for (const register of garbled) r[register] = own[register];
  banks.select(bankAfter);
}
