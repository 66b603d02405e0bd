/** Decides, instruction by instruction, what a block is made of and how long each way through it takes. */
import { Flag, type Instruction, UNKNOWN_DROP } from '../../arm7/compiler/instruction';
import { extraCycles, MAX_ROUNDS } from '../../arm7/compiler/multiply';
import { displacement, hasDisplacement } from '../../arm7/compiler/transfer';
import { ArmBit, ArmOp, decodeThumb, ThumbOp } from '../../arm7/decode';
import { alignsPc, expandThumb, pcOffset } from '../../arm7/expand';
import { Condition, Reg } from '../../arm7/psr';
import { Hook, type Hooks } from '../../probes/hooks';
import { NOT_MEMORY } from '../bus/address-space';
import { Io } from '../bus/io-map';
import type { Memory } from '../bus/memory';
import { onGamePak } from '../bus/timing';
import { type Contexts, fetchAt, type Forecast, isMisaligned, sizeAt } from './contexts';
import type { Profile } from './profile';
import { type Outcome, SKIPPED, Step } from './step';
import { bitOf, inBios, isReadOnly, isVideo, startOf, takesStore, Window, type Windows } from './windows';

/** Far enough into any window for a block transfer not to meet an edge. */
const TYPICAL_INDEX = 0x100;

/** The instruction itself, and the two that the pipeline holds once it is done. */
export const PIPELINE = 3;

/** It gives the same steps each time that it goes through a block, as long as the program does not run meanwhile. */
export class Planner {
  /** The last that was planned. */
  readonly step = new Step();
  /** Where the next step is, and the least cycles from the top of the block to there. */
  place = 0;
  context = 0;
  cycles = 0;
  /** Where the block's code lies. */
  window = Window.None;
  /** A bit for each register in which the instructions so far always leave the same; and those values. */
  private isKnown = 0;
  private readonly known = new Int32Array(Reg.Pc + 1);
  private carryIsFinished = false;

  constructor(
    private readonly memory: Memory,
    private readonly windows: Windows,
    private readonly profile: Profile,
    private readonly contexts: Contexts,
    private readonly hooks: Hooks,
  ) {}

  /** Where in the arena the next instruction lies, if the two that the pipeline holds after it follow it there. */
  get source(): number {
    const { place, window } = this;
    return window === Window.None ? NOT_MEMORY : this.windows.offsetIn(window, place & ~1, PIPELINE * sizeAt(place));
  }

  beginBlock(place: number, context: number): void {
    this.place = place;
    this.context = context;
    this.window = this.windows.forCode(place & ~1, PIPELINE * sizeAt(place));
    this.cycles = this.isKnown = 0;
    this.carryIsFinished = false;
  }

  /** Makes `step` the block's next instruction, which has a `source`. False if that is for the interpreter. */
  next(): boolean {
    const { step, place, source } = this;
    const { instruction } = step;
    if (!this.decode(instruction, place, source) || !instruction.isPlain) return false;
    step.begin(place, this.context, this.cycles);
    this.setKnown(Reg.Pc, instruction.pc);
    step.testsMarks = this.hooks.has(Hook.Marks);
    step.stackDrop = instruction.stackDrop;
    if (step.stackDrop === UNKNOWN_DROP) return false;
    if (instruction.condition !== Condition.Always) this.add(this.fetch(), SKIPPED);
    this.addOutcomes(step);
    if (step.outcomes === 0 && !step.canSkip) return false;

    if (place & 1 && decodeThumb(this.memory.halfwords[source >> 1]) === ThumbOp.LinkHigh)
      this.setConstant(instruction.pc);
    this.track(step);
    this.cycles += step.least;
    this.place = step.places[step.onward];
    this.context = step.contexts[step.onward];
    return true;
  }

  private decode(instruction: Instruction, place: number, source: number): boolean {
    if (!(place & 1)) {
      instruction.decode(this.memory.words[source >> 2], (place + 8) | 0);
      return true;
    }
    const opcode = this.memory.halfwords[source >> 1];
    const op = decodeThumb(opcode);
    if (op === ThumbOp.LinkLow && !this.knows(Reg.Lr)) return false;
    const base = op === ThumbOp.LinkLow ? this.known[Reg.Lr] : fetchAt(place);
    instruction.decode(expandThumb(opcode), (base + pcOffset(opcode)) & (alignsPc(op) ? ~3 : ~1));
    return true;
  }

  private addOutcomes(step: Step): void {
    const { instruction } = step;
    switch (instruction.kind) {
      case ArmOp.SingleTransfer:
      case ArmOp.HalfwordTransfer:
      case ArmOp.BlockTransfer:
        return this.addTransfers(step);
      case ArmOp.Swap:
        return this.addSwap(step);
      case ArmOp.Multiply:
      case ArmOp.MultiplyLong:
        for (let rounds = 1; rounds <= MAX_ROUNDS; rounds++)
          this.add(this.fetch().idle(rounds + extraCycles(instruction)));
        return;
      case ArmOp.Branch:
        return this.addJump(step, (instruction.pc + ((instruction.opcode << 8) >> 6)) | (step.place & 1));
      case ArmOp.Bx:
        return this.knows(instruction.rm) ? this.addJump(step, this.known[instruction.rm]) : this.add(this.fetch());
      case ArmOp.AluShiftByRegister:
        return this.add(this.fetch().idle(1));
      default:
        return this.add(this.fetch());
    }
  }

  private addJump(step: Step, target: number): void {
    // Outside the ROM, whether the prefetcher holds the target shows only when the code runs.
    if (onGamePak(target >>> 24) && !onGamePak(step.place >>> 24) && this.fetch().isPrefetching)
      return this.add(this.fetch());
    step.isComputedJump = false;
    const isCode = !isMisaligned(target) && this.windows.forCode(target & ~1, 2 * sizeAt(target)) !== Window.None;
    if (isCode && inBios(target) === inBios(step.place)) this.add(this.fetch().jump(target), 0, target);
  }

  private addTransfers(step: Step): void {
    const { windows } = this;
    const { instruction } = step;
    const { unit, count, rn } = instruction;
    const isFixed = this.knows(rn) && hasDisplacement(instruction);
    const address = (this.known[rn] + displacement(instruction)) | 0;
    if (isFixed && address & (unit - 1)) return;
    // What follows a change of the interrupt mask is not in the profile, and mostly uses the stack.
    const seen = this.profile.regions(step.place & ~1) || bitOf(Window.Iwram);
    const end = inBios(step.place) ? Window.Count : Window.Bios;
    for (let window = Window.Iwram; window < end; window++) {
      const offset = isFixed ? windows.offsetIn(window, address, unit * count) : NOT_MEMORY;
      const goesThere = isFixed ? offset !== NOT_MEMORY : (seen & bitOf(window)) !== 0;
      if (!goesThere || !this.allows(window, instruction)) continue;
      const typical = isFixed ? address : startOf(window) + TYPICAL_INDEX;
      step.windows[step.outcomes] = window;
      this.add(this.fetch().transfer(typical, unit, count, instruction.has(ArmBit.Load)));
      if (window === Window.Io) step.usesIo = true;
      if (isVideo(window)) step.usesVideo = true;
      if (!isFixed || window === Window.Io) continue;
      step.fixedOffset = offset;
      const isLiteral = instruction.kind === ArmOp.SingleTransfer && unit === 4 && !instruction.writesBack;
      if (isLiteral && isReadOnly(window)) this.setConstant(this.memory.words[offset >> 2]);
    }
  }

  /** Handlers swap IME. Any other use is rare. */
  private addSwap(step: Step): void {
    if (this.hooks.has(Hook.Pointers) || !(this.profile.regions(step.place) & bitOf(Window.Io))) return;
    step.usesIo = true;
    this.add(this.fetch().transfer(Io.Base, 4, 1, false).transfer(Io.Base, 4, 1, true));
  }

  private allows(window: Window, instruction: Instruction): boolean {
    const { unit, count, kind, jumps } = instruction;
    if (window === Window.Io) return kind !== ArmOp.BlockTransfer && !jumps;
    if (isVideo(window) && jumps) return false;
    return (instruction.has(ArmBit.Load) || takesStore(window, unit)) && this.windows.sizes[window] >= unit * count;
  }

  /** Starts the forecast of an outcome. */
  private fetch(): Forecast {
    const { place, context } = this;
    return this.contexts.forecast(context).start(place, context).fetch(place);
  }

  private add(
    forecast: Forecast,
    outcome: Outcome = this.step.outcomes,
    place = (this.place + sizeAt(this.place)) | 0,
  ): void {
    this.step.add(outcome, forecast.cycles, place, forecast.context(place));
  }

  private setConstant(value: number): void {
    this.step.hasConstant = true;
    this.step.constant = value;
  }

  private knows(register: number): boolean {
    return (this.isKnown & (1 << register)) !== 0;
  }

  private setKnown(register: number, value: number): void {
    this.isKnown |= 1 << register;
    this.known[register] = value;
  }

  private track(step: Step): void {
    const { instruction } = step;
    this.isKnown &= ~instruction.writes;
    if (!step.canSkip && step.hasConstant) this.setKnown(instruction.rd, step.constant);

    step.checksCarry = (instruction.flagsRead & Flag.C) !== 0 && !this.carryIsFinished;
    if (instruction.kind === ArmOp.Multiply && instruction.flagsSet & Flag.C) this.carryIsFinished = false;
    else if (step.checksCarry || instruction.flagsReplaced & Flag.C) this.carryIsFinished = true;
  }
}
