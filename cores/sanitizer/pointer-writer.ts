/** Compiled code's side of `Pointers.follow`. Most values have no trail, and what happens to those needs no call. */
import { type Code, Load, Op, Type } from '../compiler/wasm/code';
import { HASH_FACTOR, type SanitizerBoard } from './board';
import { type InstructionSet, Kind, type Operation, Part, Slot } from './operation';
import { STORED_BITS, Tag, Trail, type Trails } from './trails';

export class PointerWriter {
  private readonly op: Operation;

  /** `call` holds `Pointers`' call that is under way. */
  constructor(
    private readonly board: SanitizerBoard,
    private readonly set: InstructionSet,
    private readonly trails: Trails,
    private readonly registers: Int32Array,
    private readonly call: Int32Array,
  ) {
    this.op = set.operation;
  }

  /** Pushes whether compiled code may go on with the instruction. `follow` is the import of `Hooks.follow`. */
  write(code: Code, opcode: number, place: number, follow: number): void {
    const { op } = this;
    this.set.decode(opcode, place);
    const { kind, target } = op;
    const isSimple = op.isTransfer
      ? op.list === 0 && op.right === Slot.None && !op.writesBack && op.part === Part.Whole
      : kind < Kind.Load;
    const isSum = kind === Kind.Add || kind === Kind.Subtract;
    const isSpecial = target === this.set.programCounter || (target === this.set.stackPointer && !isSum);
    if (!isSimple || op.second !== Slot.None || isSpecial || !this.pushNeed(code)) {
      code.const(opcode).const(place).call(follow);
      return;
    }
    if (this.set.delay !== 0) code.read(this.call.byteOffset).op(Op.Or);
    code.if(Type.I32).const(opcode).const(place).call(follow).else();
    if (kind !== Kind.Store && target !== Slot.None && target !== this.set.stackPointer) {
      code.beginWrite().const(kind === Kind.Constant || kind === Kind.Literal ? Trail.Constant : Trail.None);
      code.write(this.stateOf(target));
    }
    code.const(1).end();
  }

  /** Pushes whether any trail is involved. False, with nothing written, if one always is. */
  private pushNeed(code: Code): boolean {
    const { op } = this;
    const { kind, left, right } = op;
    const isSum = kind === Kind.Add || kind === Kind.Subtract;
    if (op.isTransfer) this.pushTransferNeed(code);
    else if (kind < Kind.Move || kind > Kind.Xor || op.target === this.set.stackPointer) code.const(0);
    else if (left === Slot.None ? isSum || right === Slot.None : isSum && right === Slot.None) return false;
    else code.read(this.stateOf(left === Slot.None ? right : left));
    if (!isSum || op.target === this.set.stackPointer) return true;
    code.read(this.stateOf(right)).op(Op.Or);
    this.pushIsPointer(code, left);
    this.pushIsPointer(code, right);
    return true;
  }

  private pushTransferNeed(code: Code): void {
    const { op } = this;
    if (op.left === Slot.None) code.const(0);
    else code.read(this.stateOf(op.left)).with(Op.And, Trail.Indexed);
    if (op.size !== 4) return;
    if (op.kind === Kind.Store && op.target !== Slot.None) code.read(this.stateOf(op.target)).op(Op.Or);
    this.pushAddress(code).with(Op.Mul, HASH_FACTOR);
    code.with(Op.ShrU, 32 - STORED_BITS).with(Op.Mul, 4 * Tag.Count);
    code.load(Load.I32, this.trails.stored.byteOffset + 4 * Tag.Address);
    this.pushAddress(code).op(Op.Eq).op(Op.Or);
  }

  private pushAddress(code: Code): Code {
    const { left, constant } = this.op;
    if (left === Slot.None) return code.const(constant);
    return code.read(this.registers.byteOffset + 4 * left).with(Op.Add, constant);
  }

  /** Joins it to what is on the stack. */
  private pushIsPointer(code: Code, register: number): void {
    const { lowestPointer, highestPointer } = this.board;
    code.read(this.registers.byteOffset + 4 * register).with(Op.Sub, lowestPointer);
    code.with(Op.LtU, highestPointer - lowestPointer).op(Op.Or);
  }

  private stateOf(register: number): number {
    return this.trails.tags.byteOffset + 4 * (register * Tag.Count + Tag.State);
  }
}
