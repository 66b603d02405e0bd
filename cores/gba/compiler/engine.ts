import { asWords } from '../../arena';
import { packFlags, unpackFlags } from '../../arm7/compiler/cpu-code';
import type { Arm7 } from '../../arm7/cpu';
import { decodeThumb, ThumbOp } from '../../arm7/decode';
import { Compiler } from '../../compiler/compiler';
import type { Thresholds } from '../../compiler/thresholds';
import { INTERPRET, Port } from '../../compiler/dispatcher';
import { Field, NO_SITE, type Site } from '../../compiler/sites';
import type { Scheduler } from '../../scheduler';
import type { Bus } from '../bus/bus';
import type { Mainboard } from '../mainboard';
import { Offset } from '../bus/memory';
import { onGamePak } from '../bus/timing';
import { BlockWriter, NEAR_JUMP } from './block-writer';
import { Contexts, NO_CONTEXT, placeOf, sizeAt } from './contexts';
import { IdleLoops } from './idle-loops';
import { MAX_CYCLES, OUTLINE_WORDS, Outlines } from './outline';
import { Planner } from './plan';
import { DEVICE_REGIONS, Mark, Profile } from './profile';
import { Note, Services } from './services';
import { GbaTranslator } from './translator';
import { inBios, Windows } from './windows';

/** Times that a transfer is handed to the interpreter before it is worth compiling again for other regions. */
const FAILURES_TO_RECOMPILE = 2048;
/** With no more cycles than this before the next event, hardly a block could run. */
const LEAST_BUDGET = 4;
const MAX_COUNT = 0xffff;
/** Turns in a row that change something, after which a loop is no longer taken for idle. */
const BUSY_TURNS = 16;
/** The visit at which a site is tried for idleness, before it can be compiled. */
const FIRST_TRIAL = 6;
const MAX_LOOP_SITES = 12;

/**
 * The `compiled` engine: interprets cold code, runs hot code as WebAssembly and skips idle loops.
 * A site's `Field.Note` counts the times that compiled code gave up there; a negative one marks an idle loop.
 */
export class Engine {
  readonly windows: Windows;
  readonly profile: Profile;
  readonly contexts: Contexts;
  readonly planner: Planner;
  readonly compiler: Compiler;
  readonly writer: BlockWriter;
  readonly flags: Int32Array;
  readonly notes: Int32Array;
  readonly ports: Int32Array;
  readonly services: Services;
  readonly outlines: Outlines;
  private readonly idleLoops: IdleLoops;
  private readonly cpu: Arm7;
  private readonly bus: Bus;
  private readonly scheduler: Scheduler;
  private readonly codeMap: Uint8Array;
  private readonly siteWords: Int32Array;
  /** Whether the next instruction is one at which a block may start. */
  private atBoundary = true;
  /** Compiled code that keeps running until an event stops it, and so may be an idle loop. */
  private suspect = NO_SITE;
  /** To sites that have no code. Wraps round. */
  private visits = 0;

  constructor(
    private readonly board: Mainboard,
    thresholds: Partial<Thresholds> | undefined,
  ) {
    const { memory, arena } = board;
    const cpu = (this.cpu = board.arm7);
    const flags = (this.flags = memory.flags);
    const notes = (this.notes = asWords(arena.shared(4 * Note.Count)));
    // A guard may look a little past the end.
    const codeMap = (this.codeMap = arena.shared((Offset.Vram >> 2) + 16));
    const contexts = (this.contexts = new Contexts(cpu, board.timing));
    this.bus = board.bus;
    this.scheduler = board.scheduler;
    const windows = (this.windows = new Windows(memory));
    this.profile = new Profile(arena);
    const planner = (this.planner = new Planner(memory, windows, this.profile, contexts, board.probes.hooks));
    this.services = new Services(board, this);
    const outlines = asWords(arena.shared(4 * OUTLINE_WORDS));
    this.outlines = new Outlines(this, outlines);
    const ram = memory.bytes.subarray(0, Offset.Vram);
    this.compiler = new Compiler(
      arena,
      board.scheduler,
      { ram, codeMap },
      new GbaTranslator(this),
      thresholds,
      board.host,
    );
    const { sites, emitter } = this.compiler;
    this.ports = this.compiler.ports;
    this.siteWords = sites.words;
    this.writer = new BlockWriter(emitter, {
      registers: cpu.r,
      stackWatch: cpu.stacks.watch,
      flags,
      codeMap,
      notes,
      sites,
      contexts,
      planner,
      windows,
      outlines,
      probes: board.probes,
    });
    this.idleLoops = new IdleLoops(board, contexts);
  }

  /** Runs at least one instruction, and goes on to the next event or breakpoint. */
  run(): void {
    const { cpu, bus, scheduler, profile } = this;
    const { breakpoints } = this.board;
    if (this.board.probes.hooks.update()) this.compiler.clear();
    // An interrupt or the harness may have moved the CPU.
    if (cpu.branched) this.atBoundary = true;
    /** Compiled code has handed an instruction over, and may well go on after it. */
    let isAside = false;
    do {
      if (scheduler.budget <= LEAST_BUDGET) return this.runToEvent();
      if (this.atBoundary && !this.board.probes.sanitizer.isBusy) {
        this.atBoundary = false;
        const exit = this.enter();
        isAside = exit === Exit.HandedOver;
        if (exit === Exit.NearEvent && !breakpoints.has(cpu.next)) return this.runToEvent();
        if (exit !== Exit.NotEntered) continue;
      }
      // With the prefetcher on, each time that a multiply can take leads to a site of its own.
      const multiplies = cpu.thumb && decodeThumb(cpu.decoded & 0xffff) === ThumbOp.Mul;
      cpu.branched = false;
      bus.touched = 0;
      cpu.step();
      profile.note(cpu.pc, bus.touched);
      this.atBoundary =
        cpu.branched ||
        isAside ||
        multiplies ||
        (bus.touched & DEVICE_REGIONS) !== 0 ||
        profile.has(cpu.next, Mark.StartsBlock);
    } while (scheduler.budget > 0 && !breakpoints.has(cpu.next));
  }

  /** After any write to work RAM by other than compiled code. `offset` is in the arena. */
  ramChanged(offset: number, length: number): void {
    for (let word = offset >> 2; word < (offset + length + 3) >> 2; word++) {
      if (this.codeMap[word] !== 0) return this.compiler.written(offset, length);
    }
  }

  isIdleLoop(site: Site): boolean {
    return this.siteWords[site + Field.Note] < 0;
  }

  /** No block can run before it, so nothing is noted for the compiler, whose tables are slow to reach. */
  private runToEvent(): void {
    const { cpu, scheduler } = this;
    do {
      cpu.branched = false;
      cpu.step();
    } while (scheduler.budget > 0 && !this.board.breakpoints.has(cpu.next));
    this.atBoundary = cpu.branched || this.profile.has(cpu.next, Mark.StartsBlock);
  }

  private enter(): Exit {
    const { cpu, compiler } = this;
    const place = placeOf(cpu);
    const context = this.contexts.capture(place);
    if (context === NO_CONTEXT) return Exit.NotEntered;
    const site = compiler.site(place, context);
    if (site === this.suspect || this.isIdleLoop(site)) return this.tryIdleLoop(site, context);
    if (!compiler.visit(site)) return this.isWorthTrial(site) ? this.tryIdleLoop(site, context) : Exit.NotEntered;
    if (!packFlags(cpu, this.flags) || !this.pipelineIsFresh()) return Exit.NotEntered;
    this.notes[Note.PrefetchHead] = this.board.timing.head;
    this.services.forgetWaits();
    const exit = compiler.run(site);
    unpackFlags(cpu, this.flags);
    return exit === NO_SITE ? this.finishJump() : this.leave(exit & ~INTERPRET, (exit & INTERPRET) !== 0);
  }

  /** Once for each site that has no code, if the program keeps coming straight back to it. */
  private isWorthTrial(site: Site): boolean {
    const { siteWords } = this;
    const visits = (this.visits = (this.visits + 1) & MAX_COUNT);
    const heat = siteWords[site + Field.Heat];
    if (heat === FIRST_TRIAL - 1) siteWords[site + Field.Note] = visits;
    if (heat !== FIRST_TRIAL) return false;
    const between = (visits - siteWords[site + Field.Note]) & MAX_COUNT;
    siteWords[site + Field.Note] = 0;
    return between <= MAX_LOOP_SITES;
  }

  /** A store may have changed RAM under the two opcodes that are already fetched. */
  private pipelineIsFresh(): boolean {
    const { next, thumb, decoded, fetched } = this.cpu;
    const { bus } = this;
    if (onGamePak(next >>> 24) || inBios(next)) return true;
    return bus.peekOpcode(next, thumb) === decoded && bus.peekOpcode(next + (thumb ? 2 : 4), thumb) === fetched;
  }

  /** Makes the machine what the interpreter would have left before the instruction at `site`. */
  private restore(site: Site): void {
    const { cpu, siteWords, notes } = this;
    this.contexts.restore(siteWords[site + Field.Address], siteWords[site + Field.Context], notes[Note.PrefetchHead]);
    cpu.reloadPipeline();
    const biosFetch = inBios(cpu.next) ? cpu.next + cpu.instructionSize : notes[Note.BiosFetch];
    if (biosFetch !== 0) this.bus.biosLatch = this.bus.peekOpcode(biosFetch & ~3, false);
    notes[Note.BiosFetch] = 0;
    cpu.branched = false;
    // No request has been near since compiled code began, and any bus cycle since then shows that.
    if (this.scheduler.budget > 0) this.bus.lastCycle = 1;
  }

  private leave(site: Site, mustInterpret: boolean): Exit {
    const { cpu, siteWords, compiler } = this;
    const { budget } = this.scheduler;
    this.restore(site);
    // A service has called for attention: there may be code for what follows.
    this.atBoundary = !mustInterpret || budget <= 0;
    if (this.atBoundary) return Exit.Ran;

    if (this.isIdleLoop(site)) return Exit.HandedOver;
    const count = (siteWords[site + Field.Note] = (siteWords[site + Field.Note] + 1) & MAX_COUNT);
    if (compiler.sites.isCompiled(site) && budget <= 2 * MAX_CYCLES) {
      if ((count & (count - 1)) === 0) this.suspect = site;
      return Exit.NearEvent;
    }
    if (count % FAILURES_TO_RECOMPILE === 0 && this.profile.isOutdated(cpu.next)) compiler.discardAt(cpu.next);
    return Exit.HandedOver;
  }

  /** A computed jump has found no code at its target, and has yet to refill the pipeline. */
  private finishJump(): Exit {
    const { cpu, ports } = this;
    const origin = this.notes[Note.JumpOrigin];
    this.restore(origin);
    cpu.pc -= sizeAt(this.siteWords[origin + Field.Address]);
    const target = ports[Port.JumpAddress];
    // Compiled code has charged the time that it takes to stop the prefetcher.
    if (ports[Port.JumpContext] !== NEAR_JUMP && onGamePak(target >>> 24)) this.board.timing.clear();
    cpu.thumb = (target & 1) !== 0;
    cpu.refill(target & ~1);
    this.atBoundary = true;
    return Exit.Ran;
  }

  private tryIdleLoop(site: Site, context: number): Exit {
    const { siteWords, compiler } = this;
    const note = siteWords[site + Field.Note];
    if (site === this.suspect) this.suspect = NO_SITE;
    if (!this.idleLoops.skip(context)) {
      if (note < 0) siteWords[site + Field.Note] = note + 1;
      if (note === -1) siteWords[site + Field.Heat] = 0;
    } else if (note < 0 || !this.adoptLoop()) {
      siteWords[site + Field.Note] = -BUSY_TURNS;
      if (compiler.sites.isCompiled(site)) compiler.discard(site);
    }
    this.cpu.branched = false;
    this.atBoundary = placeOf(this.cpu) === siteWords[site + Field.Address];
    return Exit.Ran;
  }

  /** Whether the loop that has just been skipped can skip its own turns from now on. */
  private adoptLoop(): boolean {
    const top = this.idleLoops.top(this.compiler.sites);
    return top !== NO_SITE && !this.isIdleLoop(top) && this.outlines.adoptLoop(top);
  }
}

const enum Exit {
  /** Nothing was executed. */
  NotEntered,
  Ran,
  /** An event would fall inside the next block. */
  NearEvent,
  /** The next instruction is one that compiled code cannot do. */
  HandedOver,
}
