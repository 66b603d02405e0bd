import type { Probes } from '../probes/probes';
import { conditionHolds } from './alu';
import { executeArm } from './arm';
import { stepWithBothBanks } from './bank-conflict';
import { Bank, bankOf, Banks } from './banks';
import type { Arm7Bus, Arm7Hooks } from './bus';
import { Mode, Psr, Reg, Vector } from './psr';
import { Stacks, StackWatch, Victim } from './stacks';
import { executeThumb, expansionOf } from './thumb';

/** The ARM7TDMI: its registers, its three-stage pipeline and its exceptions. */
export class Arm7 {
  /** The address of the instruction that is executing, or that did last. */
  pc = 0;
  /** The address of the instruction that executes next. */
  next = 0;
  /** The pipeline: the opcode at `next`, and the one after it. */
  decoded = 0;
  fetched = 0;
  /** Whether the next fetch follows the last with no other bus cycle between them. */
  sequential = false;
  /** Set by each branch, for whoever wants to know; never cleared here. */
  branched = false;

  /** The instructions that have been interpreted. Wraps round. */
  steps = 0;

  /** The condition flags, each 0 or 1. */
  n = 0;
  z = 0;
  c = 0;
  v = 0;
  thumb = false;
  /** The CPSR's mode and interrupt masks. */
  control: number = Mode.System;
  /** The mask is sampled ahead of execution, so a change that does not refill the pipeline acts an instruction late. */
  maskLags = false;
  /** See bank-conflict.ts. */
  userBankLingers = false;
  readonly banks: Banks;
  readonly stacks: Stacks;

  /** `r` is the current mode's sixteen registers. During an instruction, r15 is two instructions past it. */
  constructor(
    readonly bus: Arm7Bus,
    readonly hooks: Arm7Hooks,
    readonly r: Int32Array = new Int32Array(16),
    stackWatch: Int32Array = new Int32Array(StackWatch.Count),
    private readonly probes?: Probes,
  ) {
    this.stacks = new Stacks(stackWatch);
    this.banks = new Banks(r, this.stacks);
  }

  get mode(): number {
    return this.control & Psr.Mode;
  }

  get instructionSize(): number {
    return this.thumb ? 2 : 4;
  }

  get cpsr(): number {
    return (
      (this.n << 31) | (this.z << 30) | (this.c << 29) | (this.v << 28) | (this.thumb ? Psr.Thumb : 0) | this.control
    );
  }

  set cpsr(value: number) {
    this.n = value >>> 31;
    this.z = (value >> 30) & 1;
    this.c = (value >> 29) & 1;
    this.v = (value >> 28) & 1;
    this.thumb = (value & Psr.Thumb) !== 0;
    const maskChanges = ((value ^ this.control) & Psr.IrqDisable) !== 0;
    this.control = (value & Psr.Control & ~Psr.Thumb) | Psr.Mode32;
    const bank = bankOf(this.mode);
    if (bank === Bank.Irq && this.banks.current !== bank) this.stacks.enterIrqMode(this.banks.get(bank, Reg.Sp));
    this.banks.select(bank);
    if (maskChanges) {
      this.maskLags = true;
      this.hooks.needsAttention();
    }
  }

  /** In a mode that has no SPSR this reads the CPSR, and writes are lost. */
  get spsr(): number {
    const { banks } = this;
    return banks.current === Bank.User ? this.cpsr : banks.spsr[banks.current] | Psr.Mode32;
  }

  set spsr(value: number) {
    const { banks } = this;
    if (banks.current !== Bank.User) banks.spsr[banks.current] = value;
  }

  /** Between instructions: whether an interrupt request would be taken now. */
  get acceptsInterrupt(): boolean {
    return ((this.control & Psr.IrqDisable) !== 0) === this.maskLags;
  }

  /** Whether the last instruction left something behind that only `stepCarefully` minds. */
  get needsCare(): boolean {
    return this.maskLags || this.userBankLingers;
  }

  step(): void {
    const { bus, sequential, decoded: opcode } = this;
    const pc = (this.pc = this.next);
    this.steps = (this.steps + 1) | 0;
    this.decoded = this.fetched;
    this.sequential = true;
    if (this.thumb) {
      this.next = (pc + 2) | 0;
      this.fetched = bus.fetch16((this.r[Reg.Pc] = (pc + 4) | 0), sequential);
      if (this.probes?.sanitizer.isOn) this.show(expansionOf(opcode & 0xffff), pc | 1);
      executeThumb(this, opcode & 0xffff);
    } else {
      this.next = (pc + 4) | 0;
      this.fetched = bus.fetch32((this.r[Reg.Pc] = (pc + 8) | 0), sequential);
      if (this.probes?.sanitizer.isOn) this.show(opcode, pc);
      executeArm(this, opcode);
    }
  }

  stepCarefully(): void {
    const { userBankLingers } = this;
    this.maskLags = this.userBankLingers = false;
    if (userBankLingers) this.stepWithBothBanks();
    else this.step();
  }

  /** Internal cycles. The memory controller takes the fetch after them as non-sequential. */
  idle(cycles: number): void {
    this.bus.idle(cycles);
    this.sequential = false;
  }

  /** For an instruction that moves the stack pointer by arithmetic, as against one that switches stacks. */
  moveStack(sp: number, isTransfer = false): void {
    const { r, stacks } = this;
    const drop = (r[Reg.Sp] - sp) | 0;
    this.probes?.shadow.lowerStack(sp, isTransfer ? Math.min(drop, 0) : drop);
    if (sp < r[Reg.Sp] && stacks.mayOverflowAt(sp)) {
      const victim = stacks.lower(r[Reg.Sp], sp, this.banks.get(Bank.User, Reg.Sp));
      if (victim !== Victim.None) this.hooks.stackOverflow(sp, victim);
    }
    r[Reg.Sp] = sp;
  }

  /** Refills the pipeline from `target`, in the current instruction set. */
  branch(target: number): void {
    this.goTo(target & -this.instructionSize);
  }

  /** Bit 0 of `target` selects Thumb. Bit 1 stays in the program counter even in ARM code, though memory ignores it. */
  branchExchange(target: number): void {
    this.thumb = (target & 1) !== 0;
    this.goTo(target & ~1);
  }

  /** Goes on at `target` as `branchExchange` would, but takes no time. */
  jump(target: number): void {
    this.thumb = (target & 1) !== 0;
    this.pc = this.next = target & -this.instructionSize;
    this.sequential = true;
    this.maskLags = this.userBankLingers = false;
    this.reloadPipeline();
  }

  /** Fills the pipeline from `next` on, taking no time. */
  reloadPipeline(): void {
    const { bus, next, thumb } = this;
    this.decoded = bus.peekOpcode(next, thumb);
    this.fetched = bus.peekOpcode((next + this.instructionSize) | 0, thumb);
  }

  /** Takes an IRQ in place of the next instruction, whose fetch still happens. */
  interrupt(): void {
    const { bus, next } = this;
    this.pc = next;
    this.userBankLingers = false;
    if (this.probes?.flow.isOn) this.probes.flow.interrupt(next);
    if (this.probes?.sanitizer.isOn) this.probes.sanitizer.interrupt(next | Number(this.thumb));
    if (this.thumb) bus.fetch16((next + 4) | 0, this.sequential);
    else bus.fetch32((next + 8) | 0, this.sequential);
    this.enterException(Mode.Irq, Vector.Irq, (next + 4) | 0);
  }

  softwareInterrupt(comment: number): void {
    if (this.hooks.softwareInterrupt(comment)) return;
    this.enterException(Mode.Supervisor, Vector.SoftwareInterrupt, this.next);
  }

  undefinedInstruction(): void {
    this.hooks.undefinedInstruction();
    this.idle(1);
    this.enterException(Mode.Undefined, Vector.Undefined, this.next);
  }

  private show(opcode: number, place: number): void {
    this.probes?.sanitizer.step(opcode, place, conditionHolds(this, opcode >>> 28));
  }

  private goTo(next: number): void {
    const { probes } = this;
    if (probes?.flow.isOn) probes.flow.jumpNow(this.next, next);
    this.refill(next);
  }

  /** The end of a branch: fetches the pipeline's two opcodes. */
  refill(next: number): void {
    const { bus } = this;
    this.next = next;
    if (this.thumb) {
      this.decoded = bus.fetch16(next, false);
      this.fetched = bus.fetch16((next + 2) | 0, true);
    } else {
      this.decoded = bus.fetch32(next, false);
      this.fetched = bus.fetch32((next + 4) | 0, true);
    }
    this.sequential = true;
    this.branched = true;
    this.maskLags = false;
  }

  private stepWithBothBanks(): void {
    'use javascript';
    stepWithBothBanks(this);
  }

  private enterException(mode: Mode, vector: Vector, returnAddress: number): void {
    const { cpsr } = this;
    this.control = (this.control & Psr.FiqDisable) | Psr.IrqDisable | mode;
    this.banks.select(bankOf(mode));
    this.spsr = cpsr;
    this.r[Reg.Lr] = returnAddress;
    this.branchExchange(vector);
  }
}
