/** What each instruction means. `s` and `t` are the values of `rs` and `rt` as the pipeline delivers them. */
import { stallUntil } from './bus';
import { Exception } from './cop0';
import { executeCoprocessor, transferCoprocessor } from './execute-coprocessor';
import { divide, divideUnsigned, multiply, multiplyUnsigned } from './multiply';
import {
  branchesIfNegative,
  branchTarget,
  Funct,
  functOf,
  isTrap,
  jumpTarget,
  Opcode,
  opcodeOf,
  rdOf,
  rsOf,
  rtOf,
  shiftOf,
  signBranchLinks,
  signedOf,
  trapNumberOf,
  unsignedOf,
} from './opcodes';
import type { R3000 } from './r3000';
import { Reg } from './registers';
import { load, loadPart, store, storePart } from './transfer';

export function execute(cpu: R3000, word: number, s: number, t: number): void {
  const { r } = cpu;
  const rt = rtOf(word);
  const immediate = signedOf(word);
  const opcode = opcodeOf(word);
  switch (opcode) {
    case Opcode.Special:
      return executeSpecial(cpu, word, s, t);
    case Opcode.BranchOnSign:
      if (signBranchLinks(word)) r[Reg.Ra] = cpu.nextPc + 4;
      return cpu.branchIf(s < 0 === branchesIfNegative(word), branchTarget(word, cpu.nextPc));
    case Opcode.J:
      return cpu.branchIf(true, jumpTarget(word, cpu.nextPc));
    case Opcode.Jal:
      r[Reg.Ra] = cpu.nextPc + 4;
      return cpu.branchIf(true, jumpTarget(word, cpu.nextPc));
    case Opcode.Beq:
      return cpu.branchIf(s === t, branchTarget(word, cpu.nextPc));
    case Opcode.Bne:
      return cpu.branchIf(s !== t, branchTarget(word, cpu.nextPc));
    case Opcode.Blez:
      return cpu.branchIf(s <= 0, branchTarget(word, cpu.nextPc));
    case Opcode.Bgtz:
      return cpu.branchIf(s > 0, branchTarget(word, cpu.nextPc));
    case Opcode.Addi:
      return addUnlessOverflow(cpu, rt, s, immediate);
    case Opcode.Addiu:
      return setSum(cpu, word, rt, s, (s + immediate) | 0);
    case Opcode.Slti:
      r[rt] = s < immediate ? 1 : 0;
      break;
    case Opcode.Sltiu:
      r[rt] = s >>> 0 < immediate >>> 0 ? 1 : 0;
      break;
    case Opcode.Andi:
      r[rt] = s & unsignedOf(word);
      break;
    case Opcode.Ori:
      r[rt] = s | unsignedOf(word);
      break;
    case Opcode.Xori:
      r[rt] = s ^ unsignedOf(word);
      break;
    case Opcode.Lui:
      r[rt] = word << 16;
      break;
    case Opcode.Cop0:
    case Opcode.Cop1:
    case Opcode.Cop2:
    case Opcode.Cop3:
      return executeCoprocessor(cpu, word, t);
    case Opcode.Lb:
    case Opcode.Lbu:
      return load(cpu, rt, (s + immediate) | 0, 8, opcode === Opcode.Lb);
    case Opcode.Lh:
    case Opcode.Lhu:
      return load(cpu, rt, (s + immediate) | 0, 16, opcode === Opcode.Lh);
    case Opcode.Lw:
      return load(cpu, rt, (s + immediate) | 0, 32, false);
    case Opcode.Lwl:
    case Opcode.Lwr:
      return loadPart(cpu, rt, (s + immediate) | 0, opcode === Opcode.Lwl);
    case Opcode.Sb:
      return store(cpu, (s + immediate) | 0, 8, t);
    case Opcode.Sh:
      return store(cpu, (s + immediate) | 0, 16, t);
    case Opcode.Sw:
      return store(cpu, (s + immediate) | 0, 32, t);
    case Opcode.Swl:
    case Opcode.Swr:
      return storePart(cpu, (s + immediate) | 0, t, opcode === Opcode.Swl);
    case Opcode.Lwc0:
    case Opcode.Lwc1:
    case Opcode.Lwc2:
    case Opcode.Lwc3:
    case Opcode.Swc0:
    case Opcode.Swc1:
    case Opcode.Swc2:
    case Opcode.Swc3:
      return transferCoprocessor(cpu, word, (s + immediate) | 0);
    default:
      if (!isTrap(word) || !cpu.bus.trap(trapNumberOf(word))) cpu.raise(Exception.ReservedInstruction);
  }
}

function executeSpecial(cpu: R3000, word: number, s: number, t: number): void {
  const { r } = cpu;
  const rd = rdOf(word);
  switch (functOf(word)) {
    case Funct.Sll:
      r[rd] = t << shiftOf(word);
      break;
    case Funct.Srl:
      r[rd] = t >>> shiftOf(word);
      break;
    case Funct.Sra:
      r[rd] = t >> shiftOf(word);
      break;
    case Funct.Sllv:
      r[rd] = t << s;
      break;
    case Funct.Srlv:
      r[rd] = t >>> s;
      break;
    case Funct.Srav:
      r[rd] = t >> s;
      break;
    case Funct.Jr:
      return cpu.branchIf(true, s);
    case Funct.Jalr:
      r[rd] = cpu.nextPc + 4;
      return cpu.branchIf(true, s);
    case Funct.Syscall:
      return cpu.raise(Exception.Syscall);
    case Funct.Break:
      return cpu.raise(Exception.Breakpoint);
    case Funct.Mfhi:
      return moveResult(cpu, rd, Reg.Hi);
    case Funct.Mflo:
      return moveResult(cpu, rd, Reg.Lo);
    case Funct.Mthi:
      r[Reg.Hi] = s;
      break;
    case Funct.Mtlo:
      r[Reg.Lo] = s;
      break;
    case Funct.Mult:
      return occupyMultiplier(cpu, multiply(r, s, t));
    case Funct.Multu:
      return occupyMultiplier(cpu, multiplyUnsigned(r, s, t));
    case Funct.Div:
      return occupyMultiplier(cpu, divide(r, s, t));
    case Funct.Divu:
      return occupyMultiplier(cpu, divideUnsigned(r, s, t));
    case Funct.Add:
      return addUnlessOverflow(cpu, rd, s, t);
    case Funct.Addu:
      return setSum(cpu, word, rd, s, (s + t) | 0);
    case Funct.Sub:
      return subtractUnlessOverflow(cpu, rd, s, t);
    case Funct.Subu:
      return setSum(cpu, word, rd, s, (s - t) | 0);
    case Funct.And:
      r[rd] = s & t;
      break;
    case Funct.Or:
      r[rd] = s | t;
      break;
    case Funct.Xor:
      r[rd] = s ^ t;
      break;
    case Funct.Nor:
      r[rd] = ~(s | t);
      break;
    case Funct.Slt:
      r[rd] = s < t ? 1 : 0;
      break;
    case Funct.Sltu:
      r[rd] = s >>> 0 < t >>> 0 ? 1 : 0;
      break;
    default:
      cpu.raise(Exception.ReservedInstruction);
  }
}

/** Only a sum of its own makes the stack grow; any other way of setting `sp` switches to another stack. */
function setSum(cpu: R3000, word: number, register: Reg, before: number, sum: number): void {
  cpu.r[register] = sum;
  if (register !== Reg.Sp || rsOf(word) !== register) return;
  cpu.probes?.shadow.lowerStack(sum, (before - sum) | 0);
  if (before >>> 0 >= cpu.stackLimit >>> 0 && sum >>> 0 < cpu.stackLimit >>> 0) {
    cpu.bus.mistake('stack-overflow', "The stack grew into the program's data", sum);
  }
}

function addUnlessOverflow(cpu: R3000, register: number, s: number, t: number): void {
  const sum = (s + t) | 0;
  if (((sum ^ s) & (sum ^ t)) < 0) cpu.raise(Exception.Overflow);
  else cpu.r[register] = sum;
}

function subtractUnlessOverflow(cpu: R3000, register: number, s: number, t: number): void {
  const difference = (s - t) | 0;
  if (((difference ^ s) & (s ^ t)) < 0) cpu.raise(Exception.Overflow);
  else cpu.r[register] = difference;
}

function occupyMultiplier(cpu: R3000, cycles: number): void {
  cpu.multiplyDoneAt = cpu.clock.now + 1 + cycles;
}

function moveResult(cpu: R3000, register: number, from: Reg): void {
  stallUntil(cpu.clock, cpu.multiplyDoneAt);
  cpu.r[register] = cpu.r[from];
}
