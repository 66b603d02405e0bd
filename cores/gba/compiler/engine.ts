import { asWords } from '../../arena';
import { FlagWord, packFlags, unpackFlags } from '../../arm7/compiler/cpu-code';
import type { Arm7 } from '../../arm7/cpu';
import { decodeThumb, ThumbOp } from '../../arm7/decode';
import { Compiler } from '../../compiler/compiler';
import { INTERPRET, Port } from '../../compiler/dispatcher';
import { Field, NO_SITE, type Site } from '../../compiler/sites';
import type { Scheduler } from '../../scheduler';
import type { Gba } from '../gba';
import { Offset } from '../memory';
import { STOPPED } from '../timing';
import { BlockWriter, NEAR_JUMP } from './block-writer';
import { Contexts, NO_CONTEXT, placeOf, sizeAt } from './contexts';
import { IdleLoops } from './idle-loops';
import { Planner } from './plan';
import { DEVICE_REGIONS, Profile } from './profile';
import { GbaTranslator, MAX_CYCLES } from './translator';
import { Windows } from './windows';

/** Times that a transfer is handed to the interpreter before it is worth compiling again for other regions. */
const FAILURES_TO_RECOMPILE = 2048;
/** Turns in a row that change something, after which a loop is no longer taken for idle. */
const BUSY_TURNS = 16;
/** Code that is interpreted is tried for idleness early, and then once in this many visits. */
const VISITS_PER_TRIAL = 256;
const FIRST_TRIAL = 6;

/**
 * The `compiled` engine: interprets cold code, runs hot code as WebAssembly and skips idle loops.
 * A site's `Field.Note` counts the times that compiled code gave up there; a negative one marks an idle loop.
 */
export class Engine {
  readonly windows: Windows;
  readonly profile = new Profile();
  readonly contexts: Contexts;
  readonly planner: Planner;
  readonly compiler: Compiler;
  readonly writer: BlockWriter;
  private readonly translator = new GbaTranslator(this);
  private readonly idleLoops: IdleLoops;
  private readonly cpu: Arm7;
  private readonly scheduler: Scheduler;
  private readonly flags: Int32Array;
  private readonly jumpOrigin: Int32Array;
  private readonly codeMap: Uint8Array;
  private readonly siteWords: Int32Array;
  /** Whether the next instruction is one at which a block may start. */
  private atBoundary = true;
  /** Compiled code that keeps running until an event stops it, and so may be an idle loop. */
  private suspect = NO_SITE;

  constructor(private readonly gba: Gba) {
    const { memory, arena } = gba;
    const cpu = (this.cpu = gba.arm7);
    const flags = (this.flags = asWords(arena.shared(4 * FlagWord.Count)));
    const jumpOrigin = (this.jumpOrigin = asWords(arena.shared(4)));
    // A guard may look a little past the end.
    const codeMap = (this.codeMap = arena.shared((Offset.Vram >> 2) + 16));
    const contexts = (this.contexts = new Contexts(cpu, gba.timing));
    this.scheduler = gba.scheduler;
    this.windows = new Windows(memory);
    const planner = (this.planner = new Planner(memory, this.windows, this.profile));
    const ram = memory.bytes.subarray(0, Offset.Vram);
    this.compiler = new Compiler(arena, gba.scheduler, { ram, codeMap }, this.translator);
    const { sites, emitter } = this.compiler;
    this.siteWords = sites.words;
    this.writer = new BlockWriter(emitter, { registers: cpu.r, flags, codeMap, jumpOrigin, sites, contexts, planner });
    this.idleLoops = new IdleLoops(gba, contexts);
  }

  /** Runs at least one instruction, and goes on to the next event or breakpoint. */
  run(): void {
    const { cpu, scheduler, planner } = this;
    const { breakpoints } = this.gba;
    if (planner.stackLimit !== cpu.stackLimit) {
      planner.stackLimit = cpu.stackLimit;
      this.compiler.clear();
    }
    do {
      if (!this.atBoundary || !this.enter()) this.interpret();
    } while (scheduler.budget > 0 && !breakpoints.has(cpu.next));
  }

  /** After any write to work RAM by other than compiled code. `offset` is in the arena. */
  ramChanged(offset: number, length: number): void {
    if ((offset & 3) + length > 4 || this.codeMap[offset >> 2] !== 0) this.compiler.written(offset, length);
  }

  isIdleLoop(site: Site): boolean {
    return this.siteWords[site + Field.Note] < 0;
  }

  /** Goes on to the next boundary, event or breakpoint. */
  private interpret(): void {
    const { cpu, scheduler } = this;
    const { breakpoints } = this.gba;
    do this.step();
    while (!this.atBoundary && scheduler.budget > 0 && !breakpoints.has(cpu.next));
  }

  private step(): void {
    const { cpu } = this;
    const { bus } = this.gba;
    // With the prefetcher on, each time that a multiply can take leads to a site of its own.
    const multiplies = cpu.thumb && decodeThumb(cpu.decoded & 0xffff) === ThumbOp.Mul;
    cpu.branched = false;
    bus.touched = 0;
    cpu.step();
    this.profile.note(cpu.pc, bus.touched);
    this.atBoundary = cpu.branched || multiplies || (bus.touched & DEVICE_REGIONS) !== 0;
  }

  /** False if nothing was executed. */
  private enter(): boolean {
    const { cpu, compiler, siteWords } = this;
    const place = placeOf(cpu);
    const context = this.contexts.capture(place);
    if (context === NO_CONTEXT) return false;
    const site = compiler.site(place, context);
    if (site === this.suspect || this.isIdleLoop(site)) return this.tryIdleLoop(site, context);
    if (!compiler.visit(site)) {
      return (siteWords[site + Field.Heat] & (VISITS_PER_TRIAL - 1)) === FIRST_TRIAL && this.tryIdleLoop(site, context);
    }
    if (!packFlags(cpu, this.flags) || !this.pipelineIsFresh()) return false;
    const exit = compiler.run(site);
    unpackFlags(cpu, this.flags);
    if (exit === NO_SITE) this.finishJump();
    else this.leaveAt(exit & ~INTERPRET, (exit & INTERPRET) !== 0);
    return true;
  }

  /** A store may have changed memory under the two opcodes that are already fetched. */
  private pipelineIsFresh(): boolean {
    const { next, thumb, decoded, fetched } = this.cpu;
    const { bus } = this.gba;
    return bus.peekOpcode(next, thumb) === decoded && bus.peekOpcode(next + (thumb ? 2 : 4), thumb) === fetched;
  }

  private leaveAt(site: Site, mustInterpret: boolean): void {
    const { cpu, siteWords, compiler } = this;
    this.contexts.restore(siteWords[site + Field.Address], siteWords[site + Field.Context]);
    cpu.reloadPipeline();
    if (!mustInterpret || this.gba.breakpoints.has(cpu.next)) return;

    const count = this.isIdleLoop(site)
      ? 0
      : (siteWords[site + Field.Note] = (siteWords[site + Field.Note] + 1) & 0xffff);
    if (compiler.sites.isCompiled(site) && this.scheduler.budget <= 2 * MAX_CYCLES) {
      if ((count & (count - 1)) === 0) this.suspect = site;
      return this.interpret();
    }
    this.step();
    this.atBoundary = true;
    if (count % FAILURES_TO_RECOMPILE === 0 && this.translator.isOutdated(cpu.pc)) compiler.discardAt(cpu.pc);
  }

  /** A computed jump has found no code at its target, and has yet to refill the pipeline. */
  private finishJump(): void {
    const { cpu, siteWords } = this;
    const { ports } = this.compiler;
    const origin = this.jumpOrigin[0];
    const after = siteWords[origin + Field.Address];
    this.contexts.restore(after, siteWords[origin + Field.Context]);
    cpu.reloadPipeline();
    cpu.pc -= sizeAt(after);
    // Compiled code has charged the time that it takes to stop the prefetcher.
    if (ports[Port.JumpContext] !== NEAR_JUMP) this.gba.timing.setPrefetchState(0, STOPPED);
    cpu.branchExchange(ports[Port.JumpAddress]);
  }

  private tryIdleLoop(site: Site, context: number): true {
    const { siteWords, compiler } = this;
    const note = siteWords[site + Field.Note];
    if (site === this.suspect) this.suspect = NO_SITE;
    if (this.idleLoops.skip(context)) {
      siteWords[site + Field.Note] = -BUSY_TURNS;
      if (compiler.sites.isCompiled(site)) compiler.discard(site);
    } else {
      if (note < 0) siteWords[site + Field.Note] = note + 1;
      if (note === -1) siteWords[site + Field.Heat] = 0;
      this.atBoundary = placeOf(this.cpu) === siteWords[site + Field.Address];
    }
    return true;
  }
}
