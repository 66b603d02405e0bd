import type { Core } from '../../cores/core';
import { architectureOf } from '../consoles/cpu';

export interface InterruptListener {
  entered(): void;
  returned(): void;
}

/** A handler that switches threads never returns as far as we can see, so the depth needs a bound. */
const MAX_DEPTH = 4;

/** Tells from a stream of instructions where interrupts begin and end. */
export class InterruptFollower {
  private readonly open: ((pc: number) => boolean)[] = [];
  private readonly architecture;

  constructor(
    private readonly core: Core,
    private readonly listener: InterruptListener,
  ) {
    this.architecture = architectureOf(core);
  }

  /** Before each instruction. */
  see(pc: number): void {
    const { open } = this;
    const hasReturned = this.architecture.interruptAt(this.core.cpu, pc);
    if (hasReturned) {
      if (open.length === MAX_DEPTH) while (open.length > 0) this.leave();
      open.push(hasReturned);
      this.listener.entered();
    } else if (open.length > 0) {
      // When one interrupt follows another with no instruction between them, both end at once.
      for (let depth = 0; depth < open.length; depth++) if (open[depth](pc)) while (open.length > depth) this.leave();
    }
  }

  private leave(): void {
    this.open.pop();
    this.listener.returned();
  }
}
