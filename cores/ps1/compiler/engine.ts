import { Compiler } from '../../compiler/compiler';
import type { Thresholds } from '../../compiler/thresholds';
import type { Site } from '../../compiler/sites';
import { Branch } from '../../r3000/r3000';
import { notState } from '../../state';
import type { Interpreter } from '../interpreter';
import type { Mainboard } from '../mainboard';
import { BlockWriter } from './block-writer';
import { writeBlock } from './flow';
import { Handover } from './handover';
import { IdleSites } from './idle-sites';
import { Layout } from './layout';
import { PlainMemory } from './plain-memory';
import { Plan } from './plan';
import { MAX_BUS_BACKLOG, MAX_REFILL_CYCLES } from './support';
import { Tally } from './tally';
import { MipsTranslator } from './translator';

/** PlayStation programs run more code in a frame, so a batch waits longer to fill, and a loop longer to be joined. */
const THRESHOLDS = { first: 0, hot: 120, warm: 16, batch: 3000, crossings: 200_000 };

/** Few blocks could run on less, so the cycles that are left until an event are quicker interpreted. */
const MIN_BUDGET = MAX_BUS_BACKLOG + 3 * MAX_REFILL_CYCLES;

/** Runs the CPU as fast as it can be run: compiled where that pays, and not at all where it provably waits. */
export class CompiledEngine {
  readonly compiler: Compiler;
  readonly plainMemory: PlainMemory;
  readonly layout: Layout;
  readonly handover: Handover;
  readonly plan: Plan;
  readonly tally = new Tally();
  private readonly writer: BlockWriter;
  private readonly idleSites: IdleSites;

  constructor(
    private readonly board: Mainboard,
    private readonly interpreter: Interpreter,
    thresholds: Partial<Thresholds> | undefined,
  ) {
    const { arena, scheduler, space, host } = board;
    const translator = new MipsTranslator(board, this);
    const memory = { ram: space.ram.memory.bytes, codeMap: space.ram.codeMap };
    const compiler = new Compiler(arena, scheduler, memory, translator, { ...THRESHOLDS, ...thresholds }, host);
    const plainMemory = new PlainMemory(arena, space, board.r3000, compiler);
    const layout = new Layout(board, plainMemory);
    this.compiler = space.ram.listener = notState(compiler);
    this.plainMemory = board.bus.listener = space.ram.cache.listener = notState(plainMemory);
    this.layout = layout;
    this.handover = new Handover(board, compiler, layout, plainMemory);
    this.plan = new Plan(space.ram.memory, compiler, interpreter);
    this.writer = new BlockWriter(compiler.emitter, this.plan, layout, compiler.sites, board.probes.hooks, plainMemory);
    this.idleSites = new IdleSites(board, interpreter, this);
    space.io.listener = notState(layout.registerCache);
  }

  afterRestore(): void {
    this.compiler.afterRestore();
    this.plainMemory.afterRestore();
    this.handover.pauseAt = 0;
  }

  /** Writes the code of the block at a site. */
  write(site: Site): void {
    const { plan, plainMemory } = this;
    this.writer.start(site);
    // A block is shorter than a piece.
    plainMemory.noteCompiled(plan.address);
    plainMemory.noteCompiled((plan.address + 4 * (plan.length - 1)) | 0);
    this.idleSites.writeStop(site);
    writeBlock(this.writer);
  }

  /** Spends the budget. */
  run(): void {
    const { board, compiler, interpreter, handover, idleSites } = this;
    const { scheduler, r3000: cpu } = board;
    if (board.probes.hooks.update()) compiler.clear();
    this.layout.registerCache.forget();
    let atSite = false;
    while (scheduler.budget > 0) {
      const mayEnter = atSite && scheduler.budget > MIN_BUDGET && cpu.slotOf === Branch.None;
      if (mayEnter && handover.isOrdinary && handover.isBusNearlyFree) {
        const site = compiler.site(cpu.pc, cpu.loadRegister);
        if (idleSites.isWorthProbing(site)) {
          atSite = idleSites.probe(site);
          continue;
        }
        if (compiler.visit(site)) {
          this.tally.noteRun();
          if (handover.run(site) || idleSites.hasStopped()) continue;
          if (scheduler.budget <= 0) return;
        }
      }
      atSite = interpreter.finishRun();
    }
  }
}
