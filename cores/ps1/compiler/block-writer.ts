import type { Emitter } from '../../compiler/emitter';
import { NO_SITE, type Site, type Sites } from '../../compiler/sites';
import { Op } from '../../compiler/wasm/code';
import type { Hook, Hooks } from '../../probes/hooks';
import { isBranch, isLoad, opcodeOf, rsOf, signedOf } from '../../r3000/opcodes';
import { loadUseDelay, waitsForLoad } from '../../r3000/r3000';
import { Reg } from '../../r3000/registers';
import { LINE_SIZE } from '../bus/instruction-cache';
import { Cycles } from '../bus/timing';
import { ageOf, Context, contextAfter, delayedRegisterOf, registerOf } from './context';
import { Cell, Local } from './cells';
import { Exits, SETTLED } from './exits';
import { writeFetch } from './fetch';
import { placeOf } from './handover';
import type { Layout } from './layout';
import type { PlainMemory } from './plain-memory';
import type { Plan } from './plan';
import type { Routine } from './routines';

const UNKNOWN = -1;
const NOP = 0;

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
  /** When, in `cycles`, the bus is free. `UNKNOWN` once there may have been a stall of unknown length. */
  private busFree = UNKNOWN;
  /** Likewise when the last load's data comes, for as long as `Cell.LoadDone` has not been told; else `SETTLED`. */
  private loadDone = SETTLED;
  readonly exits: Exits;

  constructor(
    readonly code: Emitter,
    readonly plan: Plan,
    readonly layout: Layout,
    private readonly sites: Sites,
    private readonly hooks: Hooks,
    private readonly plainMemory: PlainMemory,
  ) {
    this.exits = new Exits(code, layout);
  }

  start(site: Site): void {
    this.plan.make(site);
    this.address = this.plan.address;
    this.context = this.plan.context;
    this.cycles = 0;
    this.busFree = UNKNOWN;
    this.loadDone = SETTLED;
    this.inSlot = this.hasGte = false;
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
    const age = ageOf(context) + 1;
    const waits = this.waitsForLoad(word, age);
    if (!waits && isLoad(opcodeOf(word))) this.supersedeLoad();
    if (address === this.plan.address || (address & (LINE_SIZE - 1)) === 0) this.fetchLine(word, age);
    if (!waits) return;
    if (this.loadDone === SETTLED) return this.waitFor(Cell.LoadDone, loadUseDelay(age));
    this.cycles = Math.max(this.cycles, this.loadDone + loadUseDelay(age));
    this.supersedeLoad();
  }

  end(word: number): void {
    this.cycles++;
    this.address = (this.address + 4) | 0;
    this.context = contextAfter(this.context, word);
    this.inSlot = isBranch(word);
    if (!(this.context & Context.Timed)) this.supersedeLoad();
  }

  /** Waits for the bus, and keeps it for a load from RAM. */
  occupyBus(): void {
    if (this.busFree === UNKNOWN) this.waitFor(Cell.BusFree);
    else this.cycles = Math.max(this.cycles, this.busFree);
    this.loadDone = this.cycles + Cycles.RamLoad;
    this.busFree = this.loadDone - 1;
    this.exits.setTime(Cell.BusFree, this.busFree);
  }

  /** Waits for the bus in code that only some runs of the block pass through. */
  acquireBus(): void {
    if (this.busFree === UNKNOWN) this.stall(Cell.BusFree, 0);
    else this.code.spend(Math.max(this.busFree - this.cycles, 0));
  }

  /** Before whatever reads `Cell.LoadDone`, or makes the time since the load unknown. */
  settleLoad(): void {
    if (this.loadDone !== SETTLED) this.exits.setTime(Cell.LoadDone, this.loadDone);
    this.loadDone = SETTLED;
  }

  /** Nothing waits for the last load any more. */
  supersedeLoad(): void {
    this.loadDone = SETTLED;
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
    this.code.read(this.layout.cell(Cell.GteUsable));
    this.guard();
  }

  /** Pushes the budget as it is at this instruction. */
  now(): Emitter {
    // V8's first tier has a short form for adding a constant, and none for subtracting one.
    return this.cycles === 0 ? this.code.budget() : this.code.budget().with(Op.Add, 0 - this.cycles);
  }

  /** Stalls until `delay` after the time in a cell. */
  waitFor(cell: Cell, delay = 0): void {
    this.loseTime();
    this.stall(cell, delay);
  }

  /** Calls the routine of a load or a store, whose first two arguments are on the stack, and charges all time so far. */
  call(routine: Routine): void {
    this.loseTime();
    if (this.inSlot) this.exits.saveBranch();
    const place = placeOf(this.here(), this.plan.maxCycles, this.plan.awaitsLoad(this.index));
    this.now().const(place).call(routine).setBudget().budget();
    this.cycles = 0;
    this.exits.guard(NO_SITE, 0, SETTLED, false);
  }

  /** Takes a condition from the stack. Unless it holds, the interpreter does this instruction instead. */
  guard(): void {
    this.exits.guard(this.here(), this.cycles, this.loadDone, this.inSlot);
  }

  /** The opposite, for use inside an `if`. */
  leaveIf(): void {
    this.code.if();
    this.exits.write(this.here(), this.cycles, this.loadDone, this.inSlot);
    this.code.end();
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

  private waitsForLoad(word: number, age: number): boolean {
    return (this.context & Context.Timed) !== 0 && waitsForLoad(word, registerOf(this.context), age);
  }

  private stall(cell: Cell, delay: number): void {
    const { code } = this;
    code.read(this.layout.cell(cell));
    if (this.cycles !== delay) code.with(Op.Add, this.cycles - delay);
    code.tee(Local.Scratch).budget().get(Local.Scratch).budget().op(Op.LtS).op(Op.Select).setBudget();
  }

  /** Before a stall of unknown length. */
  private loseTime(): void {
    this.settleLoad();
    this.busFree = UNKNOWN;
  }

  /** A miss outlasts a load. So if the load is waited for before anything can see the time, that wait stays a constant. */
  private fetchLine(word: number, age: number): void {
    const gap = word === NOP && !this.isLast ? 1 : 0;
    const isAwaited = age + gap <= Cycles.RamLoad && this.waitsForLoad(gap ? this.nextWord : word, age + gap);
    if (!isAwaited) this.settleLoad();
    const wait = this.loadDone === SETTLED ? 0 : this.loadDone + loadUseDelay(age + gap) - (this.cycles + gap);
    writeFetch(this, this.plan.length - this.index, Math.max(wait, 0));
    this.busFree = UNKNOWN;
  }
}
