import type { Instruction } from '../../arm7/compiler/instruction';
import { ArmBit } from '../../arm7/decode';
import { IO_WINDOW, type Window } from './windows';

/** One way in which an instruction can go. */
export interface Outcome {
  readonly cycles: number;
  /** Where it leads. For a computed jump: the next instruction, as if the jump were not taken after all. */
  readonly place: number;
  readonly context: number;
}

/** An instruction in its block. */
export class Step {
  /** One for each of `windows`, for each number of a multiply's rounds, or else just one. */
  readonly outcomes: Outcome[] = [];
  /** If its condition can fail. */
  skipped: Outcome | undefined = undefined;
  /** Where a transfer may go; anywhere else it is handed to the interpreter. */
  readonly windows: Window[] = [];
  /** The arena offset of a transfer whose address is known. */
  fixedOffset: number | undefined = undefined;
  /** What it leaves in `rd`, if that is known. */
  constant: number | undefined = undefined;
  /** For a jump: the place that it leads to, if that is known. */
  target: number | undefined = undefined;
  /** It reads C, which may have been left unfinished by a multiply. */
  checksCarry = false;
  /** How far it lowers the stack, if that may be an overflow to report. */
  stackDrop = 0;
  /** Cycles from the top of the block, on the quickest way. */
  start = 0;
  /** The least and the most cycles of its outcomes. */
  least = 0;
  most = 0;
  /** Whether all outcomes lead to one site, so that the block can go on. */
  rejoins = true;

  constructor(
    readonly instruction: Instruction,
    readonly place: number,
    readonly context: number,
  ) {}

  get isComputedJump(): boolean {
    return this.instruction.jumps && this.target === undefined;
  }

  /** Whether it can hand itself to the interpreter, which must then find all flags set. */
  get mayLeaveBefore(): boolean {
    const { instruction } = this;
    const isGuarded = instruction.count > 0 && (this.fixedOffset === undefined || !instruction.has(ArmBit.Load));
    return (
      isGuarded || instruction.usesStatus || this.outcomes.length === 0 || this.checksCarry || this.stackDrop !== 0
    );
  }

  get usesIo(): boolean {
    return this.windows.includes(IO_WINDOW);
  }
}
