/** WebAssembly as nested expressions, with vectors of eight 16-bit lanes: eight pixels. */
import { Bytes, Control, Load, Op, Store, Type } from '../../../compiler/wasm/code';

export type Bytecode = readonly number[];
/** A number stands for an i32 constant. */
export type Value = number | Bytecode;
/** As an expression, its value. */
export type Variable = Bytecode & { set(value: Value): Bytecode };

export const LANES = 8;

const enum Simd {
  Prefix = 0xfd,
  Load = 0x00,
  LoadBytes = 0x02,
  Store = 0x0b,
  Const,
  Swizzle = 0x0e,
  Splat = 0x10,
  Eq = 0x2d,
  LtS = 0x2f,
  And = 0x4e,
  AndNot,
  Or,
  Xor,
  Select,
  AnyTrue,
  LoadLane = 0x55,
  LoadWord = 0x5c,
  Shl = 0x8b,
  ShrS,
  ShrU,
  Add,
  Sub = 0x91,
  Mul = 0x95,
  Min,
}

const scratch = new Bytes();
function encoded(write: (bytes: Bytes) => Bytes): Bytecode {
  scratch.length = 0;
  return Array.from(write(scratch).view);
}
const unsigned = (value: number): Bytecode => encoded((bytes) => bytes.unsigned(value));
const constant = (value: number): Bytecode => encoded((bytes) => bytes.byte(Control.I32Const).signed(value));

/** One after the other. */
export const all = (...parts: Value[]): Bytecode =>
  ([] as number[]).concat(...parts.map((part) => (typeof part === 'number' ? constant(part) : part)));

const simd = (op: Simd): Bytecode => [Simd.Prefix, ...unsigned(op)];
/** Takes any number of operands, from the left. */
const binary =
  (op: Bytecode) =>
  (first: Value, ...rest: Value[]) =>
    all(first, ...rest.flatMap((next) => [next, op]));
/** An address is a fixed `base` plus an offset that is not negative. */
const load = (op: Bytecode) => (base: number, offset: Value) => all(offset, op, [0], unsigned(base));
const store = (op: Bytecode) => (base: number, offset: Value, value: Value) =>
  all(offset, value, op, [0], unsigned(base));

export const int = {
  add: binary([Op.Add]),
  sub: binary([Op.Sub]),
  mul: binary([Op.Mul]),
  and: binary([Op.And]),
  or: binary([Op.Or]),
  xor: binary([Op.Xor]),
  shl: binary([Op.Shl]),
  shr: binary([Op.ShrU]),
  /** Unsigned, so a negative number is below nothing. */
  below: binary([Op.LtU]),
  select: (condition: Value, yes: Value, no: Value): Bytecode => all(yes, no, condition, [Op.Select]),
  load8: load([Load.U8]),
  load16: load([Load.U16]),
  load32: load([Load.I32]),
  store16: store([Store.I16]),
};

/** The code of each constant vector. V8 would build one anew wherever it is used, so they are kept in globals. */
export const vectorConstants: Bytecode[] = [];

function lanesOf(...values: number[]): Bytecode {
  const code = all(simd(Simd.Const), ...values.map((value) => [value & 0xff, (value >> 8) & 0xff]));
  if (values.every((value) => value === 0)) return code;
  const known = vectorConstants.findIndex((other) => other.join() === code.join());
  return all([Control.GlobalGet], unsigned(known < 0 ? vectorConstants.push(code) - 1 : known));
}

/** A comparison gives a mask: all ones in each lane for which it holds. */
export const lanes = {
  of: lanesOf,
  each: (value: Value): Bytecode =>
    typeof value === 'number' ? lanesOf(...new Array<number>(LANES).fill(value)) : all(value, simd(Simd.Splat)),
  add: binary(simd(Simd.Add)),
  sub: binary(simd(Simd.Sub)),
  mul: binary(simd(Simd.Mul)),
  min: binary(simd(Simd.Min)),
  and: binary(simd(Simd.And)),
  andNot: binary(simd(Simd.AndNot)),
  or: binary(simd(Simd.Or)),
  xor: binary(simd(Simd.Xor)),
  shl: binary(simd(Simd.Shl)),
  shr: binary(simd(Simd.ShrU)),
  equal: binary(simd(Simd.Eq)),
  less: binary(simd(Simd.LtS)),
  /** The mask of the lanes whose top bit is set. */
  topBit: (value: Value): Bytecode => all(value, 15, simd(Simd.ShrS)),
  any: (value: Value): Bytecode => all(value, simd(Simd.AnyTrue)),
  select: (mask: Value, yes: Value, no: Value): Bytecode => all(yes, no, mask, simd(Simd.Select)),
  /** Picks bytes of the first vector by the bytes of the second; from 16 on they pick zero. */
  pickBytes: binary(simd(Simd.Swizzle)),
  load: load(simd(Simd.Load)),
  /** Eight bytes, one to a lane. */
  loadBytes: load(simd(Simd.LoadBytes)),
  /** Four bytes, into the first two lanes. */
  loadWord: load(simd(Simd.LoadWord)),
  /** Each lane from an offset of its own. */
  gather: (base: number, offsetOf: (lane: number) => Value): Bytecode => {
    let vector = lanes.each(0);
    for (let lane = 0; lane < LANES; lane++)
      vector = all(store(simd(Simd.LoadLane))(base, offsetOf(lane), vector), [lane]);
    return vector;
  },
  store: store(simd(Simd.Store)),
};

export const when = (condition: Value, yes: Value[], no: Value[] = []): Bytecode =>
  all(condition, [Control.If, Type.Void], ...yes, [Control.Else], ...no, [Control.End]);

/** Runs `body` at least once, adding `step` to `counter` while that stays below `end`. */
export const repeat = (counter: Variable, end: Value, step: number, ...body: Value[]): Bytecode =>
  all([Control.Loop, Type.Void], ...body, counter.set(int.add(counter, step)), int.below(counter, end), [
    Control.BrIf,
    0,
    Control.End,
  ]);

export function variable(index: number): Variable {
  return Object.assign([Control.LocalGet, index], { set: (value: Value) => all(value, [Control.LocalSet, index]) });
}

/** The working variables that every kernel has, besides its parameters. */
export interface Locals {
  readonly ints: readonly Variable[];
  readonly vectors: readonly Variable[];
}

/** Writes a function's body. Each parameter after the first is an i32 parameter of that function. */
export type Kernel = (locals: Locals, ...parameters: Variable[]) => Value[];
