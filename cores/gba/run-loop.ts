import type { Arm7 } from '../arm7/cpu';
import { type Host, Stop } from '../core';
import type { Probes } from '../probes/probes';
import type { EventId, Scheduler } from '../scheduler';
import type { Breakpoints } from './breakpoints';
import type { Bus } from './bus/bus';
import type { Callers } from './callers';
import type { Crashes } from './crashes';
import type { Dma } from './dma/dma';
import { type Interrupts, Power } from './interrupts';

/** No instruction's address. */
export const NOWHERE = 1;

export interface LoopBoard {
  readonly host: Host;
  readonly scheduler: Scheduler;
  readonly arm7: Arm7;
  readonly bus: Bus;
  readonly dma: Dma;
  readonly interrupts: Interrupts;
  readonly callers: Callers;
  readonly crashes: Crashes;
  readonly breakpoints: Breakpoints;
  readonly probes: Probes;
  readonly isObserved: boolean;
  /** Undefined if only the interpreter is to run. */
  readonly engine: { run(): void } | undefined;
  readonly framesOwed: number;
  /** The bits of IF that may yet be set if the CPU does nothing. */
  readonly comingInterrupts: number;
  observeInstruction(address: number): void;
}

/** Decides, between instructions, who has the machine next: DMA, nobody, an interrupt or the program. */
export class RunLoop {
  /** Whether an instruction is under way. */
  executing = false;
  haltedCycles = 0;
  /** The next instruction, if the host has heard of it already; otherwise `NOWHERE`. */
  announced = NOWHERE;
  private exited = false;
  private stopAsked = false;
  private readonly limitEvent: EventId;

  constructor(private readonly board: LoopBoard) {
    this.limitEvent = board.scheduler.define(() => undefined);
  }

  run(cycleLimit: number): Stop {
    const { board } = this;
    const { scheduler, interrupts, dma, arm7, bus } = board;
    scheduler.at(this.limitEvent, cycleLimit);
    for (;;) {
      scheduler.runDue();
      if (this.stopAsked) {
        this.stopAsked = false;
        return Stop.Asked;
      }
      if (board.framesOwed > 0) return this.endFrame();
      if (scheduler.now >= cycleLimit) return Stop.Limit;

      if (dma.busy) bus.runDma(0, scheduler.now);
      else if (interrupts.power !== Power.Running || this.exited) this.rest();
      else if (arm7.acceptsInterrupt && interrupts.isRequested(bus.lastCycle)) this.takeInterrupt();
      else this.execute();
    }
  }

  stop(): void {
    this.stopAsked = true;
    this.board.scheduler.interrupt();
  }

  /** The CPU executes nothing after this instruction. */
  exit(): void {
    this.exited = true;
    this.board.scheduler.interrupt();
  }

  private endFrame(): Stop {
    const { board } = this;
    const { interrupts, crashes } = board;
    if (this.exited) return Stop.Frame;
    if (interrupts.power === Power.Running) crashes.checkForEmptyRam();
    else if (!(interrupts.enabled & board.comingInterrupts)) crashes.deadlock(interrupts.enabled);
    return Stop.Frame;
  }

  /** Passes the time to the next event. */
  private rest(): void {
    const { scheduler, bus, probes } = this.board;
    if (probes.flow.isOn) probes.flow.rest(scheduler.budget);
    this.haltedCycles += scheduler.budget;
    bus.idle(scheduler.budget);
  }

  private takeInterrupt(): void {
    'use inline';
    this.board.callers.noteInterrupt();
    this.executing = true;
    this.board.arm7.interrupt();
    this.executing = false;
  }

  private execute(): void {
    'use inline';
    const { arm7, isObserved, breakpoints, engine } = this.board;
    const careful = isObserved || arm7.needsCare || this.announced !== NOWHERE || breakpoints.has(arm7.next);
    if (careful && !this.announce()) return;
    this.announced = NOWHERE;
    this.executing = true;
    if (careful) arm7.stepCarefully();
    else if (engine) engine.run();
    else this.interpret();
    this.executing = false;
  }

  /** Runs at least one instruction, and goes on to the next event or breakpoint. */
  private interpret(): void {
    const { arm7, scheduler, breakpoints } = this.board;
    do arm7.step();
    while (scheduler.budget > 0 && !breakpoints.has(arm7.next));
  }

  /** Tells the host of the next instruction, if it is to hear of it. False if it must not run now. */
  private announce(): boolean {
    const { board } = this;
    const { arm7, breakpoints, host } = board;
    const { next } = arm7;
    if (this.announced === next) return true;
    this.announced = next;
    if (breakpoints.has(next)) host.breakpoint(next >>> 0);
    if (arm7.next === next && board.isObserved) board.observeInstruction(next);
    return !this.stopAsked && arm7.next === next;
  }
}
