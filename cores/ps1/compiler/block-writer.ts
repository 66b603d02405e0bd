import type { Emitter } from '../../compiler/emitter';
import { NO_SITE, type Site, type Sites } from '../../compiler/sites';
import { Op } from '../../compiler/wasm/code';
import type { Hook, Hooks } from '../../probes/hooks';
import { isBranch, isLoad, opcodeOf, rsOf, signedOf } from '../../r3000/opcodes';
import { loadUseDelay, waitsForLoad } from '../../r3000/r3000';
import { Reg } from '../../r3000/registers';
import { LINE_SIZE } from '../bus/instruction-cache';
import { Cycles } from '../bus/timing';
import { AddressChecks } from './address-checks';
import { pushCondition } from './branches';
import { Cell } from './cells';
import { Constants } from './constants';
import { ageOf, Context, contextAfter, delayedRegisterOf, registerOf } from './context';
import { Exits } from './exits';
import { writeFetch } from './fetch';
import { placeOf } from './handover';
import type { Layout } from './layout';
import type { PlainMemory } from './plain-memory';
import type { Plan } from './plan';
import type { Routine } from './routines';
import { Timeline, TOLD } from './timeline';

const NOP = 0;

/** Follows the pipeline through a block as its code is written. */
export class BlockWriter {
  /** The instruction being written. */
  address = 0;
  private inSlot = false;
  /** Before this instruction. */
  context = 0;
  private hasGte = false;
  readonly time: Timeline;
  readonly constants = new Constants();
  readonly checks: AddressChecks;
  readonly exits: Exits;

  constructor(
    readonly code: Emitter,
    readonly plan: Plan,
    readonly layout: Layout,
    private readonly sites: Sites,
    private readonly hooks: Hooks,
    plainMemory: PlainMemory,
  ) {
    this.time = new Timeline(code, layout);
    this.checks = new AddressChecks(this, plainMemory);
    this.exits = new Exits(code, this.time, this);
  }

  start(site: Site): void {
    this.plan.make(site);
    this.address = this.plan.address;
    this.context = this.plan.context;
    this.inSlot = this.hasGte = false;
    this.time.restart();
    this.constants.clear();
    this.checks.forget();
  }

  /** Of this instruction in the plan. */
  get index(): number {
    return (this.address - this.plan.address) >> 2;
  }

  get isLast(): boolean {
    return this.index === this.plan.length - 1;
  }

  get nextWord(): number {
    return this.plan.words[this.index + 1];
  }

  /** Whether the code has to serve a probe. */
  serves(hook: Hook): boolean {
    return (this.hooks.compiled & hook) !== 0;
  }

  /** Writes the fetch and the wait for a load. Both are safe to do again, so the interpreter can still take over. */
  begin(word: number): void {
    const { address, context, time } = this;
    const age = ageOf(context) + 1;
    const waits = this.waitsForLoad(word, age);
    if (address === this.plan.address || (address & (LINE_SIZE - 1)) === 0) this.fetchLine(word, age);
    if (waits) time.waitFor(time.load, loadUseDelay(age));
    if (waits || isLoad(opcodeOf(word))) this.supersedeLoad();
  }

  end(word: number): void {
    this.time.cycles++;
    this.address = (this.address + 4) | 0;
    this.context = contextAfter(this.context, word);
    this.inSlot = isBranch(word);
    this.constants.follow(word);
    if (!(this.context & Context.Timed)) this.supersedeLoad();
  }

  /** Whether a load into the register would cancel the one just ahead. */
  isDelayed(register: Reg): boolean {
    return register !== Reg.Zero && register === delayedRegisterOf(this.context);
  }

  get(register: number): Emitter {
    const { code, constants } = this;
    return constants.has(register) ? code.const(constants.of(register)) : code.read(this.layout.register(register));
  }

  /** Ends a `beginWrite` and a value. Not for `Reg.Zero`. */
  set(register: number): void {
    this.code.write(this.layout.register(register));
  }

  getPlus(register: number, offset: number): Emitter {
    const { code, constants } = this;
    if (constants.has(register)) return code.const((constants.of(register) + offset) | 0);
    return offset === 0 ? this.get(register) : this.get(register).with(Op.Add, offset);
  }

  effectiveAddress(word: number): Emitter {
    return this.getPlus(rsOf(word), signedOf(word));
  }

  /** SR cannot change within a block, so once is enough. */
  requireGte(): void {
    if (this.hasGte) return;
    this.hasGte = true;
    this.code.read(this.layout.cell(Cell.GteUsable));
    this.guard();
  }

  /** From the block's branch on: pushes what `Cell.Branch` stands for. */
  pushOutcome(): Emitter {
    const { code, plan } = this;
    return plan.decidesEarly ? code.read(this.layout.cell(Cell.Branch)) : pushCondition(this, plan.branch);
  }

  /** Before the interpreter executes the delay slot. */
  saveBranch(): void {
    if (!this.plan.decidesEarly) this.decideBranch();
  }

  decideBranch(): void {
    this.code.beginWrite();
    pushCondition(this, this.plan.branch).write(this.layout.cell(Cell.Branch));
  }

  /** Calls the routine of a load or a store, whose first two arguments are on the stack, and charges all time so far. */
  call(routine: Routine): void {
    const { time } = this;
    time.loseTrack();
    if (this.inSlot) this.saveBranch();
    const place = placeOf(this.here(), this.plan.maxCycles, this.plan.awaitsLoad(this.index));
    time.now().const(place).call(routine).setBudget().budget();
    time.restart();
    this.checks.forget();
    this.exits.guard(NO_SITE, false);
  }

  /** Takes a condition from the stack. Unless it holds, the interpreter does this instruction instead. */
  guard(): void {
    this.exits.guard(this.here(), this.inSlot);
  }

  /** The opposite, for use inside an `if`. */
  leaveIf(): void {
    this.code.if();
    this.exits.take(this.here(), this.inSlot);
    this.code.end();
  }

  site(address: number, context: number): Site {
    return this.sites.at(address | 0, context);
  }

  private here(): Site {
    return this.site(this.address, this.context | (this.inSlot ? Context.InSlot : 0));
  }

  private waitsForLoad(word: number, age: number): boolean {
    return (this.context & Context.Timed) !== 0 && waitsForLoad(word, registerOf(this.context), age);
  }

  /** Nothing waits for the last load any more. */
  private supersedeLoad(): void {
    this.time.load.untold = TOLD;
  }

  /** A miss outlasts a load. So if the load is waited for before anything can see the time, that wait stays a constant. */
  private fetchLine(word: number, age: number): void {
    const { time } = this;
    const { load } = time;
    const gap = word === NOP && !this.isLast ? 1 : 0;
    const isAwaited = age + gap <= Cycles.RamLoad && this.waitsForLoad(gap ? this.nextWord : word, age + gap);
    if (!isAwaited) {
      time.tell(load);
      load.isExact = false;
    }
    const wait = load.isExact ? load.latest + loadUseDelay(age + gap) - (time.cycles + gap) : 0;
    writeFetch(this, Math.max(wait, 0));
  }
}
