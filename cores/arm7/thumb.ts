/** The 16-bit instruction set. */
import { scratch } from '../aot/scratch';
import { executeArm } from './arm';
import type { Arm7 } from './cpu';
import { decodeThumb, ThumbOp } from './decode';
import { alignsPc, expandThumb, pcOffset } from './expand';
import { Reg } from './psr';

/** By opcode; 0 until it is first met. */
const EXPANSIONS = scratch(new Int32Array(0x10000));

export const expansionOf = (opcode: number): number => (EXPANSIONS[opcode] ||= expandThumb(opcode));

/** ADD SP, Rs in any of its encodings. */
const addsToStack = (opcode: number): boolean => (opcode & 0xff87) === 0x4485;

export function executeThumb(cpu: Arm7, opcode: number): void {
  const { r } = cpu;
  const op = decodeThumb(opcode);
  if (op === ThumbOp.LinkLow) return branchWithLink(cpu, (r[Reg.Lr] + pcOffset(opcode)) | 0);
  if (addsToStack(opcode)) return cpu.moveStack((r[Reg.Sp] + r[(opcode >> 3) & 15]) | 0);
  if (op >= ThumbOp.BranchIf) r[Reg.Pc] += pcOffset(opcode);
  else if (alignsPc(op)) r[Reg.Pc] &= ~2;
  executeArm(cpu, expansionOf(opcode));
}

function branchWithLink(cpu: Arm7, target: number): void {
  cpu.r[Reg.Lr] = cpu.next | 1;
  cpu.branch(target);
}
