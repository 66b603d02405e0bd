import type { R3000 } from '../r3000/r3000';
import type { Scheduler } from '../scheduler';
import { notState } from '../state';
import { CALL_VECTORS, type CallVectors, isCallVector } from './call-vectors';

/** No instruction can be here. */
export const NOWHERE = 1;
const FILTER_SIZE = 0x4000;
const slotOf = (address: number): number => (address >> 2) & (FILTER_SIZE - 1);

const enum Mark {
  Breakpoint = 1,
  Vector = 2,
}

/** What the interpreter asks of the machine. */
export interface Watcher {
  /** Whether someone has asked the machine to stop. */
  readonly stopAsked: boolean;
  readonly vectors: CallVectors;
  breakpoint(pc: number): void;
}

/** Steps the CPU, and tells of each instruction that someone waits for. */
export class Interpreter {
  /** The instruction that a stop came before, which is not announced again. */
  announced = NOWHERE;
  private readonly breakpoints = notState(new Set<number>());
  /** The marks that an address may have. */
  private readonly filter = notState(new Uint8Array(FILTER_SIZE));

  constructor(
    private readonly cpu: R3000,
    private readonly scheduler: Scheduler,
    private readonly watcher: Watcher,
  ) {}

  setBreakpoints(addresses: readonly number[]): void {
    for (const address of this.breakpoints) this.filter[slotOf(address)] = 0;
    this.breakpoints.clear();
    for (const address of addresses) {
      this.breakpoints.add(address | 0);
      this.filter[slotOf(address)] = Mark.Breakpoint;
    }
    for (const address of CALL_VECTORS) this.filter[slotOf(address)] |= Mark.Vector;
  }

  /** Whether anyone is told of the instruction there. */
  isAnnounced(address: number): boolean {
    return this.filter[slotOf(address)] !== 0 && (isCallVector(address) || this.isBreakpoint(address));
  }

  private isBreakpoint(address: number): boolean {
    return (this.filter[slotOf(address)] & Mark.Breakpoint) !== 0 && Boolean(this.isListed(address));
  }

  /** Spends the budget. */
  run(): void {
    if (this.cpu.isObserved) while (this.scheduler.budget > 0) this.stepAnnounced();
    else while (this.scheduler.budget > 0) this.finishRun();
  }

  /** Goes on to the end of a run of instructions (true) or of the budget, which must not be spent yet. */
  finishRun(): boolean {
    const { cpu, scheduler, filter } = this;
    do {
      if (filter[slotOf(cpu.pc)] === 0 ? cpu.step() : this.stepAnnounced()) return true;
    } while (scheduler.budget > 0);
    return false;
  }

  /** The instruction after a stop, whether or not anyone still waits for it. */
  resume(): void {
    if (this.announced !== NOWHERE) this.stepAnnounced();
  }

  private isListed(address: number): boolean {
    'use javascript';
    return this.breakpoints.has(address);
  }

  private stepAnnounced(): boolean {
    const { cpu, watcher } = this;
    const { pc } = cpu;
    if (this.announced !== pc) {
      if (isCallVector(pc)) watcher.vectors.reached(pc);
      if (this.isBreakpoint(pc)) watcher.breakpoint(pc >>> 0);
      if (cpu.pc === pc && cpu.isObserved) cpu.observeInstruction(pc);
      if (watcher.stopAsked || cpu.pc !== pc) {
        this.announced = cpu.pc === pc ? pc : NOWHERE;
        return false;
      }
    }
    this.announced = NOWHERE;
    return cpu.step();
  }
}
