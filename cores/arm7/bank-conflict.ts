/**
 * After an LDM to the user bank, that bank stays selected for one more cycle beside the CPU's own. A register that the
 * next instruction reads in its first cycle then gives the OR of both copies.
 */
import { Bank } from './banks';
import type { Arm7 } from './cpu';
import { ArmBit, ArmOp, decodeArm } from './decode';
import { Reg } from './psr';

/** A bit for each register. */
function firstCycleReads(opcode: number): number {
  const [rm, rs, rd, rn] = [0, 8, 12, 16].map((shift) => 1 << ((opcode >> shift) & 15));
  const accumulates = (opcode & ArmBit.Accumulate) !== 0;
  switch (decodeArm(opcode)) {
    case ArmOp.AluImmediate:
    case ArmOp.BlockTransfer:
    case ArmOp.Swap:
      return rn;
    case ArmOp.AluShiftByImmediate:
      return rn | rm;
    case ArmOp.AluShiftByRegister:
      return rs;
    case ArmOp.Bx:
      return rm;
    case ArmOp.Msr:
      return opcode & ArmBit.Immediate ? 0 : rm;
    case ArmOp.Multiply:
      return accumulates ? rd : rm | rs;
    case ArmOp.MultiplyLong:
      return accumulates ? rd | rn : rm | rs;
    case ArmOp.SingleTransfer:
      return opcode & ArmBit.Immediate ? rn | rm : rn;
    case ArmOp.HalfwordTransfer:
      return opcode & ArmBit.HalfwordImmediate ? rn : rn | rm;
    default:
      return 0;
  }
}

export function stepWithBothBanks(cpu: Arm7): void {
  const { r, banks } = cpu;
  const bank = banks.current;
  const reads = firstCycleReads(cpu.decoded);
  const own = r.slice();
  for (let register = 0; register < Reg.Pc; register++) {
    if (reads & (1 << register)) r[register] |= banks.get(Bank.User, register);
  }
  const merged = r.slice();
  cpu.step();

  // What the instruction did not overwrite keeps its own value.
  const bankAfter = banks.current;
  banks.select(bank);
  for (let register = 0; register < Reg.Pc; register++) {
    if (r[register] === merged[register]) r[register] = own[register];
  }
  banks.select(bankAfter);
}
