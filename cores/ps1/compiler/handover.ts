import type { Compiler } from '../../compiler/compiler';
import { INTERPRET, Port } from '../../compiler/dispatcher';
import { MAX_BLOCK_CYCLES } from '../../compiler/emitter';
import { NO_SITE, type Site } from '../../compiler/sites';
import { Sr } from '../../r3000/cop0';
import { isLoad, isStore, opcodeOf, rsOf, signedOf } from '../../r3000/opcodes';
import { Branch } from '../../r3000/r3000';
import { RAM_SIZE } from '../board';
import { CacheControl } from '../bus/instruction-cache';
import { Cycles } from '../bus/timing';
import type { Mainboard } from '../mainboard';
import { isTaken, targetOf } from './branches';
import { Cell, LONG_AGO, TIME_BIAS } from './cells';
import { ageOf, Context, registerOf } from './context';
import type { Layout } from './layout';
import type { PlainMemory } from './plain-memory';
import { MAX_BUS_BACKLOG } from './support';

/** What `step` gives if compiled code cannot go on, and the exit that this then takes. */
export const LEFT = 0;
const EXIT_AFTER_STEP = NO_SITE + INTERPRET;

/** The fields of what `step` is told of an instruction. */
const enum Place {
  /** The block will not lose sight of its load, however late the data comes. */
  AwaitsLoad = 1,
  Site = (1 << 20) - 1 - AwaitsLoad,
  /** The most that the block can take. */
  CyclesShift = 20,
}

export const placeOf = (site: Site, maxCycles: number, awaitsLoad: boolean): number =>
  (maxCycles << Place.CyclesShift) | site | (awaitsLoad ? Place.AwaitsLoad : 0);

/** Otherwise compiled code takes the data of a load to have come this long after the instruction has ended. */
const MAX_LOAD_WAIT = Cycles.RamLoad - Cycles.LoadPenalty - 1;

/** Passes the CPU between the interpreter, which keeps its state in fields, and compiled code, which has `Cell`s. */
export class Handover {
  /** Compiled code stops soon after this cycle. */
  pauseAt = 0;
  /** The cycle at which compiled code's budget is zero, and how much more the scheduler has. */
  private end = -0;
  private putAside = 0;
  private budgetAfterStep = 0;
  private isAtSite = false;

  constructor(
    private readonly board: Mainboard,
    private readonly compiler: Compiler,
    private readonly layout: Layout,
    private readonly plainMemory: PlainMemory,
  ) {}

  /** Whether the CPU and memory are set up as they nearly always are. Any other way is for the interpreter. */
  get isOrdinary(): boolean {
    const { r3000, space, probes } = this.board;
    const isCacheUsual = (space.ram.cache.control & CacheControl.Usual) === CacheControl.Usual;
    return !r3000.cop0.guarded && !probes.sanitizer.isBusy && isCacheUsual && space.control.ramLimit >= RAM_SIZE;
  }

  get isBusNearlyFree(): boolean {
    const { timing } = this.board.bus;
    return timing.freeAt - this.board.scheduler.now <= MAX_BUS_BACKLOG && !timing.dmaHasBus;
  }

  /** Runs compiled code. True if the CPU is then at a site from which that could go on. */
  run(site: Site): boolean {
    const { compiler } = this;
    const { scheduler } = this.board;
    this.enter();
    const exit = compiler.run(site);
    if (exit === EXIT_AFTER_STEP) {
      scheduler.budget = this.budgetAfterStep;
      return this.isAtSite;
    }
    const stop = exit & ~INTERPRET;
    const context = stop === NO_SITE ? compiler.ports[Port.JumpContext] : compiler.sites.context(stop);
    this.leave(stop === NO_SITE ? compiler.ports[Port.JumpAddress] : compiler.sites.address(stop), context);
    const hasPaused = this.putAside > 0 && scheduler.now >= this.pauseAt;
    return (exit === stop || hasPaused) && context === registerOf(context);
  }

  /**
   * For a routine: has the interpreter make an access, such as one to a register, in the middle of a block. Gives the
   * budget as a routine does, or `LEFT` if something has happened that the rest of the block does not expect.
   */
  step(place: number, budget: number): number {
    const { scheduler, r3000: cpu, bus } = this.board;
    const { sites } = this.compiler;
    const site = place & Place.Site;
    const { mistakes } = bus;
    scheduler.budget = budget;
    this.leave(sites.address(site), sites.context(site));
    const isContained = this.isContained();
    this.isAtSite = cpu.step();
    const wait = cpu.loadDoneAt > scheduler.now ? (cpu.loadDoneAt - scheduler.now) | 0 : 0;
    const isUneventful =
      !cpu.redirected && bus.mistakes === mistakes && (wait <= MAX_LOAD_WAIT || (place & Place.AwaitsLoad) !== 0);
    const hasTime = this.hasTimeFor((place >> Place.CyclesShift) + wait);
    if (isContained && isUneventful && hasTime && this.isOrdinary && this.isBusNearlyFree) {
      this.enter();
      return scheduler.budget + 1;
    }
    this.budgetAfterStep = scheduler.budget;
    return LEFT;
  }

  /** Before an access: whether it leaves compiled code as it is, and does nothing that the block goes on to do again. */
  private isContained(): boolean {
    const { r3000: cpu, space, probes, batchesWrites } = this.board;
    const word = space.ram.memory.read(cpu.pc, 32);
    if (cpu.slotOf !== Branch.None && probes.flow.isOn) return false;
    if (!isStore(opcodeOf(word))) return isLoad(opcodeOf(word));
    // A host that hears of each write at once may do anything.
    return batchesWrites && space.ram.codeMap[((cpu.r[rsOf(word)] + signedOf(word)) & (RAM_SIZE - 1)) >> 2] === 0;
  }

  private hasTimeFor(cycles: number): boolean {
    const { scheduler } = this.board;
    return scheduler.budget > cycles && this.end - scheduler.now > cycles;
  }

  private enter(): void {
    const { scheduler, r3000: cpu, bus } = this.board;
    const { cells, registerCache } = this.layout;
    // It gets only enough of the budget to be sure of passing the pause.
    this.putAside = Math.max(scheduler.deadline - this.pauseAt - MAX_BLOCK_CYCLES, 0) | 0;
    scheduler.budget -= this.putAside;
    const end = (this.end = scheduler.deadline -= this.putAside);
    const earliest = scheduler.now - LONG_AGO;
    cells[Cell.BusFree] = timeOf(bus.timing.freeAt, earliest, end);
    cells[Cell.LoadDone] = timeOf(cpu.loadDoneAt, earliest, end);
    cells[Cell.MultiplyDone] = timeOf(cpu.multiplyDoneAt, earliest, end);
    cells[Cell.GteDone] = timeOf(cpu.gteDoneAt, earliest, end);
    cells[Cell.GteUsable] = cpu.cop0.sr & Sr.Cop2Usable;
    cells[Cell.StackLimit] = cpu.stackLimit;
    cells[Cell.Page] = bus.timing.page;
    cells[Cell.StaleValue] = cpu.staleValue;
    registerCache.prepare(end);
    this.plainMemory.update();
  }

  private leave(address: number, context: number): void {
    const { scheduler, r3000: cpu, bus, space } = this.board;
    const { cells } = this.layout;
    const end = this.end + TIME_BIAS;
    scheduler.budget += this.putAside;
    scheduler.deadline += this.putAside;
    bus.timing.freeAt = end - cells[Cell.BusFree];
    bus.timing.page = cells[Cell.Page];
    cpu.multiplyDoneAt = end - cells[Cell.MultiplyDone];
    cpu.gteDoneAt = end - cells[Cell.GteDone];
    cpu.staleValue = cells[Cell.StaleValue];
    cpu.jump(address);
    cpu.loadRegister = registerOf(context);
    cpu.loadAge = ageOf(context);
    cpu.loadDoneAt = context & Context.Timed ? end - cells[Cell.LoadDone] : 0;
    if (!(context & Context.InSlot)) return;
    const branch = space.ram.memory.read(address - 4, 32);
    const outcome = cells[Cell.Branch];
    cpu.slotOf = isTaken(branch, outcome) ? Branch.Taken : Branch.NotTaken;
    if (cpu.slotOf === Branch.Taken) cpu.nextPc = targetOf(branch, address, outcome);
  }
}

/** As a `Cell` holds it. */
const timeOf = (cycle: number, earliest: number, end: number): number =>
  ((end - (cycle > earliest ? cycle : earliest)) | 0) + TIME_BIAS;
