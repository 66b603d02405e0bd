import { ArmBit, ArmOp } from '../../arm7/decode';
import { Reg } from '../../arm7/psr';
import type { Step } from './step';

const FLAGS_SHIFT = 16;

export const enum Polling {
  None,
  Memory,
  Io,
}

/**
 * Finds whether a block is a loop whose every turn does the same for as long as its loads give the same: it stores
 * nothing, always takes as long, and uses nothing that an earlier turn left in a register or a flag.
 */
export class PollingTest {
  private isPure = true;
  private inputs = 0;
  private outputs = 0;
  private ioReads = 0;

  begin(): void {
    this.isPure = true;
    this.inputs = this.outputs = this.ioReads = 0;
  }

  add(step: Step): void {
    const { instruction } = step;
    const { flagsRead, flagsSet, flagsReplaced } = instruction;
    const stores = (instruction.count > 0 && !instruction.has(ArmBit.Load)) || instruction.kind === ArmOp.Swap;
    const varies = step.outcomes !== 1 || step.usesVideo || (step.canSkip && instruction.kind !== ArmOp.Branch);
    if (stores || varies || instruction.usesStatus) this.isPure = false;
    if (step.usesIo) this.ioReads++;
    this.inputs |= (instruction.reads | ((flagsRead | (flagsSet & ~flagsReplaced)) << FLAGS_SHIFT)) & ~this.outputs;
    this.outputs |= instruction.writes | (flagsSet << FLAGS_SHIFT);
  }

  /** For a block that began at `place` in `context`, once its `last` step has been added. */
  result(last: Step, place: number, context: number): Polling {
    const loops = last.instruction.kind === ArmOp.Branch && last.places[0] === place && last.contexts[0] === context;
    const isSteady = this.isPure && this.ioReads <= 1 && (this.inputs & this.outputs & ~(1 << Reg.Pc)) === 0;
    return !loops || !isSteady ? Polling.None : this.ioReads > 0 ? Polling.Io : Polling.Memory;
  }
}
