import type { CpuPort } from '../core';
import { Cop0Reg, Sr } from '../r3000/cop0';
import { Reg } from '../r3000/registers';
import { notState } from '../state';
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

/** What a call puts back. */
const enum Saved {
  Pc,
  NextPc,
  SlotOf,
  LoadRegister,
  LoadAge,
  StaleValue,
  Sr,
  Epc,
  RestsUntil,
  Announced,
  BlocksInterrupts,
  InInterrupt,
  ExceptionDepth,
  Registers,
}
const SAVED_COUNT = Saved.Registers + Reg.Count;

/** The R3000 as a debugger sees it. */
export class Ps1CpuPort implements CpuPort {
  readonly callReturnAddress = CALL_RETURN;
  /** During a call that wants none, whatever the called code does to SR. */
  blocksInterrupts = false;
  private readonly saved = notState(new Float64Array(SAVED_COUNT));

  constructor(
    private readonly board: Mainboard,
    private readonly interpreter: Interpreter,
  ) {}

  get pc(): number {
    return this.board.r3000.pc >>> 0;
  }

  get(register: Gdb): number {
    if (register < Gdb.Sr) return this.board.r3000.r[register] >>> 0;
    const { r, cop0, pc } = this.board.r3000;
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
    else if (register === Gdb.Pc && (value | 0) !== cpu.pc) this.jump(value);
  }

  jump(address: number): void {
    this.board.probes.redirect(this.board.r3000.pc, address | 0);
    this.board.r3000.jump(address);
    this.interpreter.announced = NOWHERE;
  }

  enterCall(allowInterrupts: boolean): object {
    const { saved } = this;
    this.beginCall(Number(allowInterrupts));
    // A typed array of this size lies outside the heap, and costs more than the rest of a short call.
    const context = new Array<number>(SAVED_COUNT);
    for (let i = 0; i < SAVED_COUNT; i++) context[i] = saved[i];
    return context;
  }

  leaveCall(context: object): void {
    const { saved } = this;
    for (let i = 0; i < SAVED_COUNT; i++) saved[i] = (context as number[])[i];
    this.endCall();
  }

  callerRegisters(): number[] | undefined {
    return this.isInKernel() ? this.board.kernel.callerRegisters() : undefined;
  }

  /** These three are what the ahead-of-time compiler takes of the above. */
  isInKernel(): number {
    return Number(this.board.hasKernel && this.board.kernel.isRunning);
  }

  beginCall(allowInterrupts: number): void {
    const { board, saved } = this;
    const cpu = board.r3000;
    const { r, cop0 } = cpu;
    for (let register = 0; register < Reg.Count; register++) saved[Saved.Registers + register] = r[register];
    saved[Saved.Pc] = cpu.pc;
    saved[Saved.NextPc] = cpu.nextPc;
    saved[Saved.SlotOf] = cpu.slotOf;
    saved[Saved.LoadRegister] = cpu.loadRegister;
    saved[Saved.LoadAge] = cpu.loadAge;
    saved[Saved.StaleValue] = cpu.staleValue;
    saved[Saved.Sr] = cop0.sr;
    saved[Saved.Epc] = cop0.epc;
    saved[Saved.RestsUntil] = board.restsUntil;
    saved[Saved.Announced] = this.interpreter.announced;
    saved[Saved.BlocksInterrupts] = Number(this.blocksInterrupts);
    saved[Saved.InInterrupt] = Number(cop0.handling.inInterrupt);
    saved[Saved.ExceptionDepth] = cop0.handling.depth;

    if (this.isInKernel()) board.kernel.adoptCallersStack();
    cop0.sr &= ~(Sr.UserMode | Sr.IsolateCache);
    this.jump(cpu.pc);
    board.restsUntil = 0;
    cop0.handling.leaveAll();
    this.blocksInterrupts = !allowInterrupts;
  }

  endCall(): void {
    const { board, saved } = this;
    const cpu = board.r3000;
    for (let register = 0; register < Reg.Count; register++) cpu.r[register] = saved[Saved.Registers + register];
    board.probes.redirect(cpu.pc, saved[Saved.Pc] | 0);
    cpu.pc = saved[Saved.Pc] | 0;
    cpu.nextPc = saved[Saved.NextPc] | 0;
    cpu.slotOf = saved[Saved.SlotOf] | 0;
    cpu.loadRegister = saved[Saved.LoadRegister] | 0;
    cpu.loadAge = saved[Saved.LoadAge] | 0;
    cpu.staleValue = saved[Saved.StaleValue] | 0;
    cpu.cop0.sr = saved[Saved.Sr];
    cpu.cop0.epc = saved[Saved.Epc] | 0;
    board.restsUntil = saved[Saved.RestsUntil];
    this.interpreter.announced = saved[Saved.Announced] | 0;
    this.blocksInterrupts = saved[Saved.BlocksInterrupts] !== 0;
    cpu.cop0.handling.inInterrupt = saved[Saved.InInterrupt] !== 0;
    cpu.cop0.handling.depth = saved[Saved.ExceptionDepth] | 0;
  }
}
