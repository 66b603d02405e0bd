/** Coprocessor instructions. COP1 and COP3 do not exist, but SR can declare them usable, and then nothing happens. */
import { stallUntil } from './bus';
import { cop0Has, Cop0Reg, Dcic, Exception } from './cop0';
import { branchTarget, CopOp, copOpOf, copRegisterOf, Opcode, opcodeOf, rdOf, rtOf } from './opcodes';
import type { R3000 } from './r3000';
import { read, store } from './transfer';

const GTE = 2;
const RFE = 0x10;
/** TLBR, TLBWI, TLBWR and TLBP. */
const TLB_COMMANDS = (1 << 1) | (1 << 2) | (1 << 6) | (1 << 8);

export function executeCoprocessor(cpu: R3000, word: number, t: number): void {
  const { cop0 } = cpu;
  const number = opcodeOf(word) & 3;
  const operation = copOpOf(word);
  const isOpen = number === 0 && (!cop0.inUserMode || (operation === CopOp.MoveFrom && rdOf(word) >= Cop0Reg.Garbage));
  if (!isOpen && !cop0.isUsable(number)) cpu.raise(Exception.CoprocessorUnusable);
  // No condition line is wired, so "branch on false" is always taken.
  else if (operation === CopOp.Branch) cpu.branchIf((rtOf(word) & 1) === 0, branchTarget(word, cpu.nextPc));
  else if (number === GTE) executeGte(cpu, word, t);
  else if (number === 0) executeCop0(cpu, word, t);
}

/** LWCz and SWCz. */
export function transferCoprocessor(cpu: R3000, word: number, address: number): void {
  const opcode = opcodeOf(word);
  if (!cpu.cop0.isUsable(opcode & 3)) return cpu.raise(Exception.CoprocessorUnusable);
  if (opcode === Opcode.Lwc2) {
    const value = read(cpu, address, 32);
    if (cpu.redirected) return;
    stallUntil(cpu.clock, cpu.bus.dataAt - 1);
    cpu.gteWrites.add(rtOf(word), value, cpu.pc);
  } else if (opcode === Opcode.Swc2) {
    stallUntil(cpu.clock, cpu.gteDoneAt);
    store(cpu, address, 32, cpu.gteWrites.read(rtOf(word), cpu.pc) | 0);
  }
}

function executeGte(cpu: R3000, word: number, t: number): void {
  const operation = copOpOf(word);
  if (operation >= CopOp.Command) cpu.startGte(word);
  else if (operation === CopOp.MoveTo || operation === CopOp.ControlTo)
    cpu.gteWrites.add(copRegisterOf(word), t, cpu.pc);
  else if (operation === CopOp.MoveFrom || operation === CopOp.ControlFrom) {
    stallUntil(cpu.clock, cpu.gteDoneAt);
    cpu.setLate(rtOf(word), cpu.gteWrites.read(copRegisterOf(word), cpu.pc), 0);
  }
}

function writeCop0(cpu: R3000, register: number, value: number): void {
  const traces = (value & Dcic.Enable) !== 0 && (value & Dcic.Trace) !== 0;
  if (register === Cop0Reg.Dcic && (traces || value & Dcic.RedirectsJumps)) {
    cpu.bus.mistake('unsupported', "DCIC's trace breakpoint and jump redirection are not emulated", cpu.pc);
  }
  cpu.cop0.write(register, value);
}

function executeCop0(cpu: R3000, word: number, t: number): void {
  const { cop0 } = cpu;
  const operation = copOpOf(word);
  if (operation >= CopOp.Command) {
    const command = word & 0x1f;
    if (command === RFE) cop0.returnFromException();
    else if ((TLB_COMMANDS >> command) & 1) cpu.raise(Exception.ReservedInstruction);
  } else if (operation === CopOp.MoveTo) writeCop0(cpu, rdOf(word), t);
  else if (operation === CopOp.MoveFrom && cop0Has(rdOf(word))) cpu.setLate(rtOf(word), cop0.read(rdOf(word)), 0);
  else if (operation <= CopOp.ControlFrom) cpu.raise(Exception.ReservedInstruction);
}
