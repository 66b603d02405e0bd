import { Code, Op } from '../../compiler/wasm/code';
import type { Locals, Signature } from '../../compiler/wasm/module';
import type { Reg } from '../../r3000/registers';
import { Cell, TIME_BIAS } from './cells';
import type { Layout } from './layout';

/** A routine's parameters, and then its locals. */
export const enum Var {
  First,
  Second,
  Now,
  /** Only a load or a store is given this. */
  Place,
  Physical,
  Pointer,
  /** `later` uses these two. */
  A,
  B,
  C,
  Wide,
}

/** What all routines are written with. */
export class RoutineWriter extends Code {
  constructor(
    protected readonly layout: Layout,
    readonly signature: Signature,
  ) {
    super();
  }

  get locals(): Locals {
    return { i32: Var.Wide - this.signature.parameters, i64: 1 };
  }

  protected cell(cell: Cell): this {
    return this.read(this.layout.cell(cell));
  }

  protected setCell(cell: Cell, value: () => void): void {
    this.beginWrite();
    value();
    this.write(this.layout.cell(cell));
  }

  /** These two are for a cell that holds a time, and deal in values of the budget. */
  protected time(cell: Cell): this {
    return this.cell(cell).with(Op.Sub, TIME_BIAS);
  }

  protected setTime(cell: Cell, value: () => Code): void {
    this.setCell(cell, () => value().with(Op.Add, TIME_BIAS));
  }

  protected setRegister(register: Reg, value: () => void): void {
    this.beginWrite();
    value();
    this.write(this.layout.register(register));
  }

  /** Pushes the time that is so many cycles on. */
  protected after(cycles: number): this {
    return this.get(Var.Now).with(Op.Sub, cycles);
  }

  /** Replaces two times on the stack with the later. */
  protected later(): this {
    return this.set(Var.B).tee(Var.A).get(Var.B).get(Var.A).get(Var.B).op(Op.LtS).op(Op.Select);
  }

  protected acquireBus(): void {
    this.get(Var.Now).time(Cell.BusFree).later().set(Var.Now);
  }
}
