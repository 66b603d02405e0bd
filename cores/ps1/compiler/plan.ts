import type { Compiler } from '../../compiler/compiler';
import { NO_SITE, type Site } from '../../compiler/sites';
import { destinationOf, hasLoadDelay, isBranch, isLoad, opcodeOf, reads, sourcesOf } from '../../r3000/opcodes';
import { waitsForLoad } from '../../r3000/r3000';
import { Reg } from '../../r3000/registers';
import { RAM_SIZE } from '../board';
import { CACHED_MASK } from '../bus/address';
import { LINE_SIZE } from '../bus/instruction-cache';
import type { Memory } from '../bus/memory';
import { Cycles } from '../bus/timing';
import type { Interpreter } from '../interpreter';
import { isAlwaysTaken, isComputed, targetOf } from './branches';
import { Context, contextAfter, delayedRegisterOf } from './context';
import { lengthBeforeHazard } from './gte-hazards';
import { inheritedCyclesOf, isCompilable, MAX_REFILL_CYCLES, maxCyclesOf } from './support';

const MAX_INSTRUCTIONS = 32;
/** A delay slot may come on top. */
export const MAX_WORDS = MAX_INSTRUCTIONS + 1;
const MAX_TARGETS = 3;

/** What one block is made from. A block ends with a branch and its delay slot, or before what it cannot do. */
export class Plan {
  address = 0;
  context = 0;
  length = 0;
  readonly words = new Int32Array(MAX_WORDS);
  /** It ends only because it is long. */
  isCutShort = false;
  /** As in `Block`. */
  maxCycles = 0;
  sequel = NO_SITE;
  targetCount = 0;
  readonly targets = new Int32Array(MAX_TARGETS);

  constructor(
    private readonly ram: Memory,
    private readonly compiler: Compiler,
    private readonly interpreter: Interpreter,
  ) {}

  /** Becomes the plan of the block at a site, and gives its length. With 0, the site is for the interpreter. */
  make(site: Site): number {
    const { sites } = this.compiler;
    this.address = sites.address(site);
    this.context = sites.context(site);
    this.length = this.targetCount = 0;
    if (this.context & Context.InSlot) return 0;
    this.isCutShort = this.scan();
    this.length = lengthBeforeHazard(this.words, this.length);
    if (this.length === 0) return 0;

    const lines = ((this.address & (LINE_SIZE - 1)) + 4 * this.length + LINE_SIZE - 1) >> 4;
    let { context } = this;
    let inherited = 0;
    this.maxCycles = lines * MAX_REFILL_CYCLES;
    for (let index = 0; index < this.length; index++) {
      this.maxCycles += maxCyclesOf(this.words[index]);
      inherited = Math.max(inherited, inheritedCyclesOf(this.words[index]));
      context = contextAfter(context, this.words[index]);
    }
    this.maxCycles += inherited;
    this.sequel = this.isCutShort ? sites.at((this.address + 4 * this.length) | 0, context) : NO_SITE;
    if (this.endsInBranch) this.findTargets();
    return this.length;
  }

  get endsInBranch(): boolean {
    return this.length > 1 && isBranch(this.branch);
  }

  /** These four are for a block that `endsInBranch`. */
  get branch(): number {
    return this.words[this.length - 2];
  }

  get slot(): number {
    return (this.address + 4 * (this.length - 1)) | 0;
  }

  /** Whether the link or the delay slot overwrites what the branch goes by. Otherwise it is decided after both. */
  get decidesEarly(): boolean {
    const { branch } = this;
    const written = (1 << destinationOf(branch)) | (1 << destinationOf(this.words[this.length - 1]));
    return (sourcesOf(branch) & written & ~(1 << Reg.Zero)) !== 0;
  }

  /** Past a branch, only a load in the delay slot is remembered. */
  get contextAtTarget(): number {
    const last = this.words[this.length - 1];
    return hasLoadDelay(last) ? destinationOf(last) : 0;
  }

  /** Whether the instruction at `index` is a load that the block waits for, or is done with, before its context forgets it. */
  awaitsLoad(index: number): boolean {
    const { words, length } = this;
    const register = destinationOf(words[index]);
    if (!isLoad(opcodeOf(words[index])) || register === 0) return false;
    for (let age = 1; age < Cycles.RamLoad; age++) {
      if (index + age === length) return this.endsInBranch;
      if (hasLoadDelay(words[index + age]) || waitsForLoad(words[index + age], register, age)) return true;
    }
    return false;
  }

  /** True if the words end only because they are many. */
  private scan(): boolean {
    let { context } = this;
    while (this.length < MAX_INSTRUCTIONS) {
      const address = (this.address + 4 * this.length) | 0;
      const word = this.ram.read(address, 32);
      const delayed = delayedRegisterOf(context);
      if (!this.admits(address) || (delayed !== 0 && reads(word, delayed))) return false;
      if (isBranch(word)) {
        const slot = this.ram.read((address + 4) | 0, 32);
        if (!this.admits((address + 4) | 0) || isBranch(slot)) return false;
        this.words[this.length++] = word;
        this.words[this.length++] = slot;
        return false;
      }
      this.words[this.length++] = word;
      context = contextAfter(context, word);
    }
    return true;
  }

  /** Only cached RAM is compiled, and not its mirrors. */
  private admits(address: number): boolean {
    if (address & 3 || (address & CACHED_MASK) >= RAM_SIZE) return false;
    if (!isCompilable(this.ram.read(address, 32)) || this.interpreter.isAnnounced(address)) return false;
    return !this.compiler.isVolatile(this.ram.bytes.byteOffset + (address & (RAM_SIZE - 1)));
  }

  private findTargets(): void {
    const { branch, slot, contextAtTarget } = this;
    const next = (slot + 4) | 0;
    if (!isComputed(branch)) this.addTarget(targetOf(branch, slot), contextAtTarget);
    if (!isComputed(branch) && !isAlwaysTaken(branch)) this.addTarget(next, contextAtTarget);
    // A call comes back to here, so what is there belongs in the same batch.
    if (destinationOf(branch) !== 0) this.addTarget(next, 0);
  }

  private addTarget(address: number, context: number): void {
    this.targets[this.targetCount++] = this.compiler.sites.at(address, context);
  }
}
