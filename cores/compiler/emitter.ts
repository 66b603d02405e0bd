import type { Block } from './block';
import { INTERPRET, Port, portAddress } from './dispatcher';
import { NO_SITE, type Site } from './sites';
import { Code, type Label, Op, Type } from './wasm/code';

const BLOCK_NUMBER = 0;
const BUDGET = 1;
const EXIT = 2;
export const FIRST_LOCAL = 3;

/** Inside a function, an exit is one constant: the site, and below it the cycles that are still to be charged. */
const CYCLE_BITS = 11;
/** The most that `Block.maxCycles` can be. */
export const MAX_BLOCK_CYCLES = (1 << CYCLE_BITS) - 1;

/**
 * Joins blocks into one function. Time is charged on the way out of a block: each jump and exit says how many cycles
 * have passed since the top. Guest registers stay in the arena, so leaving needs no other work.
 */
export class Emitter extends Code {
  private blocks: readonly Block[] = [];
  private readonly labels: Label[] = [];
  private current = 0;
  private leave: Label = 0;
  private dispatch: Label = 0;

  constructor(private readonly ports: Int32Array) {
    super();
  }

  /** Goes on at `site`, in compiled code if there is any. */
  jump(site: Site, cycles: number): this {
    const { blocks } = this;
    let target = 0;
    while (target < blocks.length && blocks[target].site !== site) target++;
    if (target === blocks.length) return this.exit(site, cycles);
    if (cycles !== 0) this.const(cycles).charge();
    const isOpen = target > this.current || (target === this.current && loopsToItself(blocks[target]));
    return isOpen ? this.br(this.labels[target]) : this.const(target).set(BLOCK_NUMBER).br(this.dispatch);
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
    return this.set(EXIT).get(BUDGET).get(EXIT).op(Op.Sub).set(BUDGET);
  }

  /** Before calling an import that needs the time: puts the budget, `cycles` into the block, in `Port.Budget`. */
  saveBudget(cycles: number): this {
    return this.beginWrite().get(BUDGET).with(Op.Sub, cycles).write(portAddress(this.ports, Port.Budget));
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
    const { labels } = this;
    const budget = portAddress(this.ports, Port.Budget);
    this.blocks = blocks;
    this.reset().read(budget).set(BUDGET);
    this.leave = this.block(Type.I32);
    this.dispatch = this.loop();
    labels.length = blocks.length;
    for (let i = blocks.length - 1; i >= 0; i--) labels[i] = this.block();
    this.get(BLOCK_NUMBER).brTable(labels);
    blocks.forEach((block, index) => this.end().writeBlock(block, index));
    this.end().op(Op.Unreachable).end().set(EXIT);
    this.beginWrite().get(BUDGET).get(EXIT).with(Op.And, MAX_BLOCK_CYCLES).op(Op.Sub).write(budget);
    return this.get(EXIT).with(Op.ShrU, CYCLE_BITS);
  }

  private writeBlock(block: Block, index: number): void {
    this.current = index;
    const loops = loopsToItself(block);
    if (loops) this.labels[index] = this.loop();
    this.get(BUDGET).with(Op.LeS, block.maxCycles).if().interpret(block.site, 0).end();
    block.emit(this);
    if (loops) this.end();
  }

  private exit(site: number, cycles: number): this {
    return this.const((site << CYCLE_BITS) | cycles).br(this.leave);
  }
}

const loopsToItself = (block: Block): boolean => block.targets.includes(block.site);
