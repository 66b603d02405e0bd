import type { Arena } from '../arena';
import type { Unit } from './code-watch';
import { INTERPRET, MAX_FUNCTIONS, Port, portAddress } from './dispatcher';
import { Field, NO_SITE, type Site, type Sites } from './sites';
import { Code, type Label, Op, Type } from './wasm/code';

/** V8's first tier clears more than five locals in a slow way at each call, so the parameter has two uses. */
const BLOCK_NUMBER = 0;
const EXIT = BLOCK_NUMBER;
const BUDGET = 1;
export const FIRST_LOCAL = 2;

export const MAX_BLOCKS_PER_FUNCTION = 64;
const MAX_FUNCTION_BYTES = 24_000 * MAX_BLOCKS_PER_FUNCTION;

/** Inside a function, an exit is one constant: the site, and below it the cycles that are still to be charged. */
const CYCLE_BITS = 11;
/** The most that `Block.maxCycles` can be. */
export const MAX_BLOCK_CYCLES = (1 << CYCLE_BITS) - 1;

/** A call need never return, so after 256 of them the host's stack is unwound. */
const CALL_BITS = 8;
/** Function 0 of a module is never a unit. */
const NO_LINK = 0;

/**
 * Joins blocks into one function. Time is charged on the way out of a block: each jump and exit says how many cycles
 * have passed since the top. Guest registers stay in the arena, so leaving needs no other work.
 */
export class Emitter extends Code {
  /** For each unit, by its place in the table: its number in the module that is being written. */
  readonly links = new Uint16Array(MAX_FUNCTIONS);
  /** Of each block in the function. */
  private readonly labels = new Int32Array(MAX_BLOCKS_PER_FUNCTION);
  private tableIndex = 0;
  private site = NO_SITE;
  /** The labels from this block on can be branched to. */
  private firstOpen = 0;
  private leave: Label = 0;
  private dispatch: Label = 0;

  constructor(
    arena: Arena,
    private readonly sites: Sites,
    private readonly ports: Int32Array,
  ) {
    super(arena.shared(MAX_FUNCTION_BYTES));
  }

  /** Its bytes lie in the arena, where compiled code expects them. */
  protected override grow(): void {
    'use javascript';
    throw new RangeError(`A compiled function is longer than ${MAX_FUNCTION_BYTES} bytes`);
  }

  /** Goes on at `site`, in compiled code if there is any. */
  jump(site: Site, cycles: number): this {
    if (this.isOwn(site)) return this.jumpWithin(site, cycles);
    // Each loop has a jump backwards, which the dispatcher has to count.
    if (this.linkTo(site) !== NO_LINK && this.sites.address(site) > this.sites.address(this.site)) {
      this.pushIfReplaced(site).op(Op.Eqz).if();
      this.pushEntry(site, cycles).returnCall(this.linkTo(site)).end();
    }
    return this.exit(site, cycles);
  }

  /** A `jump` from which the program is likely to come back to `back`. If it does, the dispatcher has no part in that. */
  jumpAndReturn(site: Site, cycles: number, back: Site): this {
    const { sites } = this;
    const returnCycles = sites.words[back + Field.JumpCycles];
    if (this.linkTo(site) === NO_LINK || !this.isOwn(back) || returnCycles < 0) return this.jump(site, cycles);
    const calls = portAddress(this.ports, Port.Calls);
    this.pushIfReplaced(site).read(calls).with(Op.ShrU, CALL_BITS).op(Op.Or).op(Op.Eqz).if();
    this.beginWrite().read(calls).with(Op.Add, 1).write(calls);
    this.pushEntry(site, cycles).call(this.linkTo(site)).tee(EXIT).loadBudget(0);
    this.read(portAddress(this.ports, Port.JumpAddress)).with(Op.Xor, sites.address(back)).op(Op.Or);
    this.read(portAddress(this.ports, Port.JumpContext));
    if (sites.context(back) !== 0) this.with(Op.Xor, sites.context(back));
    this.op(Op.Or).op(Op.Eqz).if().jumpWithin(back, returnCycles).end();
    this.get(EXIT).with(Op.Shl, CYCLE_BITS).br(this.leave).end();
    return this.exit(site, cycles);
  }

  /** Hands the instruction at `site` to the interpreter. */
  interpret(site: Site, cycles: number): this {
    return this.exit(site + INTERPRET, cycles);
  }

  /** Goes on at the address in one local and the context in another, at the cost of that site's `jumpCycles`. */
  jumpComputed(addressLocal: number, contextLocal: number, cycles: number): this {
    this.beginWrite().get(addressLocal).write(portAddress(this.ports, Port.JumpAddress));
    this.beginWrite().get(contextLocal).write(portAddress(this.ports, Port.JumpContext));
    return this.exit(NO_SITE, cycles);
  }

  /** Takes a number of cycles from the stack, for time that is not known until the block runs. */
  charge(): this {
    return this.with(Op.Mul, -1).get(BUDGET).op(Op.Add).set(BUDGET);
  }

  /** The same for time that only one way through the block takes. */
  spend(cycles: number): this {
    return cycles === 0
      ? this
      : this.get(BUDGET)
          .with(Op.Add, 0 - cycles)
          .set(BUDGET);
  }

  /** Before calling an import that needs the time: puts the budget, `cycles` into the block, in `Port.Budget`. */
  saveBudget(cycles: number): this {
    return this.beginWrite()
      .get(BUDGET)
      .with(Op.Add, 0 - cycles)
      .write(portAddress(this.ports, Port.Budget));
  }

  /** After calling an import that may have changed `Port.Budget`. */
  loadBudget(cycles: number): this {
    this.read(portAddress(this.ports, Port.Budget));
    return (cycles === 0 ? this : this.with(Op.Add, cycles)).set(BUDGET);
  }

  /** Pushes the budget as it was at the top of the block, less what `charge` took. */
  budget(): this {
    return this.get(BUDGET);
  }

  /** Takes a new value for what `budget` pushes from the stack. */
  setBudget(): this {
    return this.set(BUDGET);
  }

  /** Replaces what was written with a function that starts at the block whose number it is given. The unit is installed. */
  writeFunction({ tableIndex, blocks }: Unit): this {
    this.beginFunction(tableIndex, blocks.length);
    for (const block of blocks) {
      this.beginBlock(block.site, block.maxCycles, Number(block.targets.includes(block.site)));
      block.emit(this);
    }
    this.endFunction();
    return this;
  }

  beginFunction(tableIndex: number, blockCount: number): void {
    this.tableIndex = tableIndex;
    this.site = NO_SITE;
    this.reset().loadBudget(0);
    this.leave = this.block(Type.I32);
    this.dispatch = this.loop();
    // The first tier puts all locals on the stack at a loop's head. This keeps the budget in a register from there on.
    this.get(BUDGET).set(BUDGET);
    for (let i = blockCount - 1; i >= 0; i--) this.labels[i] = this.block();
    this.get(BLOCK_NUMBER).brTable(this.labels, blockCount);
  }

  beginBlock(site: Site, maxCycles: number, loops: number): void {
    const index = this.blockAt(site);
    if (index > 0) this.endBlock();
    this.end();
    this.site = site;
    this.firstOpen = loops ? index : index + 1;
    if (loops) this.labels[index] = this.loop();
    // The exit comes after the block, which then need not jump over it.
    this.get(BUDGET).with(Op.GtS, maxCycles).if();
  }

  endFunction(): void {
    this.endBlock();
    this.end().op(Op.Unreachable).end().set(EXIT);
    this.beginWrite().get(BUDGET).get(EXIT).with(Op.And, MAX_BLOCK_CYCLES).op(Op.Sub);
    this.write(portAddress(this.ports, Port.Budget)).get(EXIT).with(Op.ShrU, CYCLE_BITS);
  }

  private endBlock(): void {
    this.end().interpret(this.site, 0);
    if (this.firstOpen === this.blockAt(this.site)) this.end();
  }

  private jumpWithin(site: Site, cycles: number): this {
    const target = this.blockAt(site);
    this.spend(cycles);
    return target >= this.firstOpen
      ? this.br(this.labels[target])
      : this.const(target).set(BLOCK_NUMBER).br(this.dispatch);
  }

  private exit(site: number, cycles: number): this {
    return this.const((site << CYCLE_BITS) | cycles).br(this.leave);
  }

  private isOwn(site: Site): boolean {
    return this.sites.words[site + Field.Function] === this.tableIndex;
  }

  private blockAt(site: Site): number {
    return this.sites.words[site + Field.Block];
  }

  private linkTo(site: Site): number {
    return this.links[this.sites.words[site + Field.Function]];
  }

  /** Pushes 0 for as long as the site keeps the code that it has now. */
  private pushIfReplaced(site: Site): this {
    const { words } = this.sites;
    return this.read(words.byteOffset + 4 * (site + Field.Function)).with(Op.Xor, words[site + Field.Function]);
  }

  private pushEntry(site: Site, cycles: number): this {
    return this.saveBudget(cycles).const(this.blockAt(site));
  }
}
