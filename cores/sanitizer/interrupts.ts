/** Finds updates that are lost because an interrupt came between a load and its store. */
import { Writer } from '../core';
import { UNMARKABLE } from '../probes/board';
import { Mark, type Shadow } from '../probes/shadow';
import { bitsOf, type SanitizerBoard } from './board';
import { type InstructionSet, Kind, lowestOf, type Operation, shifted, sizeAt, Slot } from './operation';
import { readerBefore } from './updates';

/** The words that describe a store which the interrupted code may be about to make. */
const enum Store {
  Address,
  Size,
  /** What the bytes held when the interrupt came. */
  Before,
  /** The last instruction of a handler that wrote them. */
  Writer,
  Count,
}

const MAX_STORES = 4;
const MAX_LOOK_AHEAD = 32;

/**
 * At each interrupt, looks ahead for the stores that come next, and marks their bytes. It is a race if a handler changes
 * them, and the program then writes them without having read them again. A wrong guess thus costs only time.
 */
export class InterruptRaces {
  private count = 0;
  private readonly stores = new Int32Array(MAX_STORES * Store.Count);
  /** The registers, as they would be further on; 0 for what is not known. */
  private readonly values = new Int32Array(Slot.Count);
  private readonly op: Operation;

  constructor(
    private readonly board: SanitizerBoard,
    private readonly shadow: Shadow,
    private readonly set: InstructionSet,
    private readonly registers: Int32Array,
  ) {
    this.op = set.operation;
  }

  /** Before the interrupt is taken. The program will go on at `place`. */
  interrupt(place: number): void {
    const { board, set, op } = this;
    if (board.inHandler) return;
    while (this.count > 0) this.release(0);
    this.values.set(this.registers);
    let next = place;
    let afterSlot = 0;
    for (let left = MAX_LOOK_AHEAD; left > 0 && !board.isFirmware(next); left--) {
      const at = next;
      set.decodeWord(board.peekWord(at & ~3), at);
      next = afterSlot !== 0 ? afterSlot : (at + sizeAt(at)) | 0;
      afterSlot = 0;
      const destination = op.flagsRead === 0 ? this.simulate() : 0;
      // A loop's stores have been seen by then, or else their loads are still to come.
      if (op.kind === Kind.Branch && destination !== 0 && destination <= at) left = Math.min(left, set.delay ? 2 : 1);
      if (op.kind === Kind.Store) this.expect();
      if (set.delay !== 0) afterSlot = destination;
      else if (destination !== 0) next = destination;
    }
  }

  /** Before a transfer of marked bytes by the CPU. */
  touch(place: number, offset: number, length: number, isWrite: boolean): void {
    const { board, stores } = this;
    for (let index = this.count - 1; index >= 0; index--) {
      const at = index * Store.Count;
      const address = stores[at + Store.Address];
      const size = stores[at + Store.Size];
      const start = board.locate(address);
      if (start >= offset + length || start + size <= offset) continue;
      if (board.inHandler) {
        if (isWrite) stores[at + Store.Writer] = board.pc | 0;
        continue;
      }
      const now = this.read(address, size);
      const before = stores[at + Store.Before];
      const writer = stores[at + Store.Writer];
      this.release(index);
      if (isWrite && now !== before && writer !== 0) this.report(place, address, size, before, now, writer);
    }
  }

  private report(place: number, address: number, size: number, before: number, after: number, writer: number): void {
    'use javascript';
    const { board } = this;
    const reader = readerBefore(board, this.set, place);
    if (reader === undefined) return;
    const places = { address: address >>> 0, reader: reader >>> 0, writer: writer >>> 0 };
    const values = { before: before >>> 0, after: after >>> 0 };
    board.host.suspect?.({ kind: 'lost-update', size, isWrite: true, by: Writer.Cpu, ...places, ...values }, board.pc);
  }

  /** Gives where it jumps to, or 0. Calls are passed over, and conditional branches are not taken. */
  private simulate(): number {
    const { op, values, board, set } = this;
    const { kind, target } = op;
    const left = values[op.left];
    const right = shifted(op.right === Slot.None ? op.constant : values[op.right], op.shift, op.amount);
    if (kind === Kind.Branch || kind === Kind.Jump) {
      if (op.isCall) return 0;
      return kind === Kind.Branch ? op.destination : right;
    }
    if (op.isTransfer) {
      let at = (left + right) | 0;
      if (op.writesBack && kind === Kind.Load) values[op.left] = (left + op.step) | 0;
      if (kind === Kind.Store) return 0;
      if (op.list === 0 && target !== Slot.None) values[target] = this.read(at, op.size);
      for (let rest = op.list; rest !== 0; rest &= rest - 1, at = (at + 4) | 0)
        values[lowestOf(rest)] = this.read(at, 4);
      return set.programCounter > 0 && op.list >> set.programCounter ? values[set.programCounter] : 0;
    }
    let value = 0;
    if (kind === Kind.Literal) value = board.peekWord(op.constant & ~3);
    else if (kind === Kind.Constant || kind === Kind.Move) value = right;
    else if (kind === Kind.Add) value = (left + right) | 0;
    else if (kind === Kind.Subtract) value = (left - right) | 0;
    else if (kind === Kind.Or) value = left | right;
    if (target !== Slot.None) values[target] = value;
    return 0;
  }

  private expect(): void {
    const { op, values, stores, shadow } = this;
    const { size } = op;
    const index = op.right === Slot.None ? op.constant : shifted(values[op.right], op.shift, op.amount);
    const address = (values[op.left] + index) & -size;
    const offset = this.board.locate(address);
    if (op.left === this.set.stackPointer || offset === UNMARKABLE || this.count === MAX_STORES) return;
    if (shadow.marks[offset] & Mark.Contested) return;
    const at = this.count++ * Store.Count;
    stores[at + Store.Address] = address;
    stores[at + Store.Size] = size;
    stores[at + Store.Before] = this.read(address, size);
    stores[at + Store.Writer] = 0;
    shadow.mark(address, size, Mark.Contested, 0);
  }

  private read(address: number, size: number): number {
    if (this.board.locate(address) === UNMARKABLE) return 0;
    return (this.board.peekWord(address & ~3) >>> (8 * (address & 3))) & bitsOf(size);
  }

  private release(index: number): void {
    const { stores } = this;
    const at = index * Store.Count;
    this.shadow.mark(stores[at + Store.Address], stores[at + Store.Size], 0, Mark.Contested);
    const last = --this.count * Store.Count;
    stores.copyWithin(at, last, last + Store.Count);
  }
}
