/** Watches a program go round, and finds out what could get it out. */
import type { Core, Observer, Width } from '../../cores/core';
import { InterruptFollower } from './interrupts';
import type { StackFrame } from '../base/records';
import type { Architecture } from '../consoles/architecture';
import { architectureOf } from '../consoles/cpu';
import type { Branch, Effects } from '../consoles/waits';
import { cached } from '../symbols/lazy';
import { Flow, Level, type Location, type Sources } from './flow';
import type { Rehearsal } from './rehearsal';

export interface Loop {
  readonly stack: readonly StackFrame[];
  readonly stackPointer: number;
  /** The address of each instruction that ran. */
  readonly code: ReadonlySet<number>;
  /** Where the branches lead that were never taken, or always. */
  readonly exits: readonly number[];
  /** What those branches depend on. */
  readonly registers: readonly Location[];
  readonly variables: readonly Location[];
  /** Whether it goes the same way for as long as nothing else changes what it reads. */
  readonly repeats: boolean;
  /** Whether it takes more than one way round, as when it has a wait inside that does end. */
  readonly isPaced: boolean;
  readonly isInFirmware: boolean;
  /** Where it stores, up to a few places, but for its stack and what the firmware does. */
  readonly stores: ReadonlySet<number>;
  /** The interrupts that came meanwhile. */
  readonly interrupts: number;
  /** The variables on which the handlers' choices depend; undefined if those choices might go otherwise later. */
  readonly handlersVariables: readonly Location[] | undefined;
}

export interface LoopOptions {
  /** To stop after this many turns, and not after whole frames. */
  readonly turns?: number;
  /** To give up after this many instructions, those of handlers included. */
  readonly budget?: number;
  /** To give up as soon as it is seen not to repeat. */
  readonly mustRepeat: boolean;
  /** To take interrupts as part of the loop. */
  readonly isFlat?: boolean;
}

/** Two, for what alternates, such as an interlaced picture's fields. */
const FRAMES = 2;
/** To come to the first turn, and to finish the last. */
const SPARE_FRAMES = 2;
/** A debug build makes several calls in each turn. */
const MAX_INSTRUCTIONS = 400;
const MAX_STORES = 16;
/** How far from the stack pointer a loop's own locals, and those of what it calls, may lie. */
const STACK_REACH = 512;

export const isOnStack = (address: number, stackPointer: number): boolean =>
  Math.abs(address - stackPointer) < STACK_REACH;

/** There is no loop if the program is at work or sleeps throughout, or if the budget is spent. */
export function watchLoop(rehearsal: Rehearsal, options: LoopOptions): { loop?: Loop; isOverBudget: boolean } {
  const watcher = new LoopWatcher(rehearsal, options);
  rehearsal.observe(FRAMES + SPARE_FRAMES, watcher);
  return watcher;
}

interface Fork {
  readonly pc: number;
  readonly branch: Branch;
  readonly ways: Set<number>;
  sources: Sources;
}

interface Start {
  readonly pc: number;
  readonly stackPointer: number;
  readonly frame: number;
  readonly flow: Flow;
}

class LoopWatcher implements Observer {
  loop: Loop | undefined;
  private readonly core: Core;
  private readonly cpu: Architecture;
  private readonly follower: InterruptFollower | undefined;
  private readonly effects = new Map<number, Effects>();
  private readonly code = new Set<number>();
  private readonly stores = new Set<number>();
  private readonly forks = new Map<number, Fork>();
  /** Those that are running, innermost last. */
  private readonly handlers: Level[] = [];
  private handlersChoices: Sources = 0n;
  private start: Start | undefined;
  private openFork: Fork | undefined;
  private instructions = 0;
  private turns = 0;
  private interrupts = 0;
  private isOpaque = false;
  private isFollowed = false;
  private isDone = false;

  constructor(
    private readonly rehearsal: Rehearsal,
    private readonly options: LoopOptions,
  ) {
    const { core, waits } = rehearsal;
    const entered = (): void => {
      this.handlers.push(new Level());
      this.interrupts |= waits.pending(core);
      this.openFork = undefined;
    };
    const returned = (): void => void (this.handlersChoices |= this.handlers.pop()?.choices ?? 0n);
    this.core = core;
    this.cpu = architectureOf(core);
    this.follower = options.isFlat ? undefined : new InterruptFollower(core, { entered, returned });
  }

  get isOverBudget(): boolean {
    return this.instructions > (this.options.budget ?? Infinity);
  }

  instruction(pc: number): void {
    this.isFollowed = false;
    if (this.isDone) return;
    this.instructions++;
    if (this.isOverBudget) return this.finish();
    this.follower?.see(pc);
    const handler = this.handlers.at(-1);
    if (!handler) return this.inLoop(pc);
    if (!this.start || this.start.flow.isFull) return;
    const effects = this.effectsAt(pc);
    // The kernel hands a handler no value of the program's.
    if (effects.isOpaque) handler.registers.fill(0n);
    this.follow(this.start.flow, handler, effects);
  }

  access(address: number, width: Width, isWrite: boolean): void {
    const { start } = this;
    if (!start || !this.isFollowed) return;
    start.flow.access(address, width, isWrite);
    if (!isWrite || this.handlers.length > 0 || isOnStack(address, start.stackPointer)) return;
    if (this.stores.size < MAX_STORES && !this.cpu.isFirmware(this.core.cpu.pc)) {
      this.stores.add(this.rehearsal.waits.canonical(address));
    }
  }

  private inLoop(pc: number): void {
    const { core, openFork } = this;
    if (openFork && pc !== openFork.branch.delaySlot) {
      openFork.ways.add(pc);
      this.openFork = undefined;
    }
    if (!this.start) {
      this.start = {
        pc,
        stackPointer: this.stackPointer,
        frame: core.frame,
        flow: new Flow(core, this.rehearsal.waits),
      };
    } else if (pc === this.start.pc && this.stackPointer === this.start.stackPointer) this.endTurn(this.start);
    if (this.code.add(pc).size > MAX_INSTRUCTIONS) this.finish();
    if (this.isDone) return;

    const { flow } = this.start;
    const effects = this.effectsAt(pc);
    const { branch } = effects;
    if (effects.isOpaque) this.isOpaque = true;
    if (branch) {
      this.openFork = cached(this.forks, pc, () => ({ pc, branch, ways: new Set<number>(), sources: 0n }));
      this.openFork.sources |= flow.first.sourcesOf(branch.conditions);
    }
    this.follow(flow, flow.first, effects);
    if (flow.isFull && this.interrupts === 0) this.finish();
  }

  private endTurn(start: Start): void {
    const { turns = Infinity, mustRepeat } = this.options;
    const isLast = ++this.turns >= turns || this.core.frame - start.frame >= FRAMES;
    const isChecked = mustRepeat && (this.turns & (this.turns - 1)) === 0;
    if (isLast) this.finish(this.describe(start));
    else if (isChecked && !this.repeats(start)) this.finish();
  }

  private repeats({ flow }: Start): boolean {
    return !this.isOpaque && flow.repeats(flow.first.choices);
  }

  private describe(start: Start): Loop {
    const { code, cpu } = this;
    const { flow } = start;
    const inFirmware = [...code].filter((pc) => cpu.isFirmware(pc)).length;
    const isInFirmware = inFirmware === code.size;
    const forks = [...this.forks.values()];
    const oneWay = forks.filter(({ pc, ways }) => ways.size === 1 && (isInFirmware || !cpu.isFirmware(pc)));
    const otherWay = ({ branch, ways }: Fork): number | undefined =>
      ways.has(branch.next) ? branch.target : branch.next;
    const waysOut = oneWay.filter((fork) => !code.has(otherWay(fork) ?? NaN));
    const exits = waysOut.map(otherWay);
    const awaited = flow.withTheirSources(waysOut.reduce((all, { sources }) => all | sources, 0n));
    const handlers = flow.withTheirSources(this.handlersChoices);
    return {
      stack: this.rehearsal.backtrace(),
      stackPointer: start.stackPointer,
      code,
      exits: exits.filter((exit) => exit !== undefined),
      registers: flow.locations(awaited, true),
      variables: flow.locations(awaited, false),
      repeats: this.repeats(start) && !exits.includes(undefined),
      isPaced: forks.some(({ ways }) => ways.size > 1) || (inFirmware > 0 && !isInFirmware),
      isInFirmware,
      stores: this.stores,
      interrupts: this.interrupts,
      handlersVariables: !flow.isFull && flow.repeats(handlers) ? flow.locations(handlers, false) : undefined,
    };
  }

  private follow(flow: Flow, level: Level, effects: Effects): void {
    flow.execute(level, effects);
    this.isFollowed = true;
  }

  private effectsAt(pc: number): Effects {
    return this.effects.get(pc) ?? cached(this.effects, pc, () => this.rehearsal.waits.effectsAt(this.core, pc));
  }

  private get stackPointer(): number {
    return this.core.cpu.get(this.cpu.stackPointer);
  }

  private finish(loop?: Loop): void {
    this.loop = loop;
    this.isDone = true;
    this.core.stop();
  }
}
