/** Tells whether a branch on an unset value decides anything. */
import { UNMARKABLE } from '../probes/board';
import type { SanitizerBoard } from './board';
import { type InstructionSet, Kind, shifted, sizeAt, Slot } from './operation';

const MAX_STEPS = 10;

/** By pairs of `Operation.condition`, of which the odd one is the opposite. */
const TESTS: readonly (((a: number, b: number) => boolean) | undefined)[] = [
  (a, b) => a === b,
  (a, b) => a >>> 0 >= b >>> 0,
  undefined,
  undefined,
  (a, b) => a >>> 0 > b >>> 0,
  (a, b) => a >= b,
  (a, b) => a > b,
];

/** A short look down one way of a branch. It ends at anything that has an effect, or that is not known. */
class Way {
  private readonly values = new Map<number, number | undefined>();
  private compared: readonly (number | undefined)[] = [];

  constructor(
    private readonly board: SanitizerBoard,
    private readonly set: InstructionSet,
    private readonly unset: Int32Array,
  ) {}

  /** Whether the branch at `branch`, if it goes on at `next`, meets a test that leads to `goal`. */
  leadsTo(branch: number, next: number, goal: number): boolean {
    const { board, set } = this;
    const op = set.operation;
    let place = set.delay === 0 ? next : branch + set.delay;
    let after = set.delay === 0 ? undefined : next;
    let isTested = false;
    for (let left = MAX_STEPS; left > 0; left--) {
      set.decodeWord(board.peekWord(place & ~3), place);
      let onward = after ?? place + sizeAt(place);
      after = undefined;
      if (op.kind < Kind.Store && op.flagsRead === 0 && op.list === 0) this.calculate();
      else {
        const isTaken = this.decide();
        if (isTaken === undefined) return false;
        isTested ||= op.kind !== Kind.Branch || op.flagsRead !== 0;
        if (isTaken && set.delay !== 0) after = op.destination;
        else if (isTaken) onward = op.destination;
      }
      place = onward;
      // Either branch may have the first instruction there in its delay slot, and go to the second.
      if (isTested && after === undefined && Math.abs(place - goal) <= set.delay) return true;
    }
    return false;
  }

  private decide(): boolean | undefined {
    const op = this.set.operation;
    if (op.kind < Kind.Branch || op.kind >= Kind.Jump || op.isCall) return undefined;
    if (op.kind === Kind.Branch && op.flagsRead === 0) return true;
    const [a, b] = op.kind === Kind.Branch ? this.compared : this.operands();
    const holds = a === undefined || b === undefined ? undefined : TESTS[op.condition >> 1]?.(a, b);
    return holds === undefined ? undefined : holds !== ((op.condition & 1) !== 0);
  }

  private calculate(): void {
    const { board, values } = this;
    const op = this.set.operation;
    const [a, b] = this.operands();
    let result: number | undefined;
    if (a !== undefined && b !== undefined && !op.isReversed && !op.inverts && op.third === Slot.None) {
      if (op.kind === Kind.Constant || op.kind === Kind.Move || op.kind === Kind.Add) result = (a + b) | 0;
      else if (op.kind === Kind.Subtract) result = (a - b) | 0;
      else if (op.kind === Kind.Less) result = Number(op.isSigned ? a < b : a >>> 0 < b >>> 0);
      else if (op.kind === Kind.Load && op.size === 4 && board.locate(a + b) !== UNMARKABLE)
        result = board.peekWord(a + b);
    }
    if (op.flagsSet !== 0) this.compared = op.kind === Kind.Subtract && result !== undefined ? [a, b] : [];
    values.set(op.target, result).set(op.second, undefined);
  }

  private operands(): (number | undefined)[] {
    const op = this.set.operation;
    const right = op.right === Slot.None ? op.constant : this.valueIn(op.right);
    return [this.valueIn(op.left), right === undefined ? right : shifted(right, op.shift, op.amount)];
  }

  private valueIn(register: number): number | undefined {
    if (register !== Slot.None && this.values.has(register)) return this.values.get(register);
    return this.unset[register] === 0 ? this.set.operation.valueIn(register) : undefined;
  }
}

/**
 * In `*text && text < end`, and wherever a compiler has put two tests in that order, the second may send the program
 * where the first would have. `unset` has the unset bits of each register.
 */
export function decidesNothing(board: SanitizerBoard, set: InstructionSet, unset: Int32Array, place: number): boolean {
  set.decodeWord(board.peekWord(place & ~3), place);
  const ways = [set.operation.destination, place + sizeAt(place) + set.delay];
  return ways.some((next, index) => new Way(board, set, unset).leadsTo(place, next, ways[1 - index]));
}
