import type { CpuCode } from '../../arm7/compiler/cpu-code';
import { ArmBit, ArmOp } from '../../arm7/decode';
import { Reg } from '../../arm7/psr';
import type { Emitter } from '../../compiler/emitter';
import { Op } from '../../compiler/wasm/code';
import { HookCall } from '../../probes/emit';
import { Hook, type Hooks } from '../../probes/hooks';
import type { PointerWriter } from '../../sanitizer/pointer-writer';
import { type Contexts, sizeAt } from './contexts';
import { Service } from './services';
import type { Step } from './step';

const endOf = ({ place }: Step): number => (place & ~1) + sizeAt(place);

/** Writes a block's calls of the probes, if it is to have them. A jump is timed before it refills the pipeline. */
export class ProbeWriter {
  constructor(
    private readonly code: Emitter,
    private readonly cpu: CpuCode,
    private readonly hooks: Hooks,
    private readonly pointers: PointerWriter,
    private readonly contexts: Contexts,
  ) {}

  /** To a place that is known. */
  jump(step: Step): void {
    if (!this.hooks.has(Hook.Jumps)) return;
    this.pushJump(step);
    this.call(HookCall.Jump);
  }

  /** After `jump`: the block is skipped as many times as the local `turns` says. */
  spin(step: Step, turns: number, period: number): void {
    if (!this.hooks.has(Hook.Jumps)) return;
    this.pushJump(step).get(turns).const(period);
    this.call(HookCall.Spin);
  }

  /** To the place in the local `target`, `cycles` into the block. */
  jumpComputed(step: Step, target: number, cycles: number): void {
    const { code } = this;
    if (!this.hooks.has(Hook.Jumps)) return;
    code.const(endOf(step)).get(target).with(Op.And, ~1);
    code.budget().with(Op.Sub, cycles);
    this.call(HookCall.Jump);
  }

  /** As `Arm7.moveStack`, before the step. */
  lowerStack({ instruction, stackDrop }: Step): void {
    const isTransfer = instruction.kind === ArmOp.BlockTransfer;
    if (!this.hooks.has(Hook.Stack) || (!isTransfer && instruction.has(ArmBit.SetFlags))) return;
    this.cpu.get(instruction, Reg.Sp).with(Op.Sub, stackDrop);
    this.code.const(isTransfer ? 0 : stackDrop);
    this.call(HookCall.LowerStack);
  }

  /** Whether it has pushed a condition for a guard. Any other guard that is likely to fail must come before. */
  follow({ instruction, place }: Step): boolean {
    const isPlainBranch = instruction.kind === ArmOp.Branch && !instruction.has(ArmBit.Link);
    if (!this.hooks.has(Hook.Pointers) || isPlainBranch || (instruction.writes === 0 && instruction.count === 0))
      return false;
    this.pointers.write(this.code, instruction.opcode, place, Service.Hooks + HookCall.Follow);
    return true;
  }

  private pushJump(step: Step): Emitter {
    const { place, context } = step;
    const { cycles } = this.contexts.forecast(context).start(place, context).fetch(place);
    this.code.const(endOf(step)).const(step.places[0] & ~1);
    return this.code.budget().with(Op.Sub, step.start + cycles);
  }

  private call(hook: HookCall): void {
    this.code.call(Service.Hooks + hook).op(Op.Drop);
  }
}
