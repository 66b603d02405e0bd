import type { Arena } from '../arena';
import type { Host } from '../core';
import type { Scheduler } from '../scheduler';
import type { Block, Translator } from './block';
import { type CodeMemory, CodeWatch, type Unit } from './code-watch';
import { allocatePorts, bridge, COMPILED_FUNCTION, Dispatcher, MAX_FUNCTIONS, Port } from './dispatcher';
import { Emitter, FIRST_LOCAL, MAX_BLOCKS_PER_FUNCTION } from './emitter';
import { loopThrough } from './loops';
import { Field, type Site, Sites } from './sites';
import { type Import, ModuleBuilder, type WasmFunction } from './wasm/module';
import { USUAL_THRESHOLDS, type Thresholds } from './thresholds';

/** What the compiler takes from `Arena.shared`, at most. */
export const COMPILER_ARENA_SIZE = 7 << 20;

export const MAX_BLOCKS_PER_BATCH = 512;
/** Entering a function is a search among its blocks, and the engine optimises a function as a whole. */
const BLOCKS_PER_UNIT = 32;
/** How far the search for a loop goes. */
const MAX_LOOP_SEARCH = 2 * MAX_BLOCKS_PER_FUNCTION;
/** More than a batch can add. */
const SPARE_SITES = 1 << 15;
/** Visits before the translator is asked again about a site that it turned down. */
const REFUSAL_VISITS = 1 << 14;
/** Overwritten versions of a site's code that are kept, in case the program puts one of them back. */
const MAX_VERSIONS = 8;

/**
 * Compiles hot guest code to WebAssembly, for any CPU. The CPU's loop asks for the `site` at each place where a block
 * could start; if `visit` says that there is code it calls `run`, and otherwise it interprets.
 */
export class Compiler {
  readonly sites: Sites;
  /** Indexed by `Port`. */
  readonly ports: Int32Array;
  readonly emitter: Emitter;
  private readonly watch: CodeWatch;
  private readonly dispatcher: Dispatcher;
  /** Made with the first batch, which a short run never needs. */
  private imports: readonly Import[] | undefined = undefined;
  readonly thresholds: Thresholds;
  private hasOverwritten = false;
  private hasBreakpoints = false;
  private readonly installed = new Set<Unit>();
  private readonly overwritten = new Map<Site, Unit[]>();
  private functionCount = 1;
  private waiting: Site[] = [];
  private waitingVisits = 0;
  private earlyVisits = 0;
  private breakpoints = new Set<number>();

  constructor(
    private readonly arena: Arena,
    scheduler: Scheduler,
    memory: CodeMemory,
    private readonly translator: Translator,
    thresholds: Partial<Thresholds> = {},
    private readonly host: Pick<Host, 'loadGuestCode'> = {},
  ) {
    this.thresholds = { ...USUAL_THRESHOLDS, ...thresholds };
    this.sites = new Sites(arena);
    this.ports = allocatePorts(arena);
    this.dispatcher = new Dispatcher(arena, scheduler, this.sites, this.ports);
    this.watch = new CodeWatch(arena, memory);
    this.emitter = new Emitter(arena, this.sites, this.ports);
  }

  /** For the CPU's loop; it may forget all earlier sites. A translator uses `sites.at`. */
  site(address: number, context: number): Site {
    if (this.sites.room < SPARE_SITES || this.functionCount > MAX_FUNCTIONS - MAX_BLOCKS_PER_BATCH) this.clear();
    return this.sites.at(address, context);
  }

  /** Counts a visit, compiles if it is time to, and tells whether there is code to `run`. */
  visit(site: Site): boolean {
    const { thresholds } = this;
    const { words } = this.sites;
    if (words[site + Field.Function] !== 0) {
      if (words[site + Field.Heat] === 0) this.joinLoop(site);
      return true;
    }
    const heat = ++words[site + Field.Heat];
    if ((heat === 1 || heat === thresholds.hot) && this.hasOverwritten && this.revive(site)) return true;
    if (heat < thresholds.hot) return false;
    if (this.earlyVisits < thresholds.first) {
      // Only what is still running by then will be compiled.
      this.earlyVisits++;
      words[site + Field.Heat]--;
      return false;
    }
    if (heat === thresholds.hot) this.enqueue(site);
    if (++this.waitingVisits < thresholds.batch) return false;
    this.compileBatch(site);
    return this.sites.isCompiled(site);
  }

  /**
   * Runs compiled code, charging the scheduler, and gives the site where it stopped: plain if `visit` has work to do,
   * plus INTERPRET if its instruction is for the interpreter or an event is near. NO_SITE means a computed jump, to
   * `Port.JumpAddress`, that found no code and has not been charged.
   */
  run(site: Site): number {
    return this.dispatcher.run(site);
  }

  /** After a write to RAM where the code map is set, or a bulk write. `offset` is in the arena. */
  written(offset: number, length: number): void {
    'use javascript';
    const spoiled = this.watch.spoiledBy(offset, length);
    if (spoiled) this.setAside(spoiled);
  }

  afterRestore(): void {
    this.setAside([...this.installed].filter((unit) => !this.watch.isIntact(unit)));
  }

  setBreakpoints(addresses: readonly number[]): void {
    const added = addresses.map((address) => address | 0).filter((address) => !this.breakpoints.has(address));
    this.breakpoints = new Set(addresses.map((address) => address | 0));
    this.hasBreakpoints = addresses.length > 0;
    if (added.length === 0) return;
    this.overwritten.clear();
    for (const address of added) this.discardAt(address);
  }

  /** Whether a block has to end before the instruction at this address, which lies at `source` in the arena. */
  mustInterpret(address: number, source: number | undefined): boolean {
    return (this.hasBreakpoints && this.isBreakpoint(address)) || (source !== undefined && this.isVolatile(source));
  }

  /** As `CodeWatch.isVolatile`. */
  isVolatile(source: number): boolean {
    return this.watch.isVolatile(source);
  }

  /** Drops the code at a site, and all that was compiled into one function with it. */
  discard(site: Site): void {
    'use javascript';
    const tableIndex = this.sites.words[site + Field.Function];
    this.uninstall([...this.installed].filter((unit) => unit.tableIndex === tableIndex));
  }

  /** Drops all code that was made from the instruction at this address. */
  discardAt(address: number): void {
    'use javascript';
    this.uninstall([...this.installed].filter((unit) => this.covers(unit, address)));
  }

  /** Whether the interpreter has often been there, or there is code. */
  isWarm(site: Site): boolean {
    return this.sites.isCompiled(site) || this.sites.words[site + Field.Heat] >= this.thresholds.warm;
  }

  /** Forgets all code and all sites. */
  clear(): void {
    'use javascript';
    this.sites.clear();
    this.watch.clear();
    this.installed.clear();
    this.overwritten.clear();
    this.functionCount = 1;
    this.waiting = [];
  }

  private isBreakpoint(address: number): boolean {
    'use javascript';
    return this.breakpoints.has(address | 0);
  }

  private enqueue(site: Site): void {
    'use javascript';
    this.waiting.push(site);
  }

  private compileBatch(latest: Site): void {
    'use javascript';
    const blocks = this.gather([latest, ...this.waiting], MAX_BLOCKS_PER_BATCH, (site) => !this.sites.isCompiled(site));
    this.waiting = [];
    this.waitingVisits = 0;
    if (blocks.length > 0) this.compile(blocks, BLOCKS_PER_UNIT);
  }

  /** The parts of a loop become hot at different times, and so lie in different units, between which jumps are slow. */
  private joinLoop(site: Site): void {
    'use javascript';
    const { words } = this.sites;
    words[site + Field.Heat] = -1;
    const near = this.gather([site], MAX_LOOP_SEARCH, () => true);
    const loop = loopThrough(site, near).slice(0, MAX_BLOCKS_PER_FUNCTION);
    if (loop.every((block) => words[block.site + Field.Function] === words[site + Field.Function])) return;
    for (const block of loop) words[block.site + Field.Function] = 0;
    this.compile(loop, MAX_BLOCKS_PER_FUNCTION);
  }

  /** Deals the blocks into units by address, and makes those one module. */
  private compile(blocks: Block[], perUnit: number): void {
    blocks.sort((a, b) => this.sites.address(a.site) - this.sites.address(b.site));
    const { arena, translator, dispatcher, emitter } = this;
    const units: Unit[] = [];
    for (let start = 0; start < blocks.length; start += perUnit)
      units.push({ tableIndex: this.functionCount++, blocks: blocks.slice(start, start + perUnit) });
    const older = this.unitsReachedFrom(blocks);
    for (const unit of units) this.install(unit);

    const services = (this.imports ??= bridge(arena, translator.imports));
    const linked = older.map((tableIndex) => ({ ...COMPILED_FUNCTION, call: dispatcher.functionAt(tableIndex) }));
    const module = new ModuleBuilder(arena.memory, [...services, ...linked]);
    emitter.links.fill(0);
    [...older, ...units.map(({ tableIndex }) => tableIndex)].forEach((tableIndex, position) => {
      emitter.links[tableIndex] = services.length + position;
    });
    const { i32 = 0, i64 } = translator.locals;
    const locals = { i32: FIRST_LOCAL - COMPILED_FUNCTION.parameters + i32, i64 };
    for (const unit of units) module.add(COMPILED_FUNCTION, locals, emitter.writeFunction(unit));
    const load = (): WasmFunction[] => module.instantiate();
    // With no budget a unit returns at once.
    this.ports[Port.Budget] = 0;
    (this.host.loadGuestCode?.(load) ?? load()).forEach((func, index) =>
      dispatcher.install(units[index].tableIndex, func),
    );
  }

  /** Their places in the table. */
  private unitsReachedFrom(blocks: readonly Block[]): number[] {
    const reached = new Set<number>();
    for (const { targets } of blocks) for (const site of targets) reached.add(this.sites.words[site + Field.Function]);
    reached.delete(0);
    return [...reached];
  }

  /** Translates the seeds and the warm code that they lead to, as far as that is wanted. */
  private gather(seeds: Site[], limit: number, isWanted: (site: Site) => boolean): Block[] {
    const { sites } = this;
    const blocks: Block[] = [];
    const found = new Set(seeds);
    this.translator.beginBatch?.();
    for (const site of found) {
      const isRefused = !sites.isCompiled(site) && sites.words[site + Field.Heat] < 0;
      if (isRefused || !isWanted(site)) continue;
      const block = this.translator.translate(site);
      if (!block) {
        sites.words[site + Field.Heat] = -REFUSAL_VISITS;
        continue;
      }
      if (blocks.push(block) === limit) break;
      for (const sequel of block.sequels) found.add(sequel);
      for (const target of block.targets) if (this.isWarm(target)) found.add(target);
    }
    return blocks;
  }

  private install(unit: Unit): void {
    const { words } = this.sites;
    unit.blocks.forEach(({ site, jumpCycles }, index) => {
      // An old unit may hold blocks that were not overwritten, and have been compiled again since.
      if (this.sites.isCompiled(site)) return;
      words[site + Field.Function] = unit.tableIndex;
      words[site + Field.Block] = index;
      words[site + Field.JumpCycles] = jumpCycles;
      words[site + Field.Heat] = this.thresholds.crossings;
    });
    this.installed.add(unit);
    this.watch.add(unit);
  }

  private uninstall(units: readonly Unit[]): void {
    const { words } = this.sites;
    for (const unit of units) {
      this.installed.delete(unit);
      for (const { site } of unit.blocks) {
        if (words[site + Field.Function] === unit.tableIndex)
          words[site + Field.Function] = words[site + Field.Heat] = 0;
      }
    }
    this.watch.remove(units);
  }

  /** Overlays and restored states bring old code back, so overwritten code is kept. */
  private setAside(units: readonly Unit[]): void {
    if (units.length === 0) return;
    this.uninstall(units);
    this.hasOverwritten = true;
    for (const unit of units) {
      for (const { site } of unit.blocks) {
        const others = this.overwritten.get(site)?.filter((other) => other !== unit) ?? [];
        this.overwritten.set(site, [unit, ...others].slice(0, MAX_VERSIONS));
      }
    }
  }

  private revive(site: Site): boolean {
    'use javascript';
    const versions = this.overwritten.get(site);
    if (!versions) return false;
    const unit = versions.find((old) => !this.installed.has(old) && this.watch.isIntact(old));
    if (unit) this.install(unit);
    else this.watch.notePatches(versions[0]);
    return unit !== undefined;
  }

  private covers(unit: Unit, address: number): boolean {
    return unit.blocks.some(({ site, length }) => (address - (this.sites.address(site) & ~1)) >>> 0 < length);
  }
}
