/** One form for the instructions of both CPUs, with as much of their meaning as the sanitizer needs. */

/** Beyond the registers of either CPU. */
export const enum Slot {
  Flags = 34,
  /** Reads as 0, and takes no value. */
  None,
  Count,
}

export const enum Flag {
  V = 1,
  C = 2,
  Z = 4,
  N = 8,
}

export const enum Kind {
  Nothing,
  /** `target` gets `constant`. */
  Constant,
  /** It gets the word at the address `constant`, among the code. */
  Literal,
  /** It gets a value that is not followed, such as a coprocessor's. */
  Opaque,
  /** Of the second operand. */
  Move,
  Add,
  Subtract,
  And,
  Or,
  Xor,
  Less,
  /** Any bit of `left`, `right` and `third` may change those above it in the result. */
  Mix,
  Load,
  Store,
  /** These go to `destination`. */
  Branch,
  BranchIfEqual,
  BranchIfLess,
  /** To the address in `right`. */
  Jump,
  /** A call of the BIOS. */
  Trap,
}

export const enum Shift {
  Left,
  Right,
  Signed,
  Rotate,
}

/** Those of ARM's that MIPS has. */
export const enum Condition {
  Equal,
  Unequal,
  NotLess = 10,
  Less,
}

/** MIPS moves a misaligned word in two parts. */
export const enum Part {
  Whole,
  Left,
  Right,
}

export function shifted(value: number, shift: Shift, amount: number): number {
  if (amount === 0) return value;
  if (shift === Shift.Rotate) return (value >>> (amount & 31)) | (value << (-amount & 31));
  if (shift === Shift.Signed) return value >> Math.min(amount, 31);
  if (amount > 31) return 0;
  return shift === Shift.Left ? value << amount : (value >>> amount) | 0;
}

/** One object serves for each instruction in turn. */
export class Operation {
  kind = Kind.Nothing;
  /** The register that is written, or that a store reads; and a second one that is written. */
  target: number = Slot.None;
  second: number = Slot.None;
  /** The first operand, or the base of an address. */
  left: number = Slot.None;
  /** The second operand, or the index of an address. With none, `constant` is that. */
  right: number = Slot.None;
  constant = 0;
  shift = Shift.Left;
  amount = 0;
  /** What a product is added to, or else what holds the amount of the shift. */
  third: number = Slot.None;
  /** Of the second operand. */
  inverts = false;
  /** A subtraction of the first operand, or of the index. */
  isReversed = false;
  isSigned = false;
  takesCarry = false;
  /** A `Flag` for each. */
  flagsSet = 0;
  flagsRead = 0;
  isCall = false;
  destination = 0;
  /** Of a branch, by ARM's numbers. Those of MIPS hold of a comparison of their own operands. */
  condition = 0;

  /** In bytes, of each access. */
  size = 0;
  part = Part.Whole;
  /** In place of `target`, a bit for each register, the lowest at the lowest address. */
  list = 0;
  /** Whether the base then moves on: by the index, or else by `step`. */
  writesBack = false;
  step = 0;
  /** The index is added only after the access. */
  isPostIndexed = false;

  constructor(private readonly registers: Int32Array) {}

  begin(kind: Kind, target: number, left: number, right: number, constant: number): void {
    this.kind = kind;
    this.target = target;
    this.left = left;
    this.right = right;
    this.constant = constant;
    this.second = this.third = Slot.None;
    this.amount = this.flagsSet = this.flagsRead = this.list = 0;
    this.part = Part.Whole;
    this.inverts = this.isReversed = this.isSigned = this.takesCarry = this.isCall = false;
    this.writesBack = this.isPostIndexed = false;
  }

  get isTransfer(): boolean {
    return this.kind === Kind.Load || this.kind === Kind.Store;
  }

  /** Whether the second operand is used as it stands. */
  get isPlain(): boolean {
    return this.amount === 0 && this.third === Slot.None && !this.inverts;
  }

  get shiftAmount(): number {
    return this.third === Slot.None ? this.amount : this.valueIn(this.third) & this.amount;
  }

  /** The second operand's value. */
  get operand(): number {
    const value = this.right === Slot.None ? this.constant : this.valueIn(this.right);
    return this.isPlain ? value : shifted(value, this.shift, this.shiftAmount) ^ (this.inverts ? -1 : 0);
  }

  /** What the index adds to the base. */
  get index(): number {
    return this.isReversed ? (0 - this.operand) | 0 : this.operand;
  }

  /** The lowest that a transfer touches. */
  get address(): number {
    const address = this.given;
    return this.part === Part.Right ? address : address & -this.size;
  }

  /** The bytes of each register that a transfer moves. */
  get unit(): number {
    if (this.part === Part.Whole) return this.size;
    return this.part === Part.Left ? (this.given & 3) + 1 : 4 - (this.given & 3);
  }

  /** The bytes that it moves in all. */
  get length(): number {
    if (this.list === 0) return this.unit;
    let length = 0;
    for (let rest = this.list; rest !== 0; rest &= rest - 1) length += 4;
    return length;
  }

  /** The lowest bit of the register that it moves. */
  get lane(): number {
    return this.part === Part.Left ? 32 - 8 * this.unit : 0;
  }

  valueIn(register: number): number {
    return register === Slot.None ? 0 : this.registers[register];
  }

  private get given(): number {
    return (this.valueIn(this.left) + (this.isPostIndexed ? 0 : this.index)) | 0;
  }
}

export const lowestOf = (list: number): number => 31 - Math.clz32(list & -list);

export interface InstructionSet {
  readonly operation: Operation;
  /** A bit for each register that may point to a function's locals. */
  readonly framePointers: number;
  /** Numbers of registers. The program counter is -1 where no load can write it. */
  readonly stackPointer: number;
  readonly link: number;
  readonly programCounter: number;
  readonly firstArgument: number;
  /** The bytes that execute after a jump, before it acts. */
  readonly delay: number;
  /** A place is an instruction's address, with bit 0 set for Thumb. `opcode` is as the CPU executes it. */
  decode(opcode: number, place: number): void;
  /** From the word that holds the instruction in memory. Only this gives a `destination`, a `condition` and a literal's address. */
  decodeWord(word: number, place: number): void;
}

export const ARGUMENT_REGISTERS = 4;

export const sizeAt = (place: number): number => (place & 1 ? 2 : 4);
