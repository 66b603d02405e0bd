import type { Arena } from '../arena';
import type { Block } from './block';
import { INTERPRET, Port, portAddress } from './dispatcher';
import { NO_SITE, type Site } from './sites';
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

/**
 * Joins blocks into one function. Time is charged on the way out of a block: each jump and exit says how many cycles
 * have passed since the top. Guest registers stay in the arena, so leaving needs no other work.
 */
export class Emitter extends Code {
  /** Of each block in the function. */
  private readonly sites = new Int32Array(MAX_BLOCKS_PER_FUNCTION);
  private readonly labels = new Int32Array(MAX_BLOCKS_PER_FUNCTION);
  private blockCount = 0;
  /** The labels from this block on can be branched to. */
  private firstOpen = 0;
  private leave: Label = 0;
  private dispatch: Label = 0;

  constructor(
    arena: Arena,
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
    let target = 0;
    while (target < this.blockCount && this.sites[target] !== site) target++;
    if (target === this.blockCount) return this.exit(site, cycles);
    this.spend(cycles);
    return target >= this.firstOpen
      ? this.br(this.labels[target])
      : this.const(target).set(BLOCK_NUMBER).br(this.dispatch);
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
    return this.read(portAddress(this.ports, Port.Budget)).with(Op.Add, cycles).set(BUDGET);
  }

  /** Pushes the budget as it was at the top of the block, less what `charge` took. */
  budget(): this {
    return this.get(BUDGET);
  }

  /** Takes a new value for what `budget` pushes from the stack. */
  setBudget(): this {
    return this.set(BUDGET);
  }

  /** Replaces what was written with a function that starts at the block whose number it is given. */
  writeFunction(blocks: readonly Block[]): this {
    this.sites.set(blocks.map(({ site }) => site));
    this.beginFunction(blocks.length);
    blocks.forEach((block, index) => {
      this.beginBlock(index, block.maxCycles, Number(block.targets.includes(block.site)));
      block.emit(this);
    });
    this.endFunction();
    return this;
  }

  beginFunction(blockCount: number): void {
    this.blockCount = blockCount;
    this.reset().read(portAddress(this.ports, Port.Budget)).set(BUDGET);
    this.leave = this.block(Type.I32);
    this.dispatch = this.loop();
    // The first tier puts all locals on the stack at a loop's head. This keeps the budget in a register from there on.
    this.get(BUDGET).set(BUDGET);
    for (let i = blockCount - 1; i >= 0; i--) this.labels[i] = this.block();
    this.get(BLOCK_NUMBER).brTable(this.labels, blockCount);
  }

  beginBlock(index: number, maxCycles: number, loops: number): void {
    if (index > 0) this.endBlock(index - 1);
    this.end();
    this.firstOpen = loops ? index : index + 1;
    if (loops) this.labels[index] = this.loop();
    // The exit comes after the block, which then need not jump over it.
    this.get(BUDGET).with(Op.GtS, maxCycles).if();
  }

  endFunction(): void {
    this.endBlock(this.blockCount - 1);
    this.end().op(Op.Unreachable).end().set(EXIT);
    this.beginWrite().get(BUDGET).get(EXIT).with(Op.And, MAX_BLOCK_CYCLES).op(Op.Sub);
    this.write(portAddress(this.ports, Port.Budget)).get(EXIT).with(Op.ShrU, CYCLE_BITS);
  }

  private endBlock(index: number): void {
    this.end().interpret(this.sites[index], 0);
    if (this.firstOpen === index) this.end();
  }

  private exit(site: number, cycles: number): this {
    return this.const((site << CYCLE_BITS) | cycles).br(this.leave);
  }
}
