import { LOCALS } from '../../arm7/compiler/cpu-code';
import { Flag } from '../../arm7/compiler/instruction';
import { ArmOp } from '../../arm7/decode';
import type { Block, Translator } from '../../compiler/block';
import { type Compiler, thresholds } from '../../compiler/compiler';
import { NO_SITE, type Site } from '../../compiler/sites';
import type { Import } from '../../compiler/wasm/module';
import type { BlockWriter, Ending } from './block-writer';
import { afterJump, type Contexts, type Forecast, sizeAt } from './contexts';
import type { Planner } from './plan';
import { isPollingLoop } from './polling';
import type { Profile } from './profile';
import type { Services } from './services';
import type { Step } from './step';
import { isReadOnly, offsetIn, type Window, type Windows } from './windows';

/** A block that an event would fall in is interpreted, so long ones cost more than they save. */
export const MAX_CYCLES = 64;
const MAX_STEPS = 16;
/** The instruction itself, and the two that the pipeline holds once it is done. */
const PIPELINE = 3;

export interface TranslatorParts {
  readonly windows: Windows;
  readonly profile: Profile;
  readonly contexts: Contexts;
  readonly planner: Planner;
  readonly compiler: Compiler;
  readonly writer: BlockWriter;
  isIdleLoop(site: Site): boolean;
}

/** Cuts ARM and Thumb code into blocks. */
export class GbaTranslator implements Translator {
  readonly locals = LOCALS;
  /** For each transfer that has been compiled, the regions that the profile had for it then. */
  private readonly assumed = new Map<number, number>();
  /** Places whose blocks go on past other sites, such as those to which interrupts have returned. */
  private readonly wholeLoops = new Set<number>();

  constructor(
    private readonly parts: TranslatorParts,
    private readonly services: Services,
  ) {}

  get imports(): readonly Import[] {
    return this.services.imports();
  }

  translate(site: Site): Block | undefined {
    const { compiler, windows, contexts, writer } = this.parts;
    const place = compiler.sites.address(site);
    const context = compiler.sites.context(site);
    const size = sizeAt(place);
    const window = windows.forCode(place & ~1, PIPELINE * size);
    if (!window || this.parts.isIdleLoop(site)) return undefined;

    const forecast = contexts.forecast(context);
    const steps: Step[] = [];
    const ending = this.collect(steps, window, forecast, place, context);
    const last = steps.at(-1);
    if (!last || (ending === 'interpret' && steps.length <= thresholds.tooFew)) return undefined;
    const polls = ending === 'fork' && isPollingLoop(steps);
    dropDeadFlags(steps);
    this.parts.profile.noteBlock(place & ~1);
    for (const step of steps) if (step.instruction.count > 0) this.assume(step.place & ~1);
    if (ending === 'interpret') this.assume((last.place & ~1) + size);

    const targets = ending === 'interpret' || last.isComputedJump ? [] : last.outcomes.map((next) => this.siteOf(next));
    if (ending !== 'interpret' && last.skipped) targets.push(this.siteOf(last.skipped));
    const jumpCycles = forecast.startStopped().jump(place).cycles;
    const isJumpTarget = forecast.context(place) === context && jumpCycles <= forecast.longestJump;
    const cycles = steps.reduce((sum, step) => sum + step.most, 0);
    const maxCycles = cycles + (last.isComputedJump ? forecast.longestJump + 1 : 0);
    return {
      site,
      length: (steps.length + (last.instruction.jumps && !last.skipped ? 1 : 2)) * size,
      source: isReadOnly(window) ? undefined : offsetIn(window, place & ~1, size),
      maxCycles,
      jumpCycles: isJumpTarget && context === afterJump(context) ? jumpCycles : -1,
      targets,
      sequels: targets.filter((target) => this.isSequel(target, last)),
      emit: () => writer.write({ steps, ending, maxCycles, polls }),
    };
  }

  /** Whether the idle loop at the site is one block that can skip its own turns; it will then be compiled so. */
  adoptLoop(site: Site): boolean {
    'use javascript';
    const { compiler, windows, contexts } = this.parts;
    const place = compiler.sites.address(site);
    const context = compiler.sites.context(site);
    const window = windows.forCode(place & ~1, PIPELINE * sizeAt(place));
    if (!window) return false;
    if (!this.wholeLoops.has(place) && compiler.sites.isCompiled(site)) compiler.discard(site);
    this.wholeLoops.add(place);
    const steps: Step[] = [];
    return this.collect(steps, window, contexts.forecast(context), place, context) === 'fork' && isPollingLoop(steps);
  }

  /** Whether the transfer at this address has been to a region that its compiled code knows nothing of. */
  isOutdated(address: number): boolean {
    'use javascript';
    const regions = this.parts.profile.regions(address);
    return (this.assumed.get(address) ?? regions) !== regions;
  }

  private assume(address: number): void {
    this.assumed.set(address, this.parts.profile.regions(address));
  }

  private collect(steps: Step[], window: Window, forecast: Forecast, place: number, context: number): Ending {
    const { compiler, planner } = this.parts;
    const size = sizeAt(place);
    const joins = !this.wholeLoops.has(place);
    planner.beginBlock();
    for (let cycles = 0; ;) {
      const address = place & ~1;
      const source = offsetIn(window, address, PIPELINE * size);
      if (source < 0 || this.mustInterpret(window, address, source, size)) return 'interpret';
      const step = planner.plan(forecast, place, context, source);
      if (!step) return 'interpret';
      steps.push(step);
      step.start = cycles;
      cycles += step.least;
      if (!step.rejoins) return 'fork';
      ({ place, context } = step.skipped ?? step.outcomes[0]);
      // The two halves of BL stay together.
      if (step.constant !== undefined && cycles < 2 * MAX_CYCLES) continue;
      const next = compiler.sites.find(place, context);
      const isJoin = joins && next !== NO_SITE && (compiler.isWarm(next) || this.parts.isIdleLoop(next));
      if (isJoin || cycles >= MAX_CYCLES || steps.length >= MAX_STEPS) return 'jump';
    }
  }

  private mustInterpret(window: Window, address: number, source: number, size: number): boolean {
    const { compiler } = this.parts;
    if (isReadOnly(window)) return compiler.mustInterpret(address, undefined);
    for (let i = 0; i < PIPELINE; i++) if (compiler.mustInterpret(address, source + i * size)) return true;
    return false;
  }

  /** The interpreter counts visits only where it has jumped or multiplied; elsewhere the profile has to tell. */
  private isSequel(target: Site, last: Step): boolean {
    const { compiler, profile } = this.parts;
    const { kind } = last.instruction;
    if (!last.rejoins && (kind === ArmOp.Multiply || kind === ArmOp.MultiplyLong)) return false;
    return profile.count(compiler.sites.address(target) & ~1) >= thresholds.warm;
  }

  private siteOf({ place, context }: { place: number; context: number }): Site {
    return this.parts.compiler.sites.at(place, context);
  }
}

/** A flag that is set again before anything can look at it need not be set. */
function dropDeadFlags(steps: readonly Step[]): void {
  let live: number = Flag.All;
  for (let i = steps.length - 1; i >= 0; i--) {
    const { instruction, mayLeaveBefore } = steps[i];
    instruction.flagsSet &= live;
    live = mayLeaveBefore ? Flag.All : (live & ~instruction.flagsReplaced) | instruction.flagsRead;
  }
}
