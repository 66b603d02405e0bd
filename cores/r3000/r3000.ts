import type { Observer, Width } from '../core';
import type { Probes } from '../probes/probes';
import { type Bus, type Clock, stallUntil } from './bus';
import { Cause, Cop0, Exception, Vector } from './cop0';
import type { Coprocessor } from './coprocessor';
import { execute } from './execute';
import { GteWrites } from './gte-writes';
import { destinationOf, hasLoadDelay, isGteCommand, Opcode, opcodeOf, mentions, reads, rsOf, rtOf } from './opcodes';
import { Reg } from './registers';

const RESET_VECTOR = 0xbfc00000 | 0;

/** What the instruction before this one was. */
export const enum Branch {
  None,
  NotTaken,
  Taken,
}

/** Whether an instruction `age` places after a load must wait for it. In the delay slot, only another load or a move to the GTE does. */
export function waitsForLoad(word: number, register: number, age: number): boolean {
  if (!mentions(word, register)) return false;
  const writes = destinationOf(word) === register;
  if (age > 1) return writes || reads(word, register);
  return writes ? hasLoadDelay(word) : opcodeOf(word) === Opcode.Cop2 && reads(word, register);
}

/** An instruction that waits for a load's data starts this much after it came, by its distance from the load. */
export const loadUseDelay = (age: number): number => Math.min(age - 1, 2);

/**
 * The MIPS R3000A. A load's value is put in its register at once, and the one instruction that is too early to see
 * it is given `staleValue` instead. So `r` is always what a debugger or an exception handler would find.
 */
export class R3000 {
  readonly cop0: Cop0;
  readonly gteWrites: GteWrites;
  /** The instruction that is executing, or between two the next one. */
  pc = RESET_VECTOR;
  nextPc = RESET_VECTOR + 4;
  /** Not `None` if the instruction at `pc` is in a delay slot. */
  slotOf = Branch.None;

  /** The register of the latest load, while it may still be on its way; otherwise `Reg.Zero`. */
  loadRegister = 0;
  /** Instructions begun since that load. */
  loadAge = 0;
  staleValue = 0;
  loadDoneAt = 0;
  multiplyDoneAt = 0;
  gteDoneAt = 0;
  /** `Core.stackLimit`, signed. */
  stackLimit = 0;
  /** The last instruction raised an exception, or the kernel sent the CPU elsewhere. */
  redirected = false;
  isObserved = false;

  private watcher: Observer | undefined = undefined;
  private instruction = 0;
  private branch = Branch.None;
  private target = 0;

  /** `r` has `Reg.Count` words. */
  constructor(
    readonly r: Int32Array,
    readonly bus: Bus,
    readonly clock: Clock,
    readonly gte: Coprocessor,
    readonly probes?: Probes,
  ) {
    this.cop0 = new Cop0(clock);
    this.gteWrites = new GteWrites(gte, clock, bus);
  }

  get observer(): Observer | undefined {
    return this.watcher;
  }

  set observer(observer: Observer | undefined) {
    if (observer === this.watcher) return;
    this.watcher = observer;
    this.isObserved = observer !== undefined;
  }

  observeInstruction(address: number): void {
    'use javascript';
    this.watcher?.instruction(address >>> 0);
  }

  observeAccess(address: number, width: Width, isWrite: boolean): void {
    'use javascript';
    this.watcher?.access?.(address >>> 0, width, isWrite);
  }

  /**
   * Executes one instruction. True if it ended a run of them: it trapped, jumped at once, or was in a delay slot and
   * was no write to the GTE.
   */
  step(): boolean {
    const { bus, r, pc } = this;
    if ((pc & 3 || this.cop0.guarded) && this.refusesFetch()) return true;
    const word = (this.instruction = this.gteWrites.isBusy ? this.gteWrites.fetch(pc) : bus.fetch(pc));
    if (bus.failed) return this.abandon(Exception.InstructionBus);

    if (this.probes?.sanitizer.isOn) this.probes.sanitizer.step(word, pc, true);
    this.redirected = false;
    this.branch = Branch.None;
    this.target = (this.nextPc + 4) | 0;
    if (this.loadRegister === 0) execute(this, word, r[rsOf(word)], r[rtOf(word)]);
    else this.executeBehindLoad(word);
    r[Reg.Zero] = 0;
    this.clock.budget--;
    return this.redirected || this.advance();
  }

  /** Goes on at `address`, with no delay slot, and with every load landed. */
  jump(address: number): void {
    this.pc = address | 0;
    this.nextPc = (address + 4) | 0;
    this.slotOf = Branch.None;
    this.loadRegister = 0;
    this.gteWrites.landAll();
    this.redirected = true;
  }

  /** Between two instructions. A GTE command has gone too far down the pipeline to be held back, yet EPC names it. */
  takeInterrupt(): void {
    const word = (this.instruction = this.bus.peekInstruction(this.pc));
    if (isGteCommand(word) && this.cop0.isUsable(2)) this.startGte(word);
    const resumeAt = this.slotOf === Branch.None ? this.pc : (this.pc - 4) | 0;
    if (this.probes?.flow.isOn) this.probes.flow.interrupt(resumeAt);
    if (this.probes?.sanitizer.isOn) this.probes.sanitizer.interrupt(resumeAt);
    this.raise(Exception.Interrupt);
  }

  raise(exception: Exception, vector = Vector.General): void {
    const { slotOf, cop0, pc, probes } = this;
    let cause = (exception << Cause.CodeShift) | ((opcodeOf(this.instruction) & 3) << Cause.CoprocessorShift);
    if (slotOf !== Branch.None) {
      cause |= Cause.BranchDelay | (slotOf === Branch.Taken ? Cause.BranchTaken : 0);
      cop0.target = this.nextPc;
    }
    this.jump(cop0.enterException(cause, slotOf === Branch.None ? pc : (pc - 4) | 0, vector));
    const isInterrupt = exception === Exception.Interrupt;
    if (isInterrupt || exception === Exception.Syscall) cop0.handling.enter(isInterrupt);
    else cop0.handling.enterFault(cop0.cause, cop0.epc, cop0.badVaddr, this.r);
    if (probes?.flow.isOn) probes.flow.jumpNow((pc + 4) | 0, this.pc);
  }

  /** The next instruction is a delay slot; after it comes `target` if `taken`. */
  branchIf(taken: boolean, target: number): void {
    this.branch = taken ? Branch.Taken : Branch.NotTaken;
    if (taken) this.target = target;
  }

  /** Gives a register a value that the next instruction cannot see, and that later ones wait for until `doneAt`. */
  setLate(register: number, value: number, doneAt: number): void {
    // A second load in the delay slot cancels the first, so the value from before both stays visible.
    if (register !== this.loadRegister || this.loadAge !== 1) this.staleValue = this.r[register];
    this.r[register] = value;
    this.loadRegister = register;
    this.loadAge = 0;
    this.loadDoneAt = doneAt;
  }

  startGte(word: number): void {
    stallUntil(this.clock, this.gteDoneAt);
    this.gteDoneAt = this.clock.now + 1 + this.gteWrites.start(word, this.pc);
  }

  private advance(): boolean {
    const { pc, slotOf, probes } = this;
    this.pc = this.nextPc;
    this.nextPc = this.target;
    this.slotOf = this.branch;
    if (slotOf === Branch.None) return false;
    if (slotOf === Branch.Taken && probes?.flow.isOn) probes.flow.jumpNow((pc + 4) | 0, this.pc);
    // An approximation: past a branch, only the bus still waits for anything. Each run can then be timed alone.
    this.loadDoneAt = 0;
    if (this.loadAge !== 0) this.loadRegister = 0;
    if (this.gteWrites.hasJustBegun) return false;
    this.gteWrites.landAll();
    return true;
  }

  private executeBehindLoad(word: number): void {
    const { r, loadRegister } = this;
    const age = ++this.loadAge;
    let s = r[rsOf(word)];
    let t = r[rtOf(word)];
    if (mentions(word, loadRegister)) {
      if (waitsForLoad(word, loadRegister, age)) {
        stallUntil(this.clock, this.loadDoneAt + loadUseDelay(age));
        if (age > 1) this.loadRegister = 0;
      }
      if (age === 1 && reads(word, loadRegister)) {
        this.bus.mistake('load-delay-hazard', 'A register was used before the load ahead could change it', this.pc);
        if (rsOf(word) === loadRegister) s = this.staleValue;
        if (rtOf(word) === loadRegister) t = this.staleValue;
      }
    }
    execute(this, word, s, t);
  }

  private refusesFetch(): boolean {
    const { pc, cop0 } = this;
    if (pc & 3 || (pc < 0 && cop0.inUserMode)) {
      cop0.badVaddr = pc;
      return this.abandon(Exception.AddressLoad);
    }
    return cop0.breaksOnCode(pc) && this.abandon(Exception.Breakpoint, Vector.Debug);
  }

  /** An exception in place of an instruction. It takes time, so that a handler that cannot be fetched does too. */
  private abandon(exception: Exception, vector = Vector.General): true {
    this.bus.failed = false;
    this.instruction = 0;
    this.raise(exception, vector);
    this.clock.budget--;
    return true;
  }
}
