/** The commands that work on coordinates. */
import { Load, Op, Store } from '../../compiler/wasm/code';
import { AXES, FRACTION, Local, type Datapath } from './datapath';
import { Flag, Reg } from './registers';

const MAX_QUOTIENT = 0x1ffff;
export const RECIPROCAL_COUNT = 0x101;

/** First guesses at a reciprocal: the hardware's table, with the 101h that it adds to each entry. */
export const reciprocal = (index: number): number => Math.max(0x101, (0x40000 / (index + 0x100) + 1) >> 1);

/** MVMVA's choices of matrix, vector and translation that are not simply the next in line. */
const GARBAGE_MATRIX = 3;
const IR_VECTOR = 3;
const FAR_COLOR = 2;
const NO_TRANSLATION = 3;
const MATRIX_BYTES = 4 * (Reg.LLM - Reg.RT);
export const VECTOR_BYTES = 4 * (Reg.VXY1 - Reg.VXY0);

/** Loads X, Y and Z from the vector in hand. */
export function loadVector(code: Datapath): void {
  for (const axis of AXES) {
    code.get(Local.Vector).load(Load.S16, code.addressOf(Reg.VXY0) + 2 * axis);
    code.set(Local.X + axis);
  }
}

export function loadIr(code: Datapath): void {
  for (const axis of AXES) code.ir(axis).set(Local.X + axis);
}

/** Rotates, translates and projects a vector, and leaves H / SZ3 in A. */
export function project(code: Datapath): void {
  loadVector(code);
  for (const axis of AXES) {
    code.word(Reg.TR + axis).begin();
    code.addRow(axis, (index) => code.half(Reg.RT, index));
    code.storeSum(axis, axis === 2 ? 0 : undefined);
  }
  // Here IR3's flag takes no notice of `sf` and `lm`, though its value does.
  code.whole().toSigned16(2).op(Op.Drop);
  code.push(Reg.SZ0, Reg.SZ3, () => code.whole().saturate(0, 0xffff, Flag.ZSaturated).tee(Local.Z));
  divide(code);
  const screen = (axis: number): Datapath =>
    scaled(code, Local.A, Reg.IR1 + axis, Reg.OFX + axis, 16).saturate(-0x400, 0x3ff, Flag.XSaturated >> axis);
  code.push(Reg.SXY0, Reg.SXY2, () => {
    screen(0).with(Op.And, 0xffff);
    screen(1).with(Op.Shl, 16).op(Op.Or);
  });
}

/** Sets A to H / Z with 16 fraction bits, by one Newton-Raphson step. */
function divide(code: Datapath): void {
  const [dividend, divisor, shift, guess] = [Local.A, Local.Z, Local.X, Local.Y];
  const normalDividend = (): Datapath => code.get(dividend).get(shift).op(Op.Shl);
  // guess * (2 - divisor * guess), rounded after each product.
  const refinedGuess = (): void => {
    code.const(0x2000080).get(divisor).get(guess).op(Op.Mul).op(Op.Sub).with(Op.ShrS, 8);
    code.get(guess).op(Op.Mul).with(Op.Add, 0x80).with(Op.ShrS, 8);
  };
  code.read(code.addressOf(Reg.H), Load.U16).tee(dividend).get(divisor).with(Op.Shl, 1).op(Op.LtU).if();
  // Shifted until its top bit is bit 15, the divisor picks the first guess.
  code.get(divisor).get(divisor).op(Op.Clz).with(Op.Sub, 16).tee(shift).op(Op.Shl).tee(divisor);
  code.with(Op.Sub, 0x7fc0).with(Op.ShrU, 7).with(Op.Shl, 1).load(Load.U16, code.addresses.reciprocals).set(guess);
  code.wideProduct(normalDividend, refinedGuess).const64(0x8000).op(Op.I64Add).narrow(16);
  code.saturate(0, MAX_QUOTIENT, 0).set(Local.A);
  code.else().const(MAX_QUOTIENT).set(Local.A).raise(Flag.DivideOverflow).end();
}

/** Sets MAC0 to `scale * factor + offset`, and pushes that without its lowest `shift` bits. */
function scaled(code: Datapath, scale: Local, factor: Reg, offset: Reg | undefined, shift: number): Datapath {
  code.wideProduct(
    () => code.get(scale),
    () => code.word(factor),
  );
  if (offset !== undefined) code.word(offset).op(Op.I64ExtendS).op(Op.I64Add);
  return code.storeMac0(shift);
}

/** From the H / SZ3 in A. */
export function cueDepth(code: Datapath): void {
  code.assign(Reg.IR0, () => scaled(code, Local.A, Reg.DQA, Reg.DQB, FRACTION).saturate(0, 0x1000, Flag.Ir0Saturated));
}

export function normalClip(code: Datapath): void {
  const edge = (corner: number, axis: number) => () =>
    code
      .half(Reg.SXY0 + corner, axis)
      .half(Reg.SXY0, axis)
      .op(Op.Sub);
  code.wideProduct(edge(1, 0), edge(2, 1)).wideProduct(edge(2, 0), edge(1, 1));
  code.op(Op.I64Sub).storeMac0(0).op(Op.Drop);
}

export function averageZ(code: Datapath, oldest: Reg, factor: Reg): void {
  code.word(Reg.SZ3);
  for (let register = oldest; register < Reg.SZ3; register++) code.word(register).op(Op.Add);
  code.set(Local.A);
  code.assign(Reg.OTZ, () => scaled(code, Local.A, factor, undefined, FRACTION).saturate(0, 0xffff, Flag.ZSaturated));
}

/** Of the rotation matrix's diagonal and IR. */
export function crossProduct(code: Datapath): void {
  const product = (ir: number, diagonal: number): Datapath =>
    code
      .get(Local.X + (ir % 3))
      .half(Reg.RT, 4 * (diagonal % 3))
      .op(Op.Mul);
  loadIr(code);
  for (const axis of AXES) {
    product(axis + 2, axis + 1);
    product(axis + 1, axis + 2)
      .op(Op.Sub)
      .storeSmall(axis);
  }
}

export function square(code: Datapath): void {
  for (const axis of AXES) code.ir(axis).ir(axis).op(Op.Mul).storeSmall(axis);
}

/** MVMVA. */
export function multiplyAndAdd(code: Datapath): void {
  const { garbage } = code.addresses;
  const [matrix, translation] = [Local.A, Local.B];
  code.field(15, 2).tee(Local.Vector).with(Op.Eq, IR_VECTOR).if();
  loadIr(code);
  code.else().get(Local.Vector).with(Op.Mul, VECTOR_BYTES).set(Local.Vector);
  loadVector(code);
  code.end();

  code.field(17, 2).with(Op.Mul, MATRIX_BYTES).with(Op.Add, code.addressOf(Reg.RT)).set(matrix);
  code.field(17, 2).with(Op.Eq, GARBAGE_MATRIX).if().const(garbage).set(matrix);
  for (let index = 0; index < 9; index++) {
    code.beginWrite();
    // Its rows are -R, R, IR0; then RT13 throughout; then RT22 throughout.
    if (index < 2) code.channel(Reg.RGBC, 0).with(Op.Mul, index ? 16 : -16);
    else code.word(index < 3 ? Reg.IR0 : Reg.RT + (index < 6 ? 1 : 2));
    code.write(garbage + 2 * index, Store.I16);
  }
  code.end().field(13, 2).set(translation);

  const element = (index: number): Datapath => code.get(matrix).load(Load.S16, 2 * index);
  for (const axis of AXES) {
    code
      .get(translation)
      .with(Op.Mul, MATRIX_BYTES)
      .load(Load.I32, code.addressOf(Reg.TR + axis));
    code.const(0).get(translation).with(Op.Ne, NO_TRANSLATION).op(Op.Select).begin().addRow(axis, element, 0, 1);
    // A flaw of the hardware: with the far colour, the sum so far leaves its flags and is then lost.
    code.get(translation).with(Op.Eq, FAR_COLOR).if().mac().toSigned16(axis).op(Op.Drop).const(0).begin().end();
    code.addRow(axis, element, 1).storeSum(axis);
  }
}
