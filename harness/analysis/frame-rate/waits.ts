import type { Core, Observer, Width } from '../../../cores/core';
import { architectureOf, codeReader } from '../../consoles/cpu';
import type { Span } from '../../symbols/spans';
import { InterruptFollower } from '../interrupts';
import { type Clock, clockOf, type Clocks } from '../../consoles/clocks';
import { CLOCKS } from '../../consoles/inspection';
import { extend, gaps, union } from './intervals';
import { type Poll, Polls } from './polls';

/** The main code, or one depth of interrupt handlers. */
interface Level {
  readonly polls: Polls;
  /** When it was interrupted. */
  readonly interruptions: Span[];
  interruptedAt: number;
}

/** An interrupt within this share of a second after vertical blank starts is taken to be the blank's own. */
const VBLANK_LATENCY = 1 / 2000;

/**
 * Finds the time in which a program only waits for time to pass: halted, in an endless loop, or in a loop that
 * touches nothing new and ends when a clock moves. Handlers that run meanwhile are not waiting.
 */
export class WaitFinder implements Observer {
  /** When the last vertical blank began. */
  vblank: number;

  private readonly waits: Record<Clock, Span[]> = { display: [], timer: [] };
  private readonly rests: Span[] = [];
  private readonly levels: Level[] = [];
  private level: Level;
  private depth = 0;
  private readonly clocks: Clocks;
  private readonly interrupts: InterruptFollower;
  private readonly isEndlessLoop: (pc: number) => boolean;
  private pc = 0;
  private earlierPc = 0;
  private time: number;
  private halted: number;

  constructor(private readonly core: Core) {
    this.clocks = CLOCKS[core.spec.name]();
    this.interrupts = new InterruptFollower(core, this);
    this.level = this.levelAt(0);
    this.time = this.vblank = core.cycles;
    this.halted = core.haltedCycles;
    const [architecture, read] = [architectureOf(core), codeReader(core)];
    this.isEndlessLoop = (pc) => architecture.isEndlessLoop(read, pc);
  }

  instruction(pc: number): void {
    this.catchUp((pc === this.pc || pc === this.earlierPc) && this.isEndlessLoop(pc));
    this.interrupts.see(pc);
    this.level.polls.instructions++;
    this.earlierPc = this.pc;
    this.pc = pc;
  }

  access(address: number, width: Width, isWrite: boolean): void {
    const { polls } = this.level;
    const register = this.clocks.register(address);
    polls.touch(address);
    if (isWrite) return register === undefined ? undefined : polls.progress();
    const bits = register === undefined ? undefined : this.clocks.bits.get(register);
    if (register !== undefined && !bits) return;
    const poll = polls.load(this.pc, address, width, this.time);
    if (!bits) return;
    const value = this.peek(poll);
    if (poll.start !== this.time && value !== poll.value) this.changed(poll, clockOf(bits, value ^ poll.value));
    poll.value = value;
  }

  entered(): void {
    this.level.interruptedAt = this.time;
    for (const poll of this.variables()) poll.value = this.peek(poll);
    this.level = this.levelAt(++this.depth);
  }

  returned(): void {
    this.level.polls.progress();
    const { interruptions, interruptedAt } = (this.level = this.levelAt(--this.depth));
    extend(interruptions, interruptedAt, this.time);
    const wasVblank = interruptedAt - this.vblank < VBLANK_LATENCY * this.core.spec.cyclesPerSecond;
    const clock = wasVblank || this.clocks.anyInterrupt ? 'display' : undefined;
    for (const poll of this.variables()) if (this.peek(poll) !== poll.value) this.changed(poll, clock);
  }

  /** All the waiting, in order. A timer counts only for a program that waits for nothing else: it may time a delay. */
  finish(): Span[] {
    this.catchUp(false);
    for (const { polls } of this.levels) polls.finish();
    const idle = [...this.rests, ...this.waits.display];
    return union(idle.length > 0 ? idle : this.waits.timer);
  }

  private catchUp(wasIdle: boolean): void {
    const { cycles, haltedCycles } = this.core;
    if (wasIdle || haltedCycles !== this.halted) {
      extend(this.rests, wasIdle ? this.time : cycles - (haltedCycles - this.halted), cycles);
    }
    this.time = cycles;
    this.halted = haltedCycles;
  }

  private changed(poll: Poll, clock: Clock | undefined): void {
    poll.clock = clock;
    poll.changedAt = this.time;
    poll.loadsSinceChange = 0;
  }

  /** The polls of memory, which only a handler can change behind the program's back. */
  private variables(): Poll[] {
    return this.level.polls.open.filter(({ address }) => this.clocks.register(address) === undefined);
  }

  private peek({ address, width }: Poll): number {
    return this.core.peek((address & -(width >> 3)) >>> 0, width);
  }

  private levelAt(depth: number): Level {
    if (depth < this.levels.length) return this.levels[depth];
    const interruptions: Span[] = [];
    const polls = new Polls(({ clock, start, changedAt }) => {
      if (clock) for (const span of gaps({ start, end: changedAt }, interruptions)) this.waits[clock].push(span);
    });
    return (this.levels[depth] = { polls, interruptions, interruptedAt: 0 });
  }
}
