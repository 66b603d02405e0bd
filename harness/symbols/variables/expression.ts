/** Location expressions: DWARF 5, sections 2.5 and 2.6. */
import { Reader } from '../../elf/reader';
import type { Unit } from '../dwarf/unit';
import { bytesOfWord, constantPiece, type Piece, WORD_SIZE } from './storage';

/** A call under way, as an expression sees it. Each gives undefined for what has been lost. */
export interface Surroundings {
  register(number: number): Piece | undefined;
  valueIn(register: number): number | undefined;
  /** What the register held when the function was entered. */
  entryValueIn(register: number): number | undefined;
  load(address: number, size: number): number | undefined;
  frameBase(): number | undefined;
  /** The caller's stack pointer. */
  readonly frameAddress: number | undefined;
}

export const enum Op {
  Addr = 0x03,
  Deref = 0x06,
  Const1u = 0x08,
  Const4s = 0x0d,
  Constu = 0x10,
  Consts,
  Dup,
  Drop,
  Over,
  Pick,
  Swap,
  Rot,
  Abs = 0x19,
  And,
  Div,
  Minus,
  Mod,
  Mul,
  Neg,
  Not,
  Or,
  Plus,
  PlusUconst,
  Shl,
  Shr,
  Shra,
  Xor,
  Bra,
  Eq,
  Ge,
  Gt,
  Le,
  Lt,
  Ne,
  Skip,
  Lit0,
  Reg0 = 0x50,
  Breg0 = 0x70,
  Regx = 0x90,
  Fbreg,
  Bregx,
  Piece,
  DerefSize,
  CallFrameCfa = 0x9c,
  ImplicitValue = 0x9e,
  StackValue,
  ImplicitPointer,
  Addrx,
  EntryValue = 0xa3,
  GnuImplicitPointer = 0xf2,
  GnuEntryValue,
}

/** What linkers make of the address of a variable that they left out. */
const DISCARDED = [0, 0xffffffff];
/** An expression can loop. */
const MAX_OPERATIONS = 1000;
const LOST: Piece = { size: Infinity };

const UNARY: Partial<Record<Op, (a: number) => number>> = {
  [Op.Abs]: Math.abs,
  [Op.Neg]: (a) => -a,
  [Op.Not]: (a) => ~a,
};

const BINARY: Partial<Record<Op, (a: number, b: number) => number | boolean>> = {
  [Op.And]: (a, b) => a & b,
  [Op.Div]: (a, b) => a / b,
  [Op.Minus]: (a, b) => a - b,
  [Op.Mod]: (a, b) => (a >>> 0) % (b >>> 0),
  [Op.Mul]: Math.imul,
  [Op.Or]: (a, b) => a | b,
  [Op.Plus]: (a, b) => a + b,
  [Op.Shl]: (a, b) => (b >>> 0 < 32 ? a << b : 0),
  [Op.Shr]: (a, b) => (b >>> 0 < 32 ? a >>> b : 0),
  [Op.Shra]: (a, b) => a >> Math.min(b >>> 0, 31),
  [Op.Xor]: (a, b) => a ^ b,
  [Op.Eq]: (a, b) => a === b,
  [Op.Ge]: (a, b) => a >= b,
  [Op.Gt]: (a, b) => a > b,
  [Op.Le]: (a, b) => a <= b,
  [Op.Lt]: (a, b) => a < b,
  [Op.Ne]: (a, b) => a !== b,
};

/** The register that is all of an expression. */
export const registerOf = (expression: Uint8Array): number | undefined =>
  expression.length === 1 && expression[0] >= Op.Reg0 && expression[0] < Op.Breg0 ? expression[0] - Op.Reg0 : undefined;

/** With no `frame`, only what is the same everywhere is found. */
export function evaluate(expression: Uint8Array, unit: Unit, frame?: Surroundings): Piece[] {
  return new Evaluation(new Reader(expression, unit.body.what), unit, frame).pieces();
}

class Evaluation {
  /** Signed words. NaN is a value that has been lost, and so is all that is made from it. */
  private readonly stack: number[] = [];
  /** Where the piece under way is, if not at the address on the stack. */
  private location: Piece | undefined;

  constructor(
    private reader: Reader,
    private readonly unit: Unit,
    private readonly frame: Surroundings | undefined,
  ) {}

  pieces(): Piece[] {
    const pieces: Piece[] = [];
    for (let left = MAX_OPERATIONS; !this.reader.done; left--) {
      const op: Op = this.reader.u8();
      if (op === Op.Piece) {
        const [piece, size] = [this.finish(), this.reader.uleb()];
        pieces.push(size <= piece.size ? { ...piece, size } : { size });
      } else if (left === 0 || !this.execute(op)) {
        return pieces;
      }
    }
    return pieces.length > 0 ? pieces : [this.finish()];
  }

  private finish(): Piece {
    const { location } = this;
    const address = this.pop();
    this.location = undefined;
    return location ?? (Number.isNaN(address) ? LOST : { size: Infinity, address: address >>> 0 });
  }

  /** False if the rest cannot be followed. */
  private execute(op: Op): boolean {
    const { reader, frame, stack } = this;
    const [unary, binary] = [UNARY[op], BINARY[op]];
    if (unary || binary) {
      const [b, a] = [this.pop(), binary ? this.pop() : 0];
      return this.push(Number.isNaN(a + b) ? NaN : Number(binary ? binary(a, b) : unary?.(b)));
    }
    if (op >= Op.Lit0 && op < Op.Reg0) return this.push(op - Op.Lit0);
    if (op >= Op.Reg0 && op < Op.Breg0) return this.liesIn(frame?.register(op - Op.Reg0));
    if (op >= Op.Breg0 && op < Op.Regx) return this.push(frame?.valueIn(op - Op.Breg0), reader.sleb());
    if (op >= Op.Const1u && op <= Op.Const4s) {
      const size = 1 << ((op - Op.Const1u) >> 1);
      const unused = op % 2 === Op.Const4s % 2 ? 32 - 8 * size : 0;
      return this.push((reader.unsigned(size) << unused) >> unused);
    }
    switch (op) {
      case Op.Addr:
      case Op.Addrx: {
        const address = op === Op.Addr ? reader.u32() : this.unit.address(reader.uleb());
        return this.push(DISCARDED.includes(address) ? NaN : address);
      }
      case Op.Constu:
      case Op.Consts: {
        const value = op === Op.Constu ? reader.uleb() : reader.sleb();
        return this.push(Math.abs(value) < 2 ** 32 ? value : NaN);
      }
      case Op.Deref:
      case Op.DerefSize: {
        const [address, size] = [this.pop(), op === Op.Deref ? WORD_SIZE : reader.u8()];
        return this.push(Number.isNaN(address) ? NaN : frame?.load(address >>> 0, size));
      }
      case Op.Dup:
      case Op.Over:
      case Op.Pick:
        return this.push(stack.at(-1 - (op === Op.Pick ? reader.u8() : Number(op === Op.Over))));
      case Op.Drop:
        return stack.pop() !== undefined;
      case Op.Swap:
      case Op.Rot:
        stack.splice(op === Op.Swap ? -1 : -2, 0, this.pop());
        return true;
      case Op.PlusUconst:
        return this.push(this.pop(), reader.uleb());
      case Op.Bra:
      case Op.Skip: {
        const [distance, condition] = [(reader.u16() << 16) >> 16, op === Op.Bra ? this.pop() : 1];
        if (condition) this.reader = reader.at(reader.offset + distance);
        return !Number.isNaN(condition);
      }
      case Op.Regx: {
        const register = reader.uleb();
        return this.liesIn(frame?.register(register));
      }
      case Op.Bregx: {
        const [register, offset] = [reader.uleb(), reader.sleb()];
        return this.push(frame?.valueIn(register), offset);
      }
      case Op.Fbreg:
        return this.push(frame?.frameBase(), reader.sleb());
      case Op.CallFrameCfa:
        return this.push(frame?.frameAddress);
      case Op.EntryValue:
      case Op.GnuEntryValue: {
        const register = registerOf(reader.take(reader.uleb()));
        return this.push(register === undefined ? NaN : frame?.entryValueIn(register));
      }
      case Op.ImplicitValue:
        return this.liesIn(constantPiece(reader.take(reader.uleb())));
      case Op.StackValue: {
        const value = this.pop();
        return this.liesIn(Number.isNaN(value) ? LOST : constantPiece(bytesOfWord(value)));
      }
      case Op.ImplicitPointer:
      case Op.GnuImplicitPointer:
        reader.skip(this.unit.offsetSize);
        reader.sleb();
        return this.liesIn(LOST);
      default:
        return false;
    }
  }

  private pop(): number {
    return this.stack.pop() ?? NaN;
  }

  private push(value: number | undefined, offset = 0): true {
    this.stack.push(value !== undefined && Number.isFinite(value) ? (value + offset) | 0 : NaN);
    return true;
  }

  private liesIn(piece: Piece | undefined): true {
    this.location = piece ?? LOST;
    return true;
  }
}
