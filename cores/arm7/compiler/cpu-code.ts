import { FIRST_LOCAL } from '../../compiler/emitter';
import { type Code, Op } from '../../compiler/wasm/code';
import type { Locals } from '../../compiler/wasm/module';
import type { Arm7 } from '../cpu';
import { multiplyCarry } from '../multiply';
import { Condition, Reg } from '../psr';
import type { Instruction } from './instruction';

/** These hold nothing from one instruction to the next. The engine's first tier is the faster the fewer there are. */
export const A = FIRST_LOCAL;
export const B = FIRST_LOCAL + 1;
/** Also what an instruction writes to r15. */
export const RESULT = FIRST_LOCAL + 2;
export const WIDE = FIRST_LOCAL + 3;
export const LOCALS: Locals = { i32: 3, i64: 1 };

/** The condition flags as compiled code keeps them, in the form that is cheapest to make. */
export const enum FlagWord {
  /** The last result: N is its sign, and Z is set if it is 0. */
  Nz,
  /** 0, 1 or `UNFINISHED_CARRY`. */
  C,
  /** In the sign. */
  V,
  Multiplicand,
  Multiplier,
  Count,
}

/** The carry of a multiply is slow to work out and no program means to use it, so only its operands are kept. */
export const UNFINISHED_CARRY = 2;

/** N and Z can be set together only by writing the CPSR, and then the flags have no such form. */
export const canPack = (psr: number): boolean => psr >>> 30 !== 3;

/** False if they have no such form. */
export function packFlags(cpu: Arm7, flags: Int32Array): boolean {
  'use inline';
  flags[FlagWord.Nz] = cpu.z ? 0 : 1 - 2 * cpu.n;
  flags[FlagWord.C] = cpu.c;
  flags[FlagWord.V] = 0 - cpu.v;
  return (cpu.n & cpu.z) === 0;
}

export function unpackFlags(cpu: Arm7, flags: Int32Array): void {
  'use inline';
  cpu.n = flags[FlagWord.Nz] >>> 31;
  cpu.z = flags[FlagWord.Nz] === 0 ? 1 : 0;
  const carry = flags[FlagWord.C];
  cpu.c =
    carry === UNFINISHED_CARRY ? multiplyCarry(flags[FlagWord.Multiplicand], flags[FlagWord.Multiplier], 0) : carry;
  cpu.v = flags[FlagWord.V] >>> 31;
}

/** Writes code that reads and sets the CPU's registers and flags, both of which lie in the arena. */
export class CpuCode {
  private readonly registers: number;
  private readonly flags: number;

  constructor(
    readonly code: Code,
    registers: Int32Array,
    flags: Int32Array,
  ) {
    this.registers = registers.byteOffset;
    this.flags = flags.byteOffset;
  }

  get(instruction: Instruction, register: number): Code {
    return register === Reg.Pc ? this.code.const(instruction.pc) : this.code.read(this.registers + 4 * register);
  }

  /** A write is `begin(register)`, the value, `set(register)`. */
  begin(register: number): Code {
    return register === Reg.Pc ? this.code : this.code.beginWrite();
  }

  set(register: number): Code {
    return register === Reg.Pc ? this.code.set(RESULT) : this.code.write(this.registers + 4 * register);
  }

  getFlag(word: FlagWord): Code {
    return this.code.read(this.flags + 4 * word);
  }

  /** After `Code.beginWrite` and the value. */
  setFlag(word: FlagWord): Code {
    return this.code.write(this.flags + 4 * word);
  }

  /** Pushes something other than 0 if the condition holds. */
  test(condition: Condition): Code {
    // Each ends in a comparison where it can, which the first tier makes one with the branch that follows.
    // prettier-ignore
    switch (condition) {
      case Condition.Ne: return this.getFlag(FlagWord.Nz);
      case Condition.Cs: return this.getFlag(FlagWord.C);
      case Condition.Mi: return this.getFlag(FlagWord.Nz).with(Op.LtS, 0);
      case Condition.Pl: return this.getFlag(FlagWord.Nz).with(Op.GeS, 0);
      case Condition.Vs: return this.getFlag(FlagWord.V).with(Op.LtS, 0);
      case Condition.Never: return this.code.const(0);
      case Condition.Hi:
        this.getFlag(FlagWord.Nz);
        return this.getFlag(FlagWord.C).op(Op.Mul);
      case Condition.Lt: return this.signOfDifference().with(Op.LtS, 0);
      case Condition.Ge: return this.signOfDifference().with(Op.GeS, 0);
      case Condition.Gt:
        this.signOfDifference().with(Op.ShrS, 31).with(Op.Xor, -1);
        return this.getFlag(FlagWord.Nz).op(Op.And);
      default: return this.test(condition ^ 1).op(Op.Eqz);
    }
  }

  /** Pushes a word whose sign is N xor V. */
  private signOfDifference(): Code {
    this.getFlag(FlagWord.Nz);
    return this.getFlag(FlagWord.V).op(Op.Xor);
  }
}
