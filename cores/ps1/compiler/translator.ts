import type { Block, Translator } from '../../compiler/block';
import type { Compiler } from '../../compiler/compiler';
import { importsOf } from '../../compiler/imports';
import type { Site } from '../../compiler/sites';
import type { Import } from '../../compiler/wasm/module';
import { HOOK_CALLS } from '../../probes/hooks';
import { isBranch, reads } from '../../r3000/opcodes';
import { RAM_SIZE } from '../board';
import { CACHED_MASK } from '../bus/address';
import { LINE_SIZE } from '../bus/instruction-cache';
import type { Mainboard } from '../mainboard';
import { BlockWriter, LOCAL_COUNT, type Plan } from './block-writer';
import { gteImports } from './gte';
import { lengthBeforeHazard } from './gte-hazards';
import { targetsOf, writeBlock } from './flow';
import { Context, contextAfter, delayedRegisterOf } from './context';
import type { Layout } from './layout';
import { makeRoutines } from './routines';
import { isCompilable, MAX_ENTRY_CYCLES, MAX_REFILL_CYCLES, maxCyclesOf } from './support';

const MAX_INSTRUCTIONS = 32;

/** Cuts MIPS code into blocks. A block ends with a branch and its delay slot, or before what it cannot do. */
export class MipsTranslator implements Translator {
  readonly locals = { i32: LOCAL_COUNT };
  private built: Import[] | undefined;

  /** `compiler` is asked only once there is something to translate. */
  constructor(
    private readonly board: Mainboard,
    private readonly layout: Layout,
    private readonly compiler: () => Compiler,
  ) {}

  get imports(): Import[] {
    const { arena, gte, probes } = this.board;
    return (this.built ??= [
      ...makeRoutines(arena.memory, this.layout),
      ...gteImports(gte),
      ...importsOf(probes.hooks, HOOK_CALLS),
    ]);
  }

  translate(site: Site): Block | undefined {
    const { sites } = this.compiler();
    const address = sites.address(site);
    const context = sites.context(site);
    if (context & Context.InSlot) return undefined;
    const { words, isCutShort } = this.scan(address, context);
    words.length = lengthBeforeHazard(words);
    if (words.length === 0) return undefined;

    const { probes } = this.board;
    const plan: Plan = {
      address,
      context,
      words,
      isCutShort,
      hooks: probes.hooks.compiled,
    };
    const lines = ((address & (LINE_SIZE - 1)) + 4 * words.length + LINE_SIZE - 1) >> 4;
    return {
      site,
      length: 4 * words.length,
      source: this.sourceOf(address),
      maxCycles: words.reduce((sum, word) => sum + maxCyclesOf(word), MAX_ENTRY_CYCLES + lines * MAX_REFILL_CYCLES),
      jumpCycles: 0,
      targets: targetsOf(plan, sites),
      sequels: isCutShort ? [sites.at((address + 4 * words.length) | 0, words.reduce(contextAfter, context))] : [],
      emit: (code) => writeBlock(new BlockWriter(code, plan, this.layout, sites)),
    };
  }

  /** `isCutShort` if they end only because they are many. */
  private scan(start: number, context: number): { words: number[]; isCutShort: boolean } {
    const words: number[] = [];
    while (words.length < MAX_INSTRUCTIONS) {
      const address = start + 4 * words.length;
      const word = this.wordAt(address);
      const delayed = delayedRegisterOf(context);
      if (word === undefined || (delayed !== 0 && reads(word, delayed))) return { words, isCutShort: false };
      if (isBranch(word)) {
        const slot = this.wordAt(address + 4);
        if (slot !== undefined && !isBranch(slot)) words.push(word, slot);
        return { words, isCutShort: false };
      }
      words.push(word);
      context = contextAfter(context, word);
    }
    return { words, isCutShort: true };
  }

  /** Undefined if it is for the interpreter. Only cached RAM is compiled, and not its mirrors. */
  private wordAt(address: number): number | undefined {
    const { space } = this.board;
    if (address & 3 || (address & CACHED_MASK) >= RAM_SIZE) return undefined;
    const word = space.ram.memory.read(address, 32);
    return isCompilable(word) && !this.compiler().mustInterpret(address, this.sourceOf(address)) ? word : undefined;
  }

  private sourceOf(address: number): number {
    return this.layout.ram + (address & (RAM_SIZE - 1));
  }
}
