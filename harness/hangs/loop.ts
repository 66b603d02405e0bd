/** Watches a program go round, and finds out what could get it out. */
import type { Core, Observer, PolledEvent, Width } from '../../cores/core';
import { InterruptFollower } from './interrupts';
import type { StackFrame } from '../base/records';
import type { Architecture } from '../consoles/architecture';
import { architectureOf, isCall } from '../consoles/cpu';
import type { Effects } from '../consoles/waits';
import { cached } from '../symbols/lazy';
import { Flow, Level, type Location, type Sources } from './flow';
import { Fork } from './forks';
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
  /** Those of the kernel's events that it polls; `variables` has their states. */
  readonly events: readonly PolledEvent[];
  /** Whether it goes the same way for as long as nothing else changes what it reads. */
  readonly repeats: boolean;
  /** Whether that takes it more than one turn. */
  readonly isCycle: boolean;
  /** Whether it takes more than one way round, as when it has a wait inside that does end. */
  readonly isPaced: boolean;
  readonly isInFirmware: boolean;
  /** Where it stores, up to a few places, but for its stack and what the firmware does. */
  readonly stores: ReadonlySet<number>;
  /** All places that it stores to. */
  readonly written: ReadonlySet<number>;
  /** The interrupts that came meanwhile; and whether any could have, at some point of it. */
  readonly interrupts: number;
  readonly admitsInterrupts: boolean;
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
  /** But not at once, since it may take many turns to come back to where it was. */
  readonly mayCycle?: boolean;
  /** It starts outside a wait, whose own choices need not repeat: they go by a handler's count of frames. */
  readonly isAroundWait?: boolean;
  /** To take interrupts as part of the loop. */
  readonly isFlat?: boolean;
}

/** Two, for what alternates, such as an interlaced picture's fields. */
const FRAMES = 2;
/** To come to the first turn, and to finish the last. */
const SPARE_FRAMES = 2;
/** A debug build makes several calls in each turn. */
export const MAX_INSTRUCTIONS = 400;
const MAX_STORES = 16;
/** In instructions: enough for a counter of 8 bits to wrap in a debug build. */
const LONGEST_CYCLE = 10_000;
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
  private readonly written = new Set<number>();
  private readonly writtenByHandlers = new Set<number>();
  /** By the call that polls each. */
  private readonly events = new Map<string, PolledEvent>();
  /** Where the kernel was entered to poll those, and what came of it. */
  private readonly eventCalls = new Set<number>();
  private eventSources: Sources = 0n;
  private readonly forks = new Map<number, Fork>();
  /** Those that are running, innermost last. */
  private readonly handlers: Level[] = [];
  private handlersChoices: Sources = 0n;
  private start: Start | undefined;
  private openFork: Fork | undefined;
  private instructions = 0;
  private turns = 0;
  private interrupts = 0;
  /** `instructions` when it was found not to repeat, until it does; and all that have run at such times. */
  private astraySince: number | undefined;
  private astray = 0;
  /** Where the calls that the loop is in will return to. */
  private readonly calls: number[] = [];
  private lastPc = 0;
  private admitsInterrupts = false;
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
    return this.instructions - this.astray > (this.options.budget ?? Infinity);
  }

  instruction(pc: number): void {
    this.isFollowed = false;
    if (this.isDone) return;
    this.instructions++;
    if (this.astraySince !== undefined) this.astray++;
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
    if (!isWrite) return;
    const place = this.rehearsal.waits.canonical(address);
    (this.handlers.length > 0 ? this.writtenByHandlers : this.written).add(place);
    if (this.handlers.length > 0 || isOnStack(address, start.stackPointer)) return;
    if (this.stores.size < MAX_STORES && !this.cpu.isFirmware(this.core.cpu.pc)) this.stores.add(place);
  }

  private inLoop(pc: number): void {
    const { core, openFork } = this;
    if (openFork && pc !== openFork.branch.delaySlot) {
      openFork.went(pc);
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
    if (!this.code.has(pc)) {
      this.admitsInterrupts ||= !this.rehearsal.waits.interrupts(core).blockedBy;
    }
    if (this.options.isAroundWait) this.followCalls(pc);
    if (this.code.add(pc).size > MAX_INSTRUCTIONS) this.finish();
    if (this.isDone) return;

    const { flow } = this.start;
    const effects = this.effectsAt(pc);
    const { branch } = effects;
    if (effects.isOpaque) return this.inKernel(flow, pc);
    const fork = branch && (this.openFork = cached(this.forks, pc, () => new Fork(pc, branch, effects)));
    fork?.see(flow.first, this.calls.length > 0);
    this.follow(flow, flow.first, fork?.effects ?? effects);
    if (flow.isFull && this.interrupts === 0) this.finish();
  }

  private followCalls(pc: number): void {
    const returnAddress = this.core.cpu.get(this.cpu.returnAddress);
    if (pc === this.calls.at(-1)) this.calls.pop();
    else if (isCall(this.lastPc, pc, returnAddress)) this.calls.push((returnAddress & ~1) >>> 0);
    this.lastPc = pc;
  }

  /** A poll of an event is a load of its state. Nothing is known of any other call. */
  private inKernel(flow: Flow, pc: number): void {
    const { core } = this;
    const { firstArgument, returnAddress, firstResult } = this.cpu;
    const call = `${pc} ${core.cpu.get(returnAddress)} ${core.cpu.get(firstArgument)}`;
    const event = this.isOpaque ? undefined : (this.events.get(call) ?? core.underWay().event);
    if (!event) return void (this.isOpaque = true);
    const address = this.rehearsal.waits.canonical(event.address);
    if (!this.events.has(call)) this.events.set(call, { ...event, address });
    this.eventCalls.add(pc);
    flow.execute(flow.first, { reads: [], writes: [], steers: [firstArgument, returnAddress], moves: [firstResult] });
    flow.access(address, 32, false);
    if (event.returnsTo !== undefined) this.eventSources |= flow.first.registers[firstResult];
  }

  private endTurn(start: Start): void {
    const { turns = Infinity, mustRepeat } = this.options;
    const isLast = ++this.turns >= turns || this.core.frame - start.frame >= FRAMES;
    const isChecked = mustRepeat && (isLast || this.astraySince !== undefined || (this.turns & (this.turns - 1)) === 0);
    if (isChecked && !this.repeats(start)) {
      this.astraySince ??= this.instructions;
      return this.mayComeBack(start, this.instructions - this.astraySince) ? undefined : this.finish();
    }
    this.astraySince = undefined;
    if (isLast) this.finish(this.describe(start));
  }

  private mayComeBack({ flow, frame }: Start, instructions: number): boolean {
    if (this.isOpaque) return false;
    if (this.options.isAroundWait) return true;
    const isAlone = this.core.frame - frame < FRAMES + 1 && !flow.readsHardware(this.choices(flow));
    return this.options.mayCycle === true && isAlone && instructions < LONGEST_CYCLE;
  }

  private repeats({ flow }: Start): boolean {
    return !this.isOpaque && flow.repeats(this.choices(flow));
  }

  private choices(flow: Flow): Sources {
    let choices = flow.first.choices | this.eventSources;
    for (const fork of this.forks.values())
      choices |= this.options.isAroundWait ? this.besidesWait(fork, flow) : fork.sources;
    return choices;
  }

  /** What a choice comes from, unless it is part of a wait that ends in each turn. */
  private besidesWait(fork: Fork, flow: Flow): Sources {
    const { sources, absolute } = fork;
    const isCounted = ({ address }: Location): boolean => this.writtenByHandlers.has(address);
    // A timer is read until it gives the same twice.
    if (fork.isUnusedRetry && this.code.has(fork.otherWay ?? NaN) && flow.isOnlyHardware(sources)) return 0n;
    if (fork.wentBothWays(this.turns) && flow.locations(sources, false).some(isCounted)) return 0n;
    const compared = flow.locations(sources & ~absolute, false);
    return fork.isInCallee && compared.length > 0 && compared.every(isCounted) ? absolute : sources;
  }

  private describe(start: Start): Loop {
    const { code, cpu, eventCalls } = this;
    const { flow } = start;
    const firmware = [...code].filter((pc) => cpu.isFirmware(pc));
    const isInFirmware = firmware.length === code.size;
    const forks = [...this.forks.values()];
    const events = [...this.events.values()];
    const oneWay = forks.filter(({ pc, ways }) => ways.size === 1 && (isInFirmware || !cpu.isFirmware(pc)));
    const waysOut = oneWay.filter(({ otherWay }) => !code.has(otherWay ?? NaN));
    const returns = events.flatMap(({ returnsTo }) =>
      returnsTo === undefined || code.has(returnsTo) ? [] : returnsTo,
    );
    const exits = [...waysOut.map(({ otherWay }) => otherWay), ...returns];
    const blocking = returns.length > 0 ? this.eventSources : 0n;
    // A library's wait has options and time-outs of its own, which are not what the program waits for.
    const own = waysOut.filter(({ isInCallee }) => !(this.options.isAroundWait && isInCallee));
    const awaited = flow.withTheirSources(own.reduce((all, { sources }) => all | sources, blocking));
    const variables = flow.locations(awaited, false);
    const awaitedEvents = events.filter((event) => variables.some(({ address }) => address === event.address));
    const mayWait = (pc: number): boolean => awaitedEvents.length === 0 || !eventCalls.has(pc);
    const handlers = flow.withTheirSources(this.handlersChoices);
    return {
      stack: this.rehearsal.backtrace(),
      stackPointer: start.stackPointer,
      code,
      exits: exits.filter((exit) => exit !== undefined),
      registers: flow.locations(awaited, true),
      variables,
      events: awaitedEvents,
      repeats: this.repeats(start) && !exits.includes(undefined),
      isCycle: this.astray > 0 && !this.options.isAroundWait && firmware.length === 0,
      isPaced: forks.some(({ ways }) => ways.size > 1) || (!isInFirmware && firmware.some(mayWait)),
      isInFirmware: isInFirmware && awaitedEvents.length === 0,
      stores: this.stores,
      written: this.written,
      interrupts: this.interrupts,
      admitsInterrupts: this.admitsInterrupts || this.interrupts !== 0,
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
