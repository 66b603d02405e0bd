import type { CpuPort } from '../core';
import { Cop0Reg, Sr } from '../r3000/cop0';
import type { R3000 } from '../r3000/r3000';
import { Reg } from '../r3000/registers';
import { type Interpreter, NOWHERE } from './interpreter';
import type { Mainboard } from './mainboard';

/** GDB's numbers for what follows the general registers. */
const enum Gdb {
  Sr = 32,
  Lo,
  Hi,
  BadVaddr,
  Cause,
  Pc,
}

/** The last word of the BIOS ROM. */
const CALL_RETURN = 0xbfc7fffc;

interface CallContext {
  readonly r: readonly number[];
  readonly pipeline: Partial<R3000>;
  readonly sr: number;
  readonly epc: number;
  readonly restsUntil: number;
  readonly announced: number;
  readonly blocksInterrupts: boolean;
}

/** The R3000 as a debugger sees it. */
export class Ps1CpuPort implements CpuPort {
  readonly callReturnAddress = CALL_RETURN;
  /** During a call that wants none, whatever the called code does to SR. */
  blocksInterrupts = false;

  constructor(
    private readonly board: Mainboard,
    private readonly interpreter: Interpreter,
  ) {}

  get pc(): number {
    return this.board.r3000.pc >>> 0;
  }

  get(register: Gdb): number {
    const { r, cop0, pc } = this.board.r3000;
    if (register < Gdb.Sr) return r[register] >>> 0;
    return ([cop0.sr, r[Reg.Lo], r[Reg.Hi], cop0.badVaddr, cop0.cause, pc][register - Gdb.Sr] ?? 0) >>> 0;
  }

  set(register: Gdb, value: number): void {
    const cpu = this.board.r3000;
    if (register === cpu.loadRegister) cpu.loadRegister = 0;
    if (register > 0 && register < Gdb.Sr) cpu.r[register] = value;
    else if (register === Gdb.Sr) cpu.cop0.sr = value;
    else if (register === Gdb.Lo) cpu.r[Reg.Lo] = value;
    else if (register === Gdb.Hi) cpu.r[Reg.Hi] = value;
    else if (register === Gdb.BadVaddr) cpu.cop0.badVaddr = value | 0;
    else if (register === Gdb.Cause) cpu.cop0.write(Cop0Reg.Cause, value);
    // A debugger writes all registers back, and that must not lose a pending branch.
    else if (register === Gdb.Pc && value >>> 0 !== this.pc) this.jump(value);
  }

  jump(address: number): void {
    this.board.r3000.jump(address);
    this.interpreter.announced = NOWHERE;
  }

  enterCall(allowInterrupts: boolean): object {
    const context = this.capture();
    const { r, cop0 } = this.board.r3000;
    const caller = this.callerRegisters();
    if (caller) for (const register of [Reg.Gp, Reg.Sp]) r[register] = caller[register];
    cop0.sr &= ~(Sr.UserMode | Sr.IsolateCache);
    this.jump(this.pc);
    this.board.restsUntil = 0;
    this.blocksInterrupts = !allowInterrupts;
    return context;
  }

  leaveCall(context: object): void {
    const { r, pipeline, sr, epc, restsUntil, announced, blocksInterrupts } = context as CallContext;
    const cpu = this.board.r3000;
    cpu.r.set(r);
    Object.assign(cpu, pipeline);
    cpu.cop0.sr = sr;
    cpu.cop0.epc = epc;
    this.board.restsUntil = restsUntil;
    this.interpreter.announced = announced;
    this.blocksInterrupts = blocksInterrupts;
  }

  callerRegisters(): number[] | undefined {
    const { hasKernel, kernel } = this.board;
    return hasKernel && kernel.isRunning ? kernel.callerRegisters() : undefined;
  }

  private capture(): CallContext {
    const { r, pc, nextPc, slotOf, loadRegister, loadAge, staleValue, cop0 } = this.board.r3000;
    // A typed array of this size lies outside the heap, and costs more than the rest of a short call.
    const copy = new Array<number>(r.length);
    for (let i = 0; i < r.length; i++) copy[i] = r[i];
    return {
      r: copy,
      pipeline: { pc, nextPc, slotOf, loadRegister, loadAge, staleValue },
      sr: cop0.sr,
      epc: cop0.epc,
      restsUntil: this.board.restsUntil,
      announced: this.interpreter.announced,
      blocksInterrupts: this.blocksInterrupts,
    };
  }
}
