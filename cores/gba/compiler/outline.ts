import { Flag } from '../../arm7/compiler/instruction';
import { ArmOp } from '../../arm7/decode';
import { type Compiler, MAX_BLOCKS_PER_BATCH } from '../../compiler/compiler';
import { NO_SITE, type Site } from '../../compiler/sites';
import { NOT_MEMORY } from '../bus/address-space';
import { onGamePak } from '../bus/timing';
import { afterJump, type Contexts, sizeAt } from './contexts';
import { PIPELINE, type Planner } from './plan';
import { Polling, PollingTest } from './polling';
import { Mark, type Profile } from './profile';
import { type Outcome, SKIPPED, type Step } from './step';
import { isReadOnly } from './windows';

/** A block that an event would fall in is interpreted, so long ones cost more than they save. */
export const MAX_CYCLES = 64;
const MAX_STEPS = 16;
/** Each takes a cycle or more, and a block goes on past `MAX_STEPS` only to keep a constant with its use. */
export const MOST_STEPS = 2 * MAX_CYCLES;

/** After its last step a block goes on at one site, at one of several, or in the interpreter. */
export const enum Ending {
  Jump,
  Fork,
  Interpret,
}

/** The words of an outline. */
export const enum Part {
  Steps,
  Ending,
  Polling,
  /** As in `Block`; the source is `NOT_MEMORY` if it can never change. */
  Length,
  Source,
  MaxCycles,
  JumpCycles,
  /** How many targets there are, and a bit for each that is a sequel. */
  TargetCount,
  Sequels,
  Targets,
  /** For each step, the flags that something may read after it. */
  LiveFlags = Targets + SKIPPED + 1,
}

export interface OutlineParts {
  readonly profile: Profile;
  readonly contexts: Contexts;
  readonly planner: Planner;
  readonly compiler: Compiler;
  isIdleLoop(site: Site): boolean;
}

export const OUTLINE_WORDS = (MAX_BLOCKS_PER_BATCH + 1) * (Part.LiveFlags + MOST_STEPS);

/** Cuts ARM and Thumb code into blocks. An outline is the index of its first word, and lasts as long as its batch. */
export class Outlines {
  private end = 0;
  private readonly polling = new PollingTest();
  /** For each step of the block that is being outlined. */
  private readonly flagsNeeded = new Uint8Array(MOST_STEPS);
  private readonly flagsReplaced = new Uint8Array(MOST_STEPS);
  private steps = 0;
  private mostCycles = 0;
  private endsInJump = false;

  constructor(
    private readonly parts: OutlineParts,
    readonly words: Int32Array,
  ) {}

  beginBatch(): void {
    this.end = 0;
  }

  /** Gives -1 if the instruction at the site is for the interpreter. */
  add(site: Site): number {
    const { words, end: outline } = this;
    const { compiler, planner, profile } = this.parts;
    if (this.parts.isIdleLoop(site)) return -1;
    const place = compiler.sites.address(site);
    const context = compiler.sites.context(site);
    planner.beginBlock(place, context);
    words[outline + Part.Source] = isReadOnly(planner.window) ? NOT_MEMORY : planner.source;
    // A hot loop that is compiled again is not cut where interrupts have returned to it.
    const ending = this.collect(true, !compiler.sites.isCompiled(site));
    const { steps } = this;
    if (steps === 0 || (ending === Ending.Interpret && steps <= compiler.thresholds.tooFew)) return -1;

    profile.mark(place & ~1, Mark.StartsBlock);
    const isComputedJump = ending === Ending.Fork && planner.step.isComputedJump;
    words[outline + Part.Steps] = steps;
    words[outline + Part.Ending] = ending;
    words[outline + Part.Polling] =
      ending === Ending.Fork ? this.polling.result(planner.step, place, context) : Polling.None;
    // What follows a jump is never executed, and is often a variable.
    words[outline + Part.Length] = (steps + (this.endsInJump ? 0 : PIPELINE - 1)) * sizeAt(place);
    this.addTiming(outline, place, context, isComputedJump);
    words[outline + Part.TargetCount] = words[outline + Part.Sequels] = 0;
    if (ending !== Ending.Interpret) this.addTargets(outline, planner.step);
    this.addLiveFlags(outline);
    this.end = outline + Part.LiveFlags + steps;
    return outline;
  }

  /** Whether the idle loop at the site is one block that can skip its own turns; it will then be compiled so. */
  adoptLoop(site: Site): boolean {
    const { compiler, planner, profile } = this.parts;
    const place = compiler.sites.address(site);
    const context = compiler.sites.context(site);
    planner.beginBlock(place, context);
    if (planner.source === NOT_MEMORY) return false;
    if (!profile.has(place & ~1, Mark.WholeLoop) && compiler.sites.isCompiled(site)) compiler.discard(site);
    profile.mark(place & ~1, Mark.WholeLoop);
    return (
      this.collect(false, false) === Ending.Fork && this.polling.result(planner.step, place, context) !== Polling.None
    );
  }

  /** Unless the block ends in the interpreter, the planner is left with its last step. */
  private collect(isCompiling: boolean, endsAtSites: boolean): Ending {
    const { compiler, planner, profile } = this.parts;
    const { step } = planner;
    const joins = !profile.has(planner.place & ~1, Mark.WholeLoop);
    this.steps = this.mostCycles = 0;
    this.polling.begin();
    for (;;) {
      if (isCompiling) profile.assume(planner.place & ~1);
      if (this.mustInterpret() || !planner.next()) return Ending.Interpret;
      this.count(step);
      if (!step.rejoins) return Ending.Fork;
      // The two halves of BL stay together.
      if (step.hasConstant && planner.cycles < MOST_STEPS) continue;
      const next = compiler.sites.find(planner.place, planner.context);
      const isJoin =
        joins && next !== NO_SITE && ((endsAtSites && compiler.isWarm(next)) || this.parts.isIdleLoop(next));
      if (isJoin || planner.cycles >= MAX_CYCLES || this.steps >= MAX_STEPS) return Ending.Jump;
    }
  }

  private count(step: Step): void {
    const { instruction } = step;
    this.flagsNeeded[this.steps] = step.mayLeaveBefore ? Flag.All : instruction.flagsRead;
    this.flagsReplaced[this.steps++] = instruction.flagsReplaced;
    this.mostCycles += step.most;
    this.endsInJump = instruction.jumps && !step.canSkip;
    this.polling.add(step);
  }

  private mustInterpret(): boolean {
    const { compiler, planner } = this.parts;
    const { place, source } = planner;
    if (source === NOT_MEMORY) return true;
    if (isReadOnly(planner.window)) return compiler.mustInterpret(place & ~1, undefined);
    for (let i = 0; i < PIPELINE; i++) if (compiler.mustInterpret(place & ~1, source + i * sizeAt(place))) return true;
    return false;
  }

  private addTiming(outline: number, place: number, context: number, isComputedJump: boolean): void {
    const forecast = this.parts.contexts.forecast(context);
    const { cycles } = forecast.startStopped().jump(place);
    const isJumpTarget =
      !onGamePak(place >>> 24) || (forecast.context(place) === context && context === afterJump(context));
    this.words[outline + Part.JumpCycles] = isJumpTarget && cycles <= forecast.longestJump ? cycles : -1;
    this.words[outline + Part.MaxCycles] = this.mostCycles + (isComputedJump ? forecast.longestJump + 1 : 0);
  }

  private addTargets(outline: number, last: Step): void {
    if (!last.isComputedJump)
      for (let outcome = 0; outcome < last.outcomes; outcome++) this.addTarget(outline, last, outcome);
    if (last.canSkip) this.addTarget(outline, last, SKIPPED);
    const { words } = this;
    if (last.isCall)
      words[outline + Part.Targets + words[outline + Part.TargetCount]++] = last.returnSite(this.parts.compiler.sites);
  }

  private addTarget(outline: number, last: Step, outcome: Outcome): void {
    const { words } = this;
    const { compiler, profile } = this.parts;
    const { kind } = last.instruction;
    const index = words[outline + Part.TargetCount]++;
    words[outline + Part.Targets + index] = compiler.sites.at(last.places[outcome], last.contexts[outcome]);
    // The interpreter counts visits only where it has jumped or multiplied; elsewhere the profile has to tell.
    if (!last.rejoins && (kind === ArmOp.Multiply || kind === ArmOp.MultiplyLong)) return;
    if (profile.count(last.places[outcome] & ~1) >= compiler.thresholds.warm)
      words[outline + Part.Sequels] |= 1 << index;
  }

  /** A flag that is set again before anything can look at it need not be set. */
  private addLiveFlags(outline: number): void {
    let live: number = Flag.All;
    for (let i = this.steps - 1; i >= 0; i--) {
      this.words[outline + Part.LiveFlags + i] = live;
      live = (live & ~this.flagsReplaced[i]) | this.flagsNeeded[i];
    }
  }
}
