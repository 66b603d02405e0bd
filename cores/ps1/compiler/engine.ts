import { Compiler } from '../../compiler/compiler';
import type { Thresholds } from '../../compiler/thresholds';
import { INTERPRET, Port } from '../../compiler/dispatcher';
import { MAX_BLOCK_CYCLES } from '../../compiler/emitter';
import { Field, NO_SITE, type Site } from '../../compiler/sites';
import { Sr } from '../../r3000/cop0';
import { Branch } from '../../r3000/r3000';
import { notState } from '../../state';
import { RAM_SIZE } from '../board';
import { CacheControl } from '../bus/instruction-cache';
import { IdleSkipper } from '../idle/skipper';
import type { Interpreter } from '../interpreter';
import type { Mainboard } from '../mainboard';
import { BlockWriter } from './block-writer';
import { isTaken, targetOf } from './branches';
import { Cell, LONG_AGO } from './cells';
import { ageOf, Context, registerOf } from './context';
import { writeBlock } from './flow';
import { Layout } from './layout';
import { Plan } from './plan';
import { MAX_BUS_BACKLOG } from './support';
import { Tally } from './tally';
import { MipsTranslator } from './translator';

/** PlayStation programs run more code in a frame, so a batch waits longer to fill. */
const THRESHOLDS = { first: 0, hot: 120, warm: 16, batch: 3000 };

/** How often compiled code is stopped, to see whether it is only waiting. */
const SAMPLE_CYCLES = 8192;
/** A site's note counts the samples that found it busy; below zero, it is looked at on each visit. */
const WAS_IDLE = -2;
/** A busy site is looked at when its count is a power of two, or a multiple of this. */
const RARE_SAMPLES = 256;

/** Runs the CPU as fast as it can be run: compiled where that pays, and not at all where it provably waits. */
export class CompiledEngine {
  readonly compiler: Compiler;
  readonly layout: Layout;
  readonly plan: Plan;
  readonly tally = new Tally();
  private readonly writer: BlockWriter;
  private readonly skipper: IdleSkipper;
  private sampleAt = 0;

  constructor(
    private readonly board: Mainboard,
    private readonly interpreter: Interpreter,
    thresholds: Partial<Thresholds> | undefined,
  ) {
    const { arena, scheduler, space } = board;
    this.layout = new Layout(board);
    const translator = new MipsTranslator(board, this);
    const memory = { ram: space.ram.memory.bytes, codeMap: space.ram.codeMap };
    this.compiler = new Compiler(arena, scheduler, memory, translator, { ...THRESHOLDS, ...thresholds }, board.host);
    this.plan = new Plan(space.ram.memory, this.compiler, interpreter);
    this.writer = new BlockWriter(
      this.compiler.emitter,
      this.plan,
      this.layout,
      this.compiler.sites,
      board.probes.hooks,
    );
    space.ram.listener = notState(this.compiler);
    space.io.listener = notState(this.layout.registerCache);
    this.skipper = new IdleSkipper(board, interpreter, this.tally);
  }

  afterRestore(): void {
    this.compiler.afterRestore();
    this.sampleAt = 0;
  }

  /** Writes the code of the block at a site. */
  write(site: Site): void {
    writeBlock(this.writer, site);
  }

  /** Spends the budget. */
  run(): void {
    const { board, compiler, interpreter } = this;
    const { scheduler, r3000: cpu } = board;
    if (board.probes.hooks.update()) compiler.clear();
    this.layout.registerCache.forget();
    let atSite = false;
    while (scheduler.budget > 0) {
      if (atSite && cpu.slotOf === Branch.None && this.isOrdinary()) {
        const site = compiler.site(cpu.pc, cpu.loadRegister);
        if (this.isWorthProbing(site)) {
          atSite = this.probe(site);
          continue;
        }
        if (compiler.visit(site) && this.isBusNearlyFree() && this.runCompiled(site)) continue;
        if (scheduler.budget <= 0) return;
      }
      atSite = interpreter.finishRun();
    }
  }

  private isWorthProbing(site: Site): boolean {
    const { words } = this.compiler.sites;
    const { now } = this.board.scheduler;
    const isSampleDue = now >= this.sampleAt;
    if (isSampleDue) this.sampleAt = now + SAMPLE_CYCLES;
    if (words[site + Field.Note] < 0) return this.skipper.mayPay;
    if (!isSampleDue) return false;
    const samples = ++words[site + Field.Note];
    return (samples & (samples - 1)) === 0 || samples % RARE_SAMPLES === 0;
  }

  /** True if the CPU is at a site afterwards. */
  private probe(site: Site): boolean {
    const { words } = this.compiler.sites;
    const { skipper } = this;
    const skipped = skipper.probe(words[site + Field.Note] < 0);
    if (skipped) words[site + Field.Note] = WAS_IDLE;
    else if (words[site + Field.Note] < 0 && this.board.scheduler.budget > 0) words[site + Field.Note]++;
    return skipper.endedAtSite;
  }

  /** Whether the CPU and memory are set up as they nearly always are. Any other way is for the interpreter. */
  private isOrdinary(): boolean {
    const { r3000, space } = this.board;
    const isCacheUsual = (space.ram.cache.control & CacheControl.Usual) === CacheControl.Usual;
    return (
      !r3000.cop0.guarded && !this.board.probes.sanitizer.isBusy && isCacheUsual && space.control.ramLimit >= RAM_SIZE
    );
  }

  private isBusNearlyFree(): boolean {
    const { timing } = this.board.bus;
    return timing.freeAt - this.board.scheduler.now <= MAX_BUS_BACKLOG && !timing.dmaHasBus;
  }

  /** True if it stopped at a site that compiled code could go on from. */
  private runCompiled(site: Site): boolean {
    const { compiler } = this;
    const { scheduler, r3000: cpu } = this.board;
    // It gets only enough of the budget to be sure of passing the next sample.
    const putAside = Math.max(scheduler.deadline - this.sampleAt - MAX_BLOCK_CYCLES, 0) | 0;
    scheduler.budget -= putAside;
    const end = (scheduler.deadline -= putAside);
    this.tally.noteRun();
    this.fillCells(end);
    const exit = compiler.run(site);
    this.readCells(end);
    scheduler.budget += putAside;
    scheduler.deadline += putAside;

    const stop = exit & ~INTERPRET;
    const context = stop === NO_SITE ? compiler.ports[Port.JumpContext] : compiler.sites.context(stop);
    this.resumeAt(stop === NO_SITE ? compiler.ports[Port.JumpAddress] : compiler.sites.address(stop), context);
    cpu.loadDoneAt = context & Context.Timed ? end - this.layout.cells[Cell.LoadDone] : 0;
    const isSampleDue = putAside > 0 && scheduler.now >= this.sampleAt;
    return (exit === stop || isSampleDue) && context === registerOf(context);
  }

  /** `end` is the cycle at which the budget is zero. */
  private fillCells(end: number): void {
    const { r3000: cpu, bus, space } = this.board;
    const { cells, registerCache } = this.layout;
    cells[Cell.BusFree] = Math.min(end - bus.timing.freeAt, LONG_AGO);
    cells[Cell.MultiplyDone] = Math.min(end - cpu.multiplyDoneAt, LONG_AGO);
    cells[Cell.GteDone] = Math.min(end - cpu.gteDoneAt, LONG_AGO);
    cells[Cell.GteUsable] = cpu.cop0.sr & Sr.Cop2Usable;
    cells[Cell.RamLimit] = space.control.ramLimit;
    cells[Cell.StackLimit] = cpu.stackLimit;
    cells[Cell.Page] = bus.timing.page;
    cells[Cell.StaleValue] = cpu.staleValue;
    registerCache.prepare(end);
  }

  private readCells(end: number): void {
    const { r3000: cpu, bus } = this.board;
    const { cells } = this.layout;
    bus.timing.freeAt = end - cells[Cell.BusFree];
    cpu.multiplyDoneAt = end - cells[Cell.MultiplyDone];
    cpu.gteDoneAt = end - cells[Cell.GteDone];
    bus.timing.page = cells[Cell.Page];
    cpu.staleValue = cells[Cell.StaleValue];
  }

  private resumeAt(address: number, context: number): void {
    const { r3000: cpu, space } = this.board;
    cpu.jump(address);
    cpu.loadRegister = registerOf(context);
    cpu.loadAge = ageOf(context);
    if (!(context & Context.InSlot)) return;
    const branch = space.ram.memory.read(address - 4, 32);
    const outcome = this.layout.cells[Cell.Branch];
    cpu.slotOf = isTaken(branch, outcome) ? Branch.Taken : Branch.NotTaken;
    if (cpu.slotOf === Branch.Taken) cpu.nextPc = targetOf(branch, address, outcome);
  }
}
