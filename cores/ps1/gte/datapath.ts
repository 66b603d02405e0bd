/** The steps that the GTE's commands are made of, as WebAssembly. `axis` is 0 to 2, for MAC1 and IR1 to MAC3 and IR3. */
import { Code, Load, Op } from '../../compiler/wasm/code';
import { Flag, Reg, withErrorBit } from './registers';

export const FRACTION = 12;
const IR_MIN = -0x8000;
const IR_MAX = 0x7fff;
export const AXES = [0, 1, 2];
const ACCUMULATOR_BITS = 44;

/** Bit numbers in an instruction. */
const SF = 19;
const LM = 10;

export const enum Local {
  Instruction,
  /** The offset in bytes from V0 to the vector in hand. */
  Vector,
  /** The least value of IR1 to IR3, by the command's `lm` bit. */
  Floor,
  X,
  Y,
  Z,
  A,
  B,
  Saturated,
  // From here on they have 64 bits.
  /** 12 if the command's `sf` bit is set. */
  Shift,
  Sum,
  Unwrapped,
  Count,
}
export const SIGNATURE = { parameters: 1, returns: false };
export const LOCALS = { i32: Local.Shift - SIGNATURE.parameters, i64: Local.Count - Local.Shift };

/** Where things are in the arena. */
export interface Addresses {
  readonly registers: number;
  readonly reciprocals: number;
  /** Room for the matrix that MVMVA makes up. */
  readonly garbage: number;
}

/** Writes code that pushes a number. */
export type Value = () => unknown;

export class Datapath extends Code {
  constructor(readonly addresses: Addresses) {
    super();
    this.assign(Reg.FLAG, () => this.const(0));
    this.field(SF, 1).with(Op.Mul, FRACTION).op(Op.I64ExtendU).set(Local.Shift);
    this.const(0).const(IR_MIN).field(LM, 1).op(Op.Select).set(Local.Floor);
  }

  field(shift: number, bits: number): this {
    return this.get(Local.Instruction)
      .with(Op.ShrU, shift)
      .with(Op.And, (1 << bits) - 1);
  }

  addressOf(register: Reg): number {
    return this.addresses.registers + 4 * register;
  }

  word(register: Reg): this {
    return this.read(this.addressOf(register));
  }

  ir(axis: number): this {
    return this.word(Reg.IR1 + axis);
  }

  /** Halfwords and bytes are counted on from the start of a register. */
  half(register: Reg, index: number): this {
    return this.read(this.addressOf(register) + 2 * index, Load.S16);
  }

  channel(register: Reg, axis: number): this {
    return this.read(this.addressOf(register) + axis, Load.U8);
  }

  assign(register: Reg, value: Value): void {
    this.beginWrite();
    value();
    this.write(this.addressOf(register));
  }

  /** Moves a FIFO on. */
  push(oldest: Reg, newest: Reg, value: Value): void {
    for (let register = oldest; register < newest; register++) this.assign(register, () => this.word(register + 1));
    this.assign(newest, value);
  }

  raise(flag: number): this {
    this.assign(Reg.FLAG, () => this.word(Reg.FLAG).with(Op.Or, withErrorBit(flag)));
    return this;
  }

  /** Limits the number on the stack. With no `low`, that is the command's floor. */
  saturate(low: number | undefined, high: number, flag: number): this {
    const least = (): this => (low === undefined ? this.get(Local.Floor) : this.const(low));
    this.tee(Local.Saturated);
    least().op(Op.Sub).const(high);
    least().op(Op.Sub).op(Op.GtU).if();
    least().const(high).get(Local.Saturated).with(Op.LtS, 0).op(Op.Select).set(Local.Saturated);
    if (flag) this.raise(flag);
    return this.end().get(Local.Saturated);
  }

  /** As IR would hold the number on the stack with `lm` clear. */
  toSigned16(axis: number): this {
    return this.saturate(IR_MIN, IR_MAX, Flag.IrSaturated >> axis);
  }

  /** Starts the accumulator with the number on the stack, as a whole part. */
  begin(): this {
    return this.op(Op.I64ExtendS).const64(FRACTION).op(Op.I64Shl).set(Local.Sum);
  }

  /** Adds the number on the stack. The accumulator is checked, and wraps, after each addition. */
  add(axis: number): this {
    this.op(Op.I64ExtendS).get(Local.Sum).op(Op.I64Add);
    return this.wrap(ACCUMULATOR_BITS, Flag.MacPositive >> axis, Flag.MacNegative >> axis).set(Local.Sum);
  }

  /** The accumulator as MAC holds it. */
  mac(): this {
    return this.get(Local.Sum).get(Local.Shift).op(Op.I64ShrS).op(Op.WrapI64);
  }

  /** The accumulator without its fraction, whatever `sf` says. */
  whole(): this {
    return this.get(Local.Sum).narrow(FRACTION);
  }

  /** Sets MAC from the accumulator, and IR from that. */
  storeSum(axis: number, flag = Flag.IrSaturated >> axis): void {
    this.assign(Reg.MAC1 + axis, () => this.mac());
    this.assign(Reg.IR1 + axis, () => this.mac().saturate(undefined, IR_MAX, flag));
  }

  /** The same for the number on the stack, which is too small for the accumulator to need a check. */
  storeSmall(axis: number): void {
    this.op(Op.I64ExtendS).set(Local.Sum).storeSum(axis);
  }

  /** Adds a row of a matrix times X, Y and Z, or only the columns from `first` to before `end`. */
  addRow(axis: number, element: (index: number) => unknown, first = 0, end = 3): this {
    for (let column = first; column < end; column++) {
      element(3 * axis + column);
      this.get(Local.X + column)
        .op(Op.Mul)
        .add(axis);
    }
    return this;
  }

  /** Drops the lowest `shift` of the 64 bits on the stack, and keeps the next 32. */
  narrow(shift: number): this {
    return this.const64(shift).op(Op.I64ShrS).op(Op.WrapI64);
  }

  /** The product of two numbers, in 64 bits. */
  wideProduct(a: Value, b: Value): this {
    a();
    this.op(Op.I64ExtendS);
    b();
    return this.op(Op.I64ExtendS).op(Op.I64Mul);
  }

  /** Sets MAC0 from the 64 bits on the stack, and leaves them there without their lowest `shift`. */
  storeMac0(shift: number): this {
    this.wrap(32, Flag.Mac0Positive, Flag.Mac0Negative).set(Local.Sum);
    this.assign(Reg.MAC0, () => this.get(Local.Sum).op(Op.WrapI64));
    return this.get(Local.Unwrapped).narrow(shift);
  }

  /** Cuts the 64 bits on the stack to `bits`, with a flag if that changes them. */
  private wrap(bits: number, positive: number, negative: number): this {
    const spare = 64 - bits;
    this.tee(Local.Unwrapped).const64(spare).op(Op.I64Shl).const64(spare).op(Op.I64ShrS);
    this.tee(Local.Sum).get(Local.Unwrapped).op(Op.I64Ne).if();
    this.get(Local.Unwrapped).const64(0).op(Op.I64LtS).if().raise(negative).else().raise(positive).end();
    return this.end().get(Local.Sum);
  }
}
