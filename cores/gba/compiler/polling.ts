import { ArmBit, ArmOp } from '../../arm7/decode';
import { Reg } from '../../arm7/psr';
import type { Step } from './step';

const FLAGS_SHIFT = 16;

/**
 * Whether a block is a loop whose every turn does the same for as long as its loads give the same: it stores nothing,
 * always takes as long, and uses nothing that an earlier turn left in a register or a flag.
 */
export function isPollingLoop(steps: readonly Step[]): boolean {
  const [first, last] = [steps[0], steps[steps.length - 1]];
  const back = last.outcomes.at(0);
  if (last.instruction.kind !== ArmOp.Branch || back?.place !== first.place || back.context !== first.context) {
    return false;
  }
  let inputs = 0;
  let outputs = 0;
  let ioReads = 0;
  for (const step of steps) {
    const { instruction } = step;
    const stores = instruction.count > 0 && !instruction.has(ArmBit.Load);
    if (stores || instruction.usesStatus || step.outcomes.length !== 1 || (step.skipped && step !== last)) return false;
    if (step.usesIo) ioReads++;
    const { flagsRead, flagsSet, flagsReplaced } = instruction;
    inputs |= (instruction.reads | ((flagsRead | (flagsSet & ~flagsReplaced)) << FLAGS_SHIFT)) & ~outputs;
    outputs |= instruction.writes | (flagsSet << FLAGS_SHIFT);
  }
  return ioReads <= 1 && (inputs & outputs & ~(1 << Reg.Pc)) === 0;
}
