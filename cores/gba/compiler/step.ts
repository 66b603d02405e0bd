import { Instruction } from '../../arm7/compiler/instruction';
import { ArmBit, ArmOp } from '../../arm7/decode';
import type { Site, Sites } from '../../compiler/sites';
import { NOT_MEMORY } from '../bus/address-space';
import { afterJump, sizeAt } from './contexts';
import { Window } from './windows';

/** One way in which an instruction can go: an index into the arrays of its step. */
export type Outcome = number;

/** The outcome when the condition fails. The others count from 0: one for each window or number of rounds, or just one. */
export const SKIPPED = Window.Count;

/** An instruction in its block. One object serves for each in turn. */
export class Step {
  readonly instruction = new Instruction();
  place = 0;
  context = 0;
  /** How many outcomes there are, besides `SKIPPED`. */
  outcomes = 0;
  canSkip = false;
  readonly cycles = new Int32Array(SKIPPED + 1);
  /** Where each leads. For a computed jump: the next instruction, as if the jump were not taken after all. */
  readonly places = new Int32Array(SKIPPED + 1);
  readonly contexts = new Int32Array(SKIPPED + 1);
  /** Where a transfer may go; anywhere else it is handed to the interpreter. */
  readonly windows = new Int32Array(SKIPPED);
  usesIo = false;
  /** It may have to wait for the picture processor. */
  usesVideo = false;
  /** The arena offset of a transfer whose address is known, or `NOT_MEMORY`. */
  fixedOffset = NOT_MEMORY;
  /** What it leaves in `rd`, if that is known. */
  hasConstant = false;
  constant = 0;
  /** Whether it jumps to a place that is not known. */
  isComputedJump = false;
  /** It reads C, which may have been left unfinished by a multiply. */
  checksCarry = false;
  /** A transfer has to look at the shadow. */
  testsMarks = false;
  /** How far it lowers the stack, if that may be an overflow to report. */
  stackDrop = 0;
  /** Cycles from the top of the block, on the quickest way. */
  start = 0;
  /** The least and the most cycles of its outcomes. */
  least = 0;
  most = 0;
  /** Whether all outcomes lead to one site, so that the block can go on. */
  rejoins = true;

  /** Once `instruction` has been decoded. */
  begin(place: number, context: number, start: number): void {
    this.place = place;
    this.context = context;
    this.start = start;
    this.outcomes = this.stackDrop = this.least = this.most = 0;
    this.canSkip = this.usesIo = this.usesVideo = this.hasConstant = this.checksCarry = false;
    this.fixedOffset = NOT_MEMORY;
    this.isComputedJump = this.instruction.jumps;
    this.rejoins = !this.instruction.jumps;
  }

  /** `SKIPPED` comes first, if at all. */
  add(outcome: Outcome, cycles: number, place: number, context: number): void {
    const isFirst = !this.canSkip && this.outcomes === 0;
    if (!isFirst && context !== this.contexts[this.onward]) this.rejoins = false;
    this.least = isFirst ? cycles : Math.min(this.least, cycles);
    this.most = Math.max(this.most, cycles);
    this.cycles[outcome] = cycles;
    this.places[outcome] = place;
    this.contexts[outcome] = context;
    if (outcome === SKIPPED) this.canSkip = true;
    else this.outcomes++;
  }

  /** An outcome that leads to the next instruction, if it `rejoins`. */
  get onward(): Outcome {
    return this.canSkip ? SKIPPED : 0;
  }

  get isCall(): boolean {
    return this.instruction.kind === ArmOp.Branch && this.instruction.has(ArmBit.Link);
  }

  /** Where a call comes back to, as a rule. */
  returnSite(sites: Sites): Site {
    return sites.at((this.place + sizeAt(this.place)) | 0, afterJump(this.context));
  }

  /** Whether it can hand itself to the interpreter, which must then find all flags set. */
  get mayLeaveBefore(): boolean {
    const { instruction } = this;
    const isGuarded =
      instruction.count > 0 &&
      (this.fixedOffset === NOT_MEMORY || this.testsMarks || this.usesVideo || !instruction.has(ArmBit.Load));
    return (
      isGuarded ||
      this.usesIo ||
      instruction.usesStatus ||
      this.outcomes === 0 ||
      this.checksCarry ||
      this.stackDrop !== 0
    );
  }
}
