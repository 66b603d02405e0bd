/** What each instruction does to the trails of pointers. Compiled code calls this too. */
import type { Shadow } from '../probes/shadow';
import type { SanitizerBoard } from './board';
import { Bounds } from './bounds';
import type { Objects } from './objects';
import { ARGUMENT_REGISTERS, type InstructionSet, Kind, lowestOf, type Operation, Slot } from './operation';
import { PointerWriter } from './pointer-writer';
import { Trail, Trails } from './trails';

/** A sum that lands further from a pointer than this is an address in another memory, and no overrun. */
const MAX_INDEX = 0x100000;
const NO_CALL = 0;

export class Pointers {
  /** Trails are followed all the same. */
  isMuted = false;
  /** A call whose delay slot may still set an argument. */
  private readonly call: Int32Array;
  readonly writer: PointerWriter;
  private readonly trails: Trails;
  private readonly bounds: Bounds;
  private readonly op: Operation;

  constructor(
    board: SanitizerBoard,
    shadow: Shadow,
    private readonly set: InstructionSet,
    private readonly objects: Objects,
    registers: Int32Array,
  ) {
    this.op = set.operation;
    this.trails = new Trails(board, shadow, this.op);
    this.bounds = new Bounds(board, shadow, this.trails, objects);
    this.call = shadow.keptWords(1);
    this.writer = new PointerWriter(board, set, this.trails, registers, this.call);
  }

  /** A handler saves and restores the trails with the registers. */
  interrupt(): void {
    this.call[0] = NO_CALL;
  }

  /** What an allocator returns is derived from its records and from other blocks, and belongs to none of them. */
  forgetResult(): void {
    for (let register = 0; register <= this.set.firstArgument; register++) this.trails.reset(register, Trail.None);
  }

  forget(): void {
    this.call[0] = NO_CALL;
    for (let register = 0; register < Slot.None; register++) this.trails.reset(register, Trail.None);
  }

  /** Before an instruction executes. False, with nothing changed, if the host must be asked and may not be. */
  follow(place: number, mayAsk: boolean): boolean {
    const { op, trails } = this;
    const { kind, target } = op;
    const call = this.call[0];
    if (call !== NO_CALL && place !== ((call + this.set.delay) | 0)) this.giveArguments(call);
    if (op.isTransfer) return this.transfer(place, mayAsk);
    if (kind === Kind.Add || kind === Kind.Subtract) this.sum(place);
    else if (kind === Kind.Constant || kind === Kind.Literal) trails.reset(target, Trail.Constant);
    else if (kind === Kind.Move && op.isPlain) {
      trails.take(op.right);
      trails.give(target, op.operand);
    } else if (kind >= Kind.Move && kind <= Kind.Xor && this.areConstants()) {
      trails.take(kind === Kind.Move ? op.right : op.left);
      trails.give(target, 0);
    } else {
      if (kind === Kind.Jump && !op.isCall) this.takeArgumentsBack(op.valueIn(op.right), op.right === this.set.link);
      if (op.isCall && this.set.delay === 0) this.giveArguments(place);
      else if (op.isCall) this.call[0] = place;
      trails.reset(target, Trail.None);
      trails.reset(op.second, Trail.None);
    }
    return true;
  }

  private areConstants(): boolean {
    const { op, trails } = this;
    const isConstant = trails.trailOf(op.left) === Trail.Constant && trails.trailOf(op.right) === Trail.Constant;
    return isConstant && trails.trailOf(op.third) === Trail.Constant;
  }

  private sum(place: number): void {
    const { op, trails } = this;
    const { target, operand } = op;
    if (target === Slot.None || target === this.set.stackPointer) return;
    const left = op.valueIn(op.left);
    if (op.kind === Kind.Subtract && op.isReversed) {
      return trails.reset(target, this.areConstants() ? Trail.Constant : Trail.None);
    }
    const addend = op.kind === Kind.Add ? operand : (0 - operand) | 0;
    this.takeSum(place, addend);
    trails.give(target, (left + addend) | 0);
  }

  /** Of the first operand and `addend`, which comes from the second. */
  private takeSum(place: number, addend: number): void {
    const { op, trails } = this;
    const left = op.valueIn(op.left);
    const isSwapped =
      op.right !== Slot.None &&
      op.isPlain &&
      addend === op.operand &&
      trails.isPointer(addend) &&
      !trails.isPointer(left);
    const other = isSwapped ? op.left : op.right;
    const amount = isSwapped ? left : addend;
    const trail = trails.trailOf(other);
    trails.take(isSwapped ? op.right : op.left);
    const isPointer = trails.isPointer(trails.origin);
    if (other !== Slot.None && trails.isPointer(left) && trails.isPointer(op.operand)) trails.trail = Trail.Distance;
    else if (amount > MAX_INDEX || amount < -MAX_INDEX) trails.trail = Trail.None;
    else if (trail === Trail.Constant) trails.advance(place, amount);
    else if (!isPointer) trails.trail = trail === Trail.Distance ? trail : Trail.None;
    else if (trail === Trail.Distance) trails.trail = Trail.None;
    else {
      const isFirst = trails.trail < Trail.Distance;
      // A compiler may add a member's offset to the index, and not to the pointer.
      trails.advance(place, trail === Trail.Moved && op.isPlain && !op.isReversed ? trails.originOf(other) : 0);
      if (isFirst && trails.trail !== Trail.Walking) trails.trail = Trail.Indexed;
    }
  }

  private transfer(place: number, mayAsk: boolean): boolean {
    const { op, trails } = this;
    const { left, list, address } = op;
    const isWrite = op.kind === Kind.Store;
    const isIndexed = op.right !== Slot.None && !op.isPostIndexed;
    if (isIndexed) this.takeSum(place, op.index);
    else trails.take(left);
    if (trails.trail >= Trail.Indexed && !this.isMuted) {
      const displacement = op.right === Slot.None ? op.constant : 0;
      if (!this.bounds.check(place, displacement, address, op.length, isWrite, mayAsk)) return false;
    }
    if (op.writesBack && left !== this.set.stackPointer) {
      if (op.right === Slot.None) trails.advance(place, op.step);
      else if (!isIndexed) this.takeSum(place, op.index);
      trails.give(left, (op.valueIn(left) + (op.right === Slot.None ? op.step : op.index)) | 0);
    }
    if (list === 0) this.move(op.target, address, isWrite);
    for (let rest = list, at = address; rest !== 0; rest &= rest - 1, at = (at + 4) | 0) {
      this.move(lowestOf(rest), at, isWrite);
    }
    trails.reset(op.second, Trail.None);
    return true;
  }

  private move(register: number, address: number, isWrite: boolean): void {
    const { op, trails } = this;
    if (op.unit !== 4) {
      if (!isWrite) trails.reset(register, Trail.None);
    } else if (isWrite) trails.store(register, address, op.list !== 0);
    else if (register === this.set.programCounter) this.takeArgumentsBack(0, true);
    else trails.load(register, address);
  }

  private giveArguments(call: number): void {
    const { op, trails, objects } = this;
    const first = this.set.firstArgument;
    this.call[0] = NO_CALL;
    for (let register = first; register < first + ARGUMENT_REGISTERS; register++) {
      const value = op.valueIn(register);
      if (!trails.isPointer(value)) {
        if (trails.trailOf(register) !== Trail.Distance) trails.reset(register, Trail.None);
        continue;
      }
      trails.take(register);
      if (trails.trail === Trail.Given) continue;
      // `&array[i]` may be out of bounds already.
      const hasLeft =
        trails.trail >= Trail.Indexed && objects.findStatic(trails.origin) && !objects.holds(value, 1, true);
      if (hasLeft) continue;
      trails.trail = Trail.Given;
      trails.origin = value;
      trails.place = call;
      trails.steps = 0;
      trails.give(register, value);
    }
  }

  /** A caller that knows which registers its callee leaves alone may have had any address in them. */
  private takeArgumentsBack(destination: number, isReturn: boolean): void {
    const { trails } = this;
    const first = this.set.firstArgument;
    for (let register = first; register < first + ARGUMENT_REGISTERS; register++) {
      if (trails.trailOf(register) !== Trail.Given) continue;
      trails.take(register);
      const isBack = isReturn || ((destination - trails.place) | 0) >>> 0 <= 8;
      if (isBack && trails.steps === 0) trails.reset(register, Trail.None);
    }
  }
}
