import { type Core, type Observer, type Picture, Stop } from '../../cores/core';
import type { StackFrame } from '../base/records';
import { WAITS } from '../consoles/all-waits';
import type { Waits } from '../consoles/waits';
import type { Program } from '../session/program';
import { backtrace } from '../symbols/unwind/backtrace';
import type { TraceBuffer } from '../trace/buffer';

/** A program's future, run on its own core and then undone. Nothing that happens in it is reported. */
export class Rehearsal {
  readonly core: Core;
  readonly waits: Waits;
  /** Whether it has come to one of `mocked`. The real function runs, so what follows may not be the future. */
  metMock = false;
  private mocked: readonly number[] = [];
  private onBreakpoint: ((pc: number) => void) | undefined;

  private constructor(readonly program: Program) {
    this.core = program.core;
    this.waits = WAITS[this.core.spec.name];
  }

  /** From the state that the core holds now, also within another rehearsal. */
  static of<T>(program: Program, body: (rehearsal: Rehearsal) => T, trace?: TraceBuffer): T {
    const rehearsal = new Rehearsal(program);
    const { core } = program;
    const breakpoint = (pc: number): void => {
      rehearsal.metMock ||= rehearsal.mocked.includes(pc);
      if (pc === core.cpu.callReturnAddress) core.stop();
      else rehearsal.onBreakpoint?.(pc);
    };
    return program.rehearse({ trace, breakpoint }, () => {
      core.drawing = core.mixing = false;
      core.batchesWrites = true;
      return body(rehearsal);
    });
  }

  /** Each button alone, and then all of them. */
  get presses(): number[] {
    const masks = Object.values(this.core.spec.buttons).map((bit) => 1 << bit);
    return [...masks, masks.reduce((all, mask) => all | mask)];
  }

  /** On every pad. */
  hold(pressed: number): void {
    for (let pad = 0; pad < this.core.spec.padCount; pad++) this.core.setButtons(pad, pressed);
  }

  /** False if the core was stopped first. */
  run(frames: number): boolean {
    for (let left = frames; left > 0; left--) if (this.core.run(Infinity) !== Stop.Frame) return false;
    return true;
  }

  observe(frames: number, observer: Observer): void {
    this.core.observer = observer;
    this.run(frames);
    this.core.observer = undefined;
  }

  lookOutFor(mocked: readonly number[]): void {
    this.mocked = mocked;
    this.program.useBreakpoints(mocked);
  }

  /** Stops the core at any of `addresses`, if `isMeant` holds there. */
  stopAt(addresses: readonly number[], isMeant: () => boolean): void {
    this.program.useBreakpoints([...this.mocked, ...addresses]);
    this.onBreakpoint = (pc) => addresses.includes(pc) && isMeant() && this.core.stop();
  }

  /** Runs a frame, and gives it. */
  picture(): Picture {
    const { core } = this;
    core.drawing = true;
    this.run(1);
    core.drawing = false;
    return core.screen();
  }

  backtrace(): StackFrame[] {
    return backtrace(this.core, this.program.symbols);
  }
}
