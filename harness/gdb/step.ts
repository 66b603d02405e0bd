import type { Core, Observer } from '../../cores/core';
import type { Target } from '../consoles/gdb-target';

/** How far past a call or an interrupted instruction the program goes on. */
const RETURN_DISTANCE = 8;

/** One instruction. An interrupt or a BIOS call counts as part of it, or GDB would lose its place in the source. */
export class Step implements Observer {
  isDone = false;
  private readonly startCycle: number;
  private readonly startedInBios: boolean;
  private leftAt: number | undefined;

  constructor(
    private readonly core: Core,
    private readonly target: Target,
  ) {
    this.startCycle = core.cycles;
    this.startedInBios = core.cpu.callerRegisters() !== undefined;
  }

  instruction(pc: number): void {
    const { core, target } = this;
    if (core.cycles === this.startCycle || target.isDelaySlot(core, pc)) return;
    const caller = this.startedInBios ? undefined : core.cpu.callerRegisters();
    if (caller) this.leftAt ??= caller[target.pcRegister];
    else if (this.leftAt === undefined || (pc - this.leftAt) >>> 0 <= RETURN_DISTANCE) {
      this.isDone = true;
      core.stop();
    }
  }
}
