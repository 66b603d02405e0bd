/** Decides, instruction by instruction, what a block is made of and how long each way through it takes. */
import { Flag, Instruction } from '../../arm7/compiler/instruction';
import { extraCycles, MAX_ROUNDS } from '../../arm7/compiler/multiply';
import { displacement } from '../../arm7/compiler/transfer';
import { ArmBit, ArmOp, decodeThumb, ThumbOp } from '../../arm7/decode';
import { alignsPc, expandThumb, pcOffset } from '../../arm7/expand';
import { Condition, Reg } from '../../arm7/psr';
import { NOT_MEMORY } from '../bus/address-space';
import { type Memory, Region } from '../bus/memory';
import { fetchAt, type Forecast, sizeAt } from './contexts';
import { type Profile, regionBit } from './profile';
import { type Outcome, Step } from './step';
import { inBios, IO_WINDOW, isReadOnly, offsetIn, regionOf, type Window, type Windows } from './windows';

/** Far enough into any window for a block transfer not to meet an edge. */
const TYPICAL_INDEX = 0x100;

export class Planner {
  /** The lowest address that the stack may use, or 0. */
  stackLimit = 0;
  /** What the instructions so far have left in each register, where that is always the same. */
  private readonly known: (number | undefined)[] = new Array(Reg.Pc + 1).fill(undefined);
  private carryIsFinished = false;

  constructor(
    private readonly memory: Memory,
    private readonly windows: Windows,
    private readonly profile: Profile,
  ) {}

  beginBlock(): void {
    this.known.fill(undefined);
    this.carryIsFinished = false;
  }

  /** The block's next instruction, which lies at `source` in the arena; undefined if it is for the interpreter. */
  plan(forecast: Forecast, place: number, context: number, source: number): Step | undefined {
    const instruction = this.decode(place, source);
    if (!instruction?.isPlain) return undefined;
    const step = new Step(instruction, place, context);
    this.known[Reg.Pc] = instruction.pc;
    if (this.stackLimit !== 0) {
      const drop = instruction.stackDrop;
      if (drop === undefined) return undefined;
      step.stackDrop = drop;
    }
    if (instruction.condition !== Condition.Always) step.skipped = this.outcome(step, begin(step, forecast));
    this.addOutcomes(step, forecast);
    if (step.outcomes.length === 0 && !step.skipped) return undefined;

    if (place & 1 && decodeThumb(this.memory.halfwords[source >> 1]) === ThumbOp.LinkHigh)
      step.constant = instruction.pc;
    this.track(step);
    return step;
  }

  private decode(place: number, source: number): Instruction | undefined {
    if (!(place & 1)) return new Instruction(this.memory.words[source >> 2], (place + 8) | 0);
    const opcode = this.memory.halfwords[source >> 1];
    const op = decodeThumb(opcode);
    const base = op === ThumbOp.LinkLow ? this.known[Reg.Lr] : fetchAt(place);
    if (base === undefined) return undefined;
    return new Instruction(expandThumb(opcode), (base + pcOffset(opcode)) & (alignsPc(op) ? ~3 : ~1));
  }

  private addOutcomes(step: Step, forecast: Forecast): void {
    const { instruction, outcomes } = step;
    switch (instruction.kind) {
      case ArmOp.SingleTransfer:
      case ArmOp.HalfwordTransfer:
      case ArmOp.BlockTransfer:
        return this.addTransfers(step, forecast);
      case ArmOp.Multiply:
      case ArmOp.MultiplyLong:
        for (let rounds = 1; rounds <= MAX_ROUNDS; rounds++) {
          outcomes.push(this.outcome(step, begin(step, forecast).idle(rounds + extraCycles(instruction))));
        }
        return;
      case ArmOp.Branch:
        return this.addJump(step, forecast, (instruction.pc + ((instruction.opcode << 8) >> 6)) | (step.place & 1));
      case ArmOp.Bx: {
        const target = this.known[instruction.rm];
        if (target !== undefined) return this.addJump(step, forecast, target & 1 ? target : target & ~3);
        outcomes.push(this.outcome(step, begin(step, forecast)));
        return;
      }
      case ArmOp.AluShiftByRegister:
        outcomes.push(this.outcome(step, begin(step, forecast).idle(1)));
        return;
      default:
        outcomes.push(this.outcome(step, begin(step, forecast)));
    }
  }

  private addJump(step: Step, forecast: Forecast, target: number): void {
    step.target = target;
    if (!this.windows.forCode(target & ~1, 2 * sizeAt(target)) || inBios(target) !== inBios(step.place)) return;
    step.outcomes.push(this.outcome(step, begin(step, forecast).jump(target), target));
  }

  private addTransfers(step: Step, forecast: Forecast): void {
    const { instruction } = step;
    const { unit, count } = instruction;
    const address = this.fixedAddress(instruction);
    // What follows a change of the interrupt mask is not in the profile, and mostly uses the stack.
    const seen = this.profile.regions(step.place & ~1) || regionBit(Region.Iwram);
    for (const window of inBios(step.place) ? this.windows.allInBios : this.windows.all) {
      const offset =
        address === undefined || address & (unit - 1) ? NOT_MEMORY : offsetIn(window, address, unit * count);
      const goesThere = address === undefined ? seen & regionBit(regionOf(window)) : offset !== NOT_MEMORY;
      if (!goesThere || !allows(window, instruction)) continue;
      begin(step, forecast).transfer(
        address ?? window.start + TYPICAL_INDEX,
        unit,
        count,
        instruction.has(ArmBit.Load),
      );
      step.outcomes.push(this.outcome(step, forecast));
      step.windows.push(window);
      if (address === undefined || window === IO_WINDOW) continue;
      step.fixedOffset = offset;
      const isLiteral = instruction.kind === ArmOp.SingleTransfer && unit === 4 && !instruction.writesBack;
      if (isLiteral && isReadOnly(window)) step.constant = this.memory.words[offset >> 2];
    }
  }

  private fixedAddress(instruction: Instruction): number | undefined {
    const base = this.known[instruction.rn];
    const offset = displacement(instruction);
    return base === undefined || offset === undefined ? undefined : (base + offset) | 0;
  }

  private outcome(step: Step, forecast: Forecast, place = (step.place + sizeAt(step.place)) | 0): Outcome {
    const outcome = { cycles: forecast.cycles, place, context: forecast.context(place) };
    const other = step.skipped ?? step.outcomes.at(0) ?? outcome;
    if (step.instruction.jumps || other.context !== outcome.context) step.rejoins = false;
    step.least = other === outcome ? outcome.cycles : Math.min(step.least, outcome.cycles);
    step.most = Math.max(step.most, outcome.cycles);
    return outcome;
  }

  private track(step: Step): void {
    const { instruction } = step;
    const { known } = this;
    for (let register = 0; register < Reg.Pc; register++) {
      if (instruction.writes & (1 << register)) known[register] = undefined;
    }
    if (!step.skipped && step.constant !== undefined) known[instruction.rd] = step.constant;

    step.checksCarry = (instruction.flagsRead & Flag.C) !== 0 && !this.carryIsFinished;
    if (instruction.kind === ArmOp.Multiply && instruction.flagsSet & Flag.C) this.carryIsFinished = false;
    else if (step.checksCarry || instruction.flagsReplaced & Flag.C) this.carryIsFinished = true;
  }
}

function allows(window: Window, instruction: Instruction): boolean {
  const { unit, count, kind, jumps } = instruction;
  if (window === IO_WINDOW) return kind !== ArmOp.BlockTransfer && !jumps;
  return (instruction.has(ArmBit.Load) || window.minStore <= unit) && window.size >= unit * count;
}

const begin = ({ place, context }: Step, forecast: Forecast): Forecast => forecast.start(place, context).fetch(place);
