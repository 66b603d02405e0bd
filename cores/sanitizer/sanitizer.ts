import { UNMARKABLE } from '../probes/board';
import { Mark, type Shadow } from '../probes/shadow';
import { CURRENT, type SanitizerBoard } from './board';
import { InterruptRaces } from './interrupts';
import { Objects } from './objects';
import { type InstructionSet, Kind, lowestOf, type Operation } from './operation';
import { Pointers } from './pointers';
import { Transfers } from './transfers';
import { UnsetValues } from './unset';

const FORBIDDEN = Mark.RedZone | Mark.Freed;

/** The core's half of the sanitizer. It looks at instructions before they execute. See docs/compiled-engine.md. */
export class Sanitizer {
  isOn = false;
  followsPointers = false;
  readonly objects: Objects;
  readonly transfers: Transfers;
  private readonly unset: UnsetValues;
  readonly pointers: Pointers;
  private readonly races: InterruptRaces;
  private readonly op: Operation;

  constructor(
    private readonly board: SanitizerBoard,
    private readonly shadow: Shadow,
    private readonly set: InstructionSet,
    registers: Int32Array,
  ) {
    this.op = set.operation;
    this.objects = new Objects(board);
    this.unset = new UnsetValues(board, shadow, set);
    this.pointers = new Pointers(board, shadow, set, this.objects, registers);
    this.races = new InterruptRaces(board, shadow, set, registers);
    this.transfers = new Transfers(board, shadow, set, this.objects, this.unset);
  }

  /** Whether it has to see the next instruction, which compiled code would not show it. */
  get isBusy(): boolean {
    return this.unset.count !== 0;
  }

  /** For this machine and its forks. */
  start(): void {
    this.isOn = this.shadow.isKept = this.shadow.followsStack = true;
  }

  checkBounds(isOn: boolean): void {
    this.followsPointers = this.transfers.checksBounds = isOn;
  }

  /** An allocator works on the bytes between blocks, and on freed ones. */
  mute(isMuted: boolean): void {
    this.pointers.isMuted = this.transfers.isMuted = isMuted;
    if (!isMuted) this.pointers.forgetResult();
  }

  /** The interpreter's call. `executes` is false for an instruction whose condition fails. */
  step(opcode: number, place: number, executes: boolean): void {
    const { op, unset } = this;
    this.set.decode(opcode, place);
    const isTransfer = executes && op.isTransfer;
    if (executes && this.followsPointers) this.pointers.follow(place, true);
    if (isTransfer) this.transfer(place);
    else if (this.isBusy) unset.follow(place, executes);
    if (this.isBusy) this.shadow.noteReport();
  }

  /** Compiled code's call, for an instruction that touches no mark. False if it is for the interpreter. */
  follow(opcode: number, place: number): boolean {
    if (!this.followsPointers) return true;
    this.set.decode(opcode, place);
    return this.pointers.follow(place, false);
  }

  /** Before an interrupt is taken in place of the instruction at `place`. */
  interrupt(place: number): void {
    this.unset.forget();
    this.pointers.interrupt();
    this.races.interrupt(place);
  }

  /** Something other than an instruction sets the registers. */
  forget(): void {
    if (!this.isOn) return;
    this.unset.forget();
    this.pointers.forget();
  }

  /** After the harness has written memory. */
  poked(address: number, size: number): void {
    if (this.isOn) this.shadow.mark(address, size, 0, Mark.Unset);
  }

  private transfer(place: number): void {
    const { op, board, transfers } = this;
    const { marks } = this.shadow;
    const { address, length } = op;
    const isWrite = op.kind === Kind.Store;
    const first = board.locate(address);
    const offset =
      op.list === 0 || board.locate((address + length - 1) | 0) === first + length - 1 ? first : UNMARKABLE;
    let found = 0;
    for (let i = 0; offset !== UNMARKABLE && i < length; i++) found |= marks[offset + i];
    if (found === 0 && !this.isBusy) return;

    if (found & ~Mark.Unset) this.shadow.noteReport();
    if (found & FORBIDDEN) {
      // Routines for strings read the whole word in which one ends.
      const last = marks[offset + Math.max(length - 4, 0)];
      if (isWrite || (marks[offset] | last) & FORBIDDEN) transfers.trespass(address, length, isWrite, CURRENT);
    }
    if (isWrite && found & Mark.AwaitsDma && this.changes(address)) transfers.race(address, length, CURRENT);
    this.unset.transfer(address, offset, place & ~1, transfers.isMuted || (found & FORBIDDEN) !== 0);
    // This comes last, since it may decode other instructions.
    if (found & Mark.Contested) this.races.touch(place, offset, length, isWrite);
  }

  /** Whether a store leaves its bytes other than they are. */
  private changes(address: number): boolean {
    const { op, board } = this;
    if (op.list === 0) {
      const old = board.peekWord(address & ~3) >> (8 * (address & 3));
      return (old ^ (op.valueIn(op.target) >> op.lane)) << (32 - 8 * op.unit) !== 0;
    }
    for (let rest = op.list, at = address; rest !== 0; rest &= rest - 1, at = (at + 4) | 0) {
      if (board.peekWord(at) !== op.valueIn(lowestOf(rest))) return true;
    }
    return false;
  }
}
