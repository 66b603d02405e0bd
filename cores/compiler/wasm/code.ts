/** WebAssembly instructions with no immediate. Those without a prefix work on i32. */
export const enum Op {
  Unreachable = 0x00,
  Return = 0x0f,
  Drop = 0x1a,
  Select = 0x1b,
  Eqz = 0x45,
  Eq,
  Ne,
  LtS,
  LtU,
  GtS,
  GtU,
  LeS,
  LeU,
  GeS,
  GeU,
  I64Eqz,
  I64Eq,
  I64Ne,
  I64LtS,
  I64LtU,
  I64GtS,
  Clz = 0x67,
  Ctz,
  Popcnt,
  Add,
  Sub,
  Mul,
  DivS,
  DivU,
  RemS,
  RemU,
  And,
  Or,
  Xor,
  Shl,
  ShrS,
  ShrU,
  Rotl,
  Rotr,
  I64Add = 0x7c,
  I64Sub,
  I64Mul,
  I64And = 0x83,
  I64Or,
  I64Xor,
  I64Shl,
  I64ShrS,
  I64ShrU,
  WrapI64 = 0xa7,
  I64ExtendS = 0xac,
  I64ExtendU,
  Extend8 = 0xc0,
  Extend16,
}

export const enum Load {
  I32 = 0x28,
  I64,
  S8 = 0x2c,
  U8,
  S16,
  U16,
}

export const enum Store {
  I32 = 0x36,
  I64,
  I8 = 0x3a,
  I16,
}

export const enum Type {
  Void = 0x40,
  V128 = 0x7b,
  I64 = 0x7e,
  I32 = 0x7f,
}

export const enum Control {
  Block = 0x02,
  Loop,
  If,
  Else,
  End = 0x0b,
  Br,
  BrIf,
  BrTable,
  Call = 0x10,
  CallIndirect,
  ReturnCall,
  LocalGet = 0x20,
  LocalSet,
  LocalTee,
  GlobalGet,
  I32Const = 0x41,
  I64Const,
}

/** An open `block` or `loop`, to branch to. */
export type Label = number;

const MORE = 0x80;
const SIGN = 0x40;

/** A growing run of bytes in WebAssembly's encodings. */
export class Bytes {
  length = 0;

  constructor(private buffer = new Uint8Array(256)) {}

  /** Valid until the next byte is added. */
  get view(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  byte(value: number): this {
    if (this.length === this.buffer.length) this.grow(1);
    this.buffer[this.length++] = value;
    return this;
  }

  bytes(values: ArrayLike<number>): this {
    if (this.length + values.length > this.buffer.length) this.grow(values.length);
    this.buffer.set(values, this.length);
    this.length += values.length;
    return this;
  }

  unsigned(value: number): this {
    for (; value >= MORE; value >>= 7) this.byte(value | MORE);
    return this.byte(value);
  }

  signed(value: number): this {
    for (; value >= SIGN || value < -SIGN; value >>= 7) this.byte(value | MORE);
    return this.byte(value & ~MORE);
  }

  protected grow(extra: number): void {
    'use javascript';
    const larger = new Uint8Array(2 * (this.length + extra));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

/** The instructions of one function, written in the order of WebAssembly's stack machine. */
export class Code extends Bytes {
  private depth = 0;

  op(op: Op): this {
    return this.byte(op);
  }

  const(value: number): this {
    return this.byte(Control.I32Const).signed(value | 0);
  }

  /** An i64 that fits in 32 signed bits. */
  const64(value: number): this {
    return this.byte(Control.I64Const).signed(value | 0);
  }

  /** Applies `op` to the top of the stack and a constant. */
  with(op: Op, value: number): this {
    return this.const(value).byte(op);
  }

  get(local: number): this {
    return this.byte(Control.LocalGet).unsigned(local);
  }

  set(local: number): this {
    return this.byte(Control.LocalSet).unsigned(local);
  }

  tee(local: number): this {
    return this.byte(Control.LocalTee).unsigned(local);
  }

  /** Takes an address from the stack and adds `offset`. */
  load(kind: Load, offset: number): this {
    return this.byte(kind).byte(0).unsigned(offset);
  }

  /** Takes an address and then a value from the stack. */
  store(kind: Store, offset: number): this {
    return this.byte(kind).byte(0).unsigned(offset);
  }

  /** Loads from a fixed address. */
  read(address: number, kind = Load.I32): this {
    return this.const(0).load(kind, address);
  }

  /** A store to a fixed address is `beginWrite()`, the value, `write(address)`. */
  beginWrite(): this {
    return this.const(0);
  }

  write(address: number, kind = Store.I32): this {
    return this.store(kind, address);
  }

  block(result = Type.Void): Label {
    return this.open(Control.Block, result);
  }

  loop(result = Type.Void): Label {
    return this.open(Control.Loop, result);
  }

  if(result = Type.Void): this {
    this.open(Control.If, result);
    return this;
  }

  else(): this {
    return this.byte(Control.Else);
  }

  end(): this {
    this.depth--;
    return this.byte(Control.End);
  }

  br(label: Label): this {
    return this.byte(Control.Br).unsigned(this.depth - label);
  }

  brIf(label: Label): this {
    return this.byte(Control.BrIf).unsigned(this.depth - label);
  }

  /** An index past the end takes the last label. */
  brTable(labels: ArrayLike<Label>, count = labels.length): this {
    this.byte(Control.BrTable).unsigned(count - 1);
    for (let i = 0; i < count; i++) this.unsigned(this.depth - labels[i]);
    return this;
  }

  call(func: number): this {
    return this.byte(Control.Call).unsigned(func);
  }

  /** Gives what `func` gives, from the same depth of the stack. */
  returnCall(func: number): this {
    return this.byte(Control.ReturnCall).unsigned(func);
  }

  /** Takes the arguments and then the table index from the stack. */
  callIndirect(signature: number): this {
    return this.byte(Control.CallIndirect).unsigned(signature).byte(0);
  }

  /** Empties it for another function. */
  reset(): this {
    this.length = this.depth = 0;
    return this;
  }

  private open(kind: Control, result: Type): Label {
    this.byte(kind).byte(result);
    return ++this.depth;
  }
}
