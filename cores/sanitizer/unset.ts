/** Follows values that were read from memory that nothing had written. To copy one is no mistake; to act on it is. */
import { UNMARKABLE } from '../probes/board';
import { EVERY_BYTE, Mark, type Shadow } from '../probes/shadow';
import { bitsOf, blamed, CURRENT, hashOf, type SanitizerBoard, writerOf } from './board';
import { decidesNothing } from './branches';
import { Flag, type InstructionSet, Kind, lowestOf, type Operation, Part, shifted, Slot } from './operation';
import { Use } from './suspicion';

/** Instructions after which such a value is given up, since a register that nothing uses may hold it for ever. */
const PATIENCE = 200;
const COPY_BITS = 10;
const SIGN = 1 << 31;

/** A carry may take an unset bit to any above it. */
const upwards = (bits: number): number => bits | -bits;

/** Registers are followed bit by bit. A byte of memory is unset only if all its bits are, which spares bit fields. */
export class UnsetValues {
  /** How many registers have unset bits. While any has, only the interpreter may run. */
  count = 0;
  private patience = 0;
  private readonly bits = new Int32Array(Slot.Count);
  /** For each register: where its unset bits were read, and by which instruction. */
  private readonly sources = new Int32Array(Slot.Count);
  private readonly readers = new Int32Array(Slot.Count);
  /** Pairs: a word that an unset value was copied to, and where that began. A later pair may push one out. */
  private readonly copies: Int32Array;
  private readonly op: Operation;

  constructor(
    private readonly board: SanitizerBoard,
    private readonly shadow: Shadow,
    private readonly set: InstructionSet,
  ) {
    this.op = set.operation;
    this.copies = shadow.keptWords(2 << COPY_BITS);
  }

  forget(): void {
    if (this.count !== 0) this.bits.fill(0);
    this.count = 0;
  }

  /** Before an instruction that is no transfer, or that is skipped. */
  follow(place: number, executes: boolean): void {
    const { op, bits } = this;
    const { kind } = op;
    if (--this.patience < 0) return this.forget();
    const isGuess = (op.flagsRead & bits[Slot.Flags]) !== 0;
    if (isGuess && kind === Kind.Branch) return this.branchOn(Slot.Flags, place);
    if (isGuess && kind >= Kind.Load) return this.use(Slot.Flags, Use.Branch);
    if (executes && kind < Kind.Load) this.calculate();
    else if (executes) this.jump(place);
    // A conditional move is a choice between values, and no branch.
    if (isGuess) this.put(op.target, -1, Slot.Flags);
  }

  /** Before a transfer. With `isBlind`, what it loads counts as set. */
  transfer(address: number, offset: number, pc: number, isBlind: boolean): void {
    const { op, bits } = this;
    if (this.count !== 0) {
      if (op.flagsRead & bits[Slot.Flags]) this.use(Slot.Flags, Use.Branch);
      if (bits[op.left] | bits[op.right]) this.use(this.unsetOf(op.left, op.right), Use.Address);
      if (--this.patience < 0) this.forget();
    }
    const { unit, list } = op;
    let done = 0;
    let rest = list;
    do {
      const register = list === 0 ? op.target : lowestOf(rest);
      const at = offset === UNMARKABLE ? offset : offset + done;
      if (op.kind === Kind.Store) this.store(register, (address + done) | 0, at, unit);
      else this.load(register, (address + done) | 0, isBlind ? 0 : this.bitsAt(at, unit), pc);
      done += 4;
      rest &= rest - 1;
    } while (rest !== 0);
    this.put(op.second, 0, Slot.None);
  }

  /** The unset bits of up to four bytes. */
  bitsAt(offset: number, size: number): number {
    if (offset === UNMARKABLE) return 0;
    return Math.imul((this.shadow.marksOf(offset, size) >>> Mark.UnsetShift) & EVERY_BYTE, 0xff);
  }

  /** The bytes at `address` get a value with these unset bits, which came from `source`. */
  write(address: number, offset: number, size: number, unset: number, source: number): void {
    const { marks } = this.shadow;
    for (let i = 0; i < size; i++) {
      marks[offset + i] = (marks[offset + i] & ~Mark.Unset) | (((unset >> (8 * i)) & 0xff) === 0xff ? Mark.Unset : 0);
    }
    if (unset === 0) return;
    const origin = this.originOf(source);
    const slot = 2 * hashOf(address & ~3, COPY_BITS);
    this.copies[slot] = address & ~3;
    this.copies[slot + 1] = origin;
  }

  /** The word at `address` then counts as set, or a loop that polls it would report on each turn. */
  report(use: Use, address: number, reader: number, sink: number, bits: number, pc: number): void {
    'use javascript';
    const { board } = this;
    const by = writerOf(board, pc);
    const places = { address: address >>> 0, reader: reader >>> 0, sink: sink >>> 0, bits };
    board.host.suspect?.(
      { kind: 'unset', use, by, origin: this.originOf(address) >>> 0, ...places },
      blamed(board, pc),
    );
    this.shadow.mark(address, 4 - (address & 3), 0, Mark.Unset);
  }

  private originOf(address: number): number {
    const slot = 2 * hashOf(address & ~3, COPY_BITS);
    return this.copies[slot] === (address & ~3) ? this.copies[slot + 1] : address;
  }

  private load(register: number, address: number, loaded: number, pc: number): void {
    const { op } = this;
    if (loaded === 0 && this.count === 0) return;
    const unused = 32 - 8 * op.unit;
    let unset = op.isSigned ? (loaded << unused) >> unused : loaded << op.lane;
    if (op.part !== Part.Whole) unset |= this.bits[register] & ~(bitsOf(op.unit) << op.lane);
    this.put(register, unset, register);
    if (loaded === 0) return;
    this.sources[register] = (address + (lowestOf(loaded) >> 3)) | 0;
    this.readers[register] = pc;
    this.patience = PATIENCE;
    if (register === this.set.programCounter) this.use(register, Use.Address);
  }

  private store(register: number, address: number, offset: number, size: number): void {
    const { op } = this;
    let unset = (this.bits[register] >>> op.lane) & bitsOf(size);
    if (unset !== 0 && this.board.actsOn(address, op.valueIn(register), unset)) {
      this.report(Use.Hardware, this.sources[register], this.readers[register], address, unset, CURRENT);
      this.forget();
      unset = 0;
    }
    if (offset !== UNMARKABLE) this.write(address, offset, size, unset, this.sources[register]);
  }

  private jump(place: number): void {
    const { op, bits } = this;
    const { kind, left, right } = op;
    const culprit = this.unsetOf(left, right);
    if (kind === Kind.Jump && bits[culprit] !== 0) return this.use(culprit, Use.Address);
    if (kind === Kind.BranchIfEqual && !this.knowsEquality(bits[right])) return this.branchOn(culprit, place);
    if (kind === Kind.BranchIfLess && !this.knowsOrder(bits[right], SIGN)) return this.branchOn(culprit, place);
    this.put(op.target, 0, Slot.None);
  }

  /** The operation is another's after this. */
  private branchOn(register: number, place: number): void {
    'use javascript';
    if (!decidesNothing(this.board, this.set, this.bits, place)) this.use(register, Use.Branch);
  }

  private calculate(): void {
    const { op, bits } = this;
    const { kind } = op;
    const a = bits[op.left];
    const b = kind === Kind.Mix ? bits[op.right] | bits[op.third] : this.operandBits();
    const carry = op.takesCarry && bits[Slot.Flags] & Flag.C ? -1 : 0;
    const culprit = this.unsetOf(op.left, this.unsetOf(op.right, this.unsetOf(op.third, Slot.Flags)));
    const result = a | b | carry ? this.resultBits(a, b) | carry : 0;
    if (op.flagsSet !== 0) {
      const flags = a | b | carry ? this.flagBits(result, b) : 0;
      this.put(Slot.Flags, (bits[Slot.Flags] & ~op.flagsSet) | (flags & op.flagsSet), flags ? culprit : Slot.Flags);
    }
    this.put(op.target, result, culprit);
    this.put(op.second, result === 0 ? 0 : -1, culprit);
  }

  private operandBits(): number {
    const { op, bits } = this;
    return bits[op.third] & op.amount ? -1 : shifted(bits[op.right], op.shift, op.shiftAmount);
  }

  private resultBits(a: number, b: number): number {
    const { op } = this;
    const left = op.valueIn(op.left);
    switch (op.kind) {
      case Kind.And:
        return (a | b) & (a | left) & (b | op.operand);
      case Kind.Or:
        return (a | b) & (a | ~left) & (b | ~op.operand);
      case Kind.Move:
      case Kind.Xor:
        return a | b;
      case Kind.Less:
        return this.knowsOrder(b, op.isSigned ? SIGN : 0) ? 0 : 1;
      default:
        return upwards(a | b);
    }
  }

  private flagBits(result: number, b: number): number {
    const { op } = this;
    const { kind } = op;
    if (kind === Kind.Subtract) {
      const zero = this.knowsEquality(b) ? 0 : Flag.Z;
      return zero | (this.knowsOrder(b, 0) ? 0 : Flag.C) | (this.knowsOrder(b, SIGN) ? 0 : Flag.N | Flag.V);
    }
    if (kind === Kind.Add || kind === Kind.Mix) return result === 0 ? 0 : Flag.N | Flag.Z | Flag.C | Flag.V;
    const left = op.valueIn(op.left);
    const value = kind === Kind.And ? left & op.operand : kind === Kind.Xor ? left ^ op.operand : left | op.operand;
    return (result < 0 ? Flag.N : 0) | (result !== 0 && (value & ~result) === 0 ? Flag.Z : 0);
  }

  /** `strcmp` compares whole words, whose upper bytes may lie past the ends of both strings. */
  private knowsEquality(b: number): boolean {
    const { op } = this;
    const a = this.bits[op.left];
    if (a !== 0 && b !== 0 && ((a | b) & 0xff) === 0) return true;
    return (a | b) === 0 || ((op.valueIn(op.left) ^ op.operand) & ~(a | b)) !== 0;
  }

  /** Whether the operands are in the same order, whatever their unset bits are. `sign` is 0 for unsigned ones. */
  private knowsOrder(b: number, sign: number): boolean {
    const { op } = this;
    const isSwapped = op.kind === Kind.Subtract && op.isReversed;
    const [first, second] = [op.valueIn(op.left) ^ sign, op.operand ^ sign];
    const a = this.bits[op.left];
    return isSwapped ? isOrdered(second, b, first, a) : isOrdered(first, a, second, b);
  }

  private unsetOf(first: number, second: number): number {
    return this.bits[first] !== 0 ? first : second;
  }

  private put(register: number, unset: number, from: number): void {
    const { bits } = this;
    if (register === Slot.None) return;
    this.count += Number(unset !== 0) - Number(bits[register] !== 0);
    bits[register] = unset;
    this.sources[register] = this.sources[from];
    this.readers[register] = this.readers[from];
  }

  private use(register: number, use: Use): void {
    this.report(use, this.sources[register], this.readers[register], 0, 0, CURRENT);
    this.forget();
  }
}

const isOrdered = (x: number, xBits: number, y: number, yBits: number): boolean =>
  (x | xBits) >>> 0 < (y & ~yBits) >>> 0 || (x & ~xBits) >>> 0 >= (y | yBits) >>> 0;
