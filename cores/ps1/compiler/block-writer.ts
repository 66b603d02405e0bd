import { type Emitter, FIRST_LOCAL } from '../../compiler/emitter';
import { NO_SITE, type Site, type Sites } from '../../compiler/sites';
import { Op } from '../../compiler/wasm/code';
import type { Hook, Hooks } from '../../probes/hooks';
import { isBranch, rsOf, signedOf } from '../../r3000/opcodes';
import { loadUseDelay, waitsForLoad } from '../../r3000/r3000';
import { Reg } from '../../r3000/registers';
import { CACHED_MASK } from '../bus/address';
import { LINE_SIZE, lineOf, pageOf, Tag, wordBit } from '../bus/instruction-cache';
import { Cycles } from '../bus/timing';
import { ageOf, Context, contextAfter, delayedRegisterOf, registerOf } from './context';
import { Cell } from './cells';
import { placeOf } from './handover';
import type { Layout } from './layout';
import type { PlainMemory } from './plain-memory';
import type { Plan } from './plan';
import { Routine } from './routines';

export const enum Local {
  /** For any use within one step. */
  Scratch = FIRST_LOCAL,
  Value = FIRST_LOCAL + 1,
  /** What `Cell.Branch` would get. */
  Branch = FIRST_LOCAL + 2,
}
export const LOCAL_COUNT = 3;

const UNKNOWN = -1;

/** Follows the pipeline through a block as its code is written: the time so far, and the load that is on its way. */
export class BlockWriter {
  /** The instruction being written. */
  address = 0;
  private inSlot = false;
  /** Cycles since the top that the budget has not been charged. */
  cycles = 0;
  /** Before this instruction. */
  context = 0;
  private hasGte = false;
  /** When, in `cycles`, the last load took the bus. `UNKNOWN` once there may have been a stall of unknown length. */
  private loadedAt = UNKNOWN;
  /** Whether `Cell.LoadDone` has yet to be told of that load. */
  private isLoadUnsettled = false;

  constructor(
    readonly code: Emitter,
    readonly plan: Plan,
    readonly layout: Layout,
    private readonly sites: Sites,
    private readonly hooks: Hooks,
    private readonly plainMemory: PlainMemory,
  ) {}

  start(site: Site): void {
    this.plan.make(site);
    this.address = this.plan.address;
    this.context = this.plan.context;
    this.cycles = 0;
    this.loadedAt = UNKNOWN;
    this.inSlot = this.hasGte = this.isLoadUnsettled = false;
  }

  get isLast(): boolean {
    return this.index === this.plan.length - 1;
  }

  get nextWord(): number {
    return this.plan.words[this.index + 1];
  }

  inlinesLoad(): boolean {
    return this.plainMemory.inlines(this.address);
  }

  /** Whether the code has to serve a probe. */
  serves(hook: Hook): boolean {
    return (this.hooks.compiled & hook) !== 0;
  }

  /** Writes the fetch and the wait for a load. Both are safe to do again, so the interpreter can still take over. */
  begin(word: number): void {
    const { address, context } = this;
    if (address === this.plan.address || (address & (LINE_SIZE - 1)) === 0) this.fetchLine();
    const age = ageOf(context) + 1;
    if (!(context & Context.Timed) || !waitsForLoad(word, registerOf(context), age)) return;
    if (!this.isLoadUnsettled) return this.waitFor(Cell.LoadDone, loadUseDelay(age));
    this.cycles = Math.max(this.cycles, this.loadedAt + Cycles.RamLoad + loadUseDelay(age));
    this.isLoadUnsettled = false;
  }

  end(word: number): void {
    this.cycles++;
    this.address = (this.address + 4) | 0;
    this.context = contextAfter(this.context, word);
    this.inSlot = isBranch(word);
    if (!(this.context & Context.Timed)) this.isLoadUnsettled = false;
  }

  /** Waits for the bus, and keeps it for a load from RAM. */
  occupyBus(): void {
    if (this.loadedAt === UNKNOWN) this.waitFor(Cell.BusFree);
    else this.cycles = Math.max(this.cycles, this.loadedAt + Cycles.RamLoad - 1);
    this.loadedAt = this.cycles;
    this.isLoadUnsettled = true;
    this.setTime(Cell.BusFree, this.loadedAt + Cycles.RamLoad - 1);
  }

  /** Before whatever reads `Cell.LoadDone`, or makes the time since the load unknown. */
  settleLoad(): void {
    if (this.isLoadUnsettled) this.setTime(Cell.LoadDone, this.loadedAt + Cycles.RamLoad);
    this.isLoadUnsettled = false;
  }

  /** Nothing waits for the last load any more. */
  supersedeLoad(): void {
    this.isLoadUnsettled = false;
  }

  /** Whether a load into the register would cancel the one just ahead. */
  isDelayed(register: Reg): boolean {
    return register !== Reg.Zero && register === delayedRegisterOf(this.context);
  }

  get(register: number): Emitter {
    return register === Reg.Zero ? this.code.const(0) : this.code.read(this.layout.register(register));
  }

  /** Ends a `beginWrite` and a value. Not for `Reg.Zero`. */
  set(register: number): void {
    this.code.write(this.layout.register(register));
  }

  effectiveAddress(word: number): void {
    this.get(rsOf(word));
    if (signedOf(word) !== 0) this.code.with(Op.Add, signedOf(word));
  }

  /** SR cannot change within a block, so once is enough. */
  requireGte(): void {
    if (this.hasGte) return;
    this.hasGte = true;
    this.code.read(this.layout.cell(Cell.GteUsable)).op(Op.Eqz);
    this.leaveIf();
  }

  /** Pushes the budget as it is at this instruction. */
  now(): Emitter {
    return this.budgetAfter(this.cycles);
  }

  /** Stalls until `delay` after the time in a cell. */
  waitFor(cell: Cell, delay = 0): void {
    const { code } = this;
    this.loseTime();
    code
      .read(this.layout.cell(cell))
      .with(Op.Add, this.cycles - delay)
      .tee(Local.Scratch)
      .budget();
    code.get(Local.Scratch).budget().op(Op.LtS).op(Op.Select).setBudget();
  }

  /** Calls the routine of a load or a store, whose first two arguments are on the stack, and charges all time so far. */
  call(routine: Routine): void {
    const { code } = this;
    this.loseTime();
    this.saveBranch();
    const place = placeOf(this.here(), this.plan.maxCycles, this.plan.awaitsLoad(this.index));
    this.now().const(place).call(routine).tee(Local.Scratch);
    code.op(Op.Eqz).if().interpret(NO_SITE, 0).end().get(Local.Scratch).setBudget();
    this.cycles = 0;
  }

  /** Takes a condition from the stack. If it holds, the interpreter does this instruction instead. */
  leaveIf(): void {
    this.code.if();
    this.saveBranch();
    if (this.isLoadUnsettled) this.setTime(Cell.LoadDone, this.loadedAt + Cycles.RamLoad);
    this.code.interpret(this.here(), this.cycles).end();
  }

  site(address: number, context: number): Site {
    return this.sites.at(address | 0, context);
  }

  private get index(): number {
    return (this.address - this.plan.address) >> 2;
  }

  private here(): Site {
    return this.site(this.address, this.context | (this.inSlot ? Context.InSlot : 0));
  }

  private saveBranch(): void {
    if (this.inSlot) this.code.beginWrite().get(Local.Branch).write(this.layout.cell(Cell.Branch));
  }

  private setTime(cell: Cell, cycles: number): void {
    this.code.beginWrite();
    this.budgetAfter(cycles).write(this.layout.cell(cell));
  }

  /** V8's first tier has a short form for adding a constant, and none for subtracting one. */
  private budgetAfter(cycles: number): Emitter {
    return cycles === 0 ? this.code.budget() : this.code.budget().with(Op.Add, 0 - cycles);
  }

  /** Before a stall of unknown length. */
  private loseTime(): void {
    this.settleLoad();
    this.loadedAt = UNKNOWN;
  }

  /** Makes sure that the block's words in this line are in the cache, and the same there as in RAM. */
  private fetchLine(): void {
    const { code, address, plan } = this;
    const tag = this.layout.tags + 4 * lineOf(address);
    const left = plan.length - this.index;
    const needed = (wordBit(address) * ((1 << Math.min(left, LINE_SIZE >> 2)) - 1)) & Tag.Fresh;
    this.loseTime();
    code.read(tag);
    if (needed !== Tag.Fresh) code.with(Op.And, Tag.Page | needed);
    code.with(Op.Ne, pageOf(address) | needed).if();
    code.const(address & CACHED_MASK).const(tag);
    this.now().call(Routine.Refill).tee(Local.Scratch).op(Op.Eqz);
    this.leaveIf();
    code.get(Local.Scratch).with(Op.Add, this.cycles).setBudget().end();
  }
}
