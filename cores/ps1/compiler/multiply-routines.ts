import { Op, Type } from '../../compiler/wasm/code';
import { DIVIDE_CYCLES, MULTIPLY } from '../../r3000/multiply';
import { Reg } from '../../r3000/registers';
import { Cell } from './cells';
import { RoutineWriter, Var } from './routine-writer';

const [S, T] = [Var.First, Var.Second];

/** The counterpart of `multiply.ts`. */
export class MultiplyRoutines extends RoutineWriter {
  multiply(signed: boolean): this {
    const extend = signed ? Op.I64ExtendS : Op.I64ExtendU;
    this.get(S).op(extend).get(T).op(extend).op(Op.I64Mul).set(Var.Wide);
    this.setRegister(Reg.Lo, () => this.get(Var.Wide).op(Op.WrapI64));
    this.setRegister(Reg.Hi, () => this.get(Var.Wide).const64(32).op(Op.I64ShrU).op(Op.WrapI64));
    if (signed) this.get(S).get(S).with(Op.ShrS, 31).op(Op.Xor).set(S);
    this.setTime(Cell.MultiplyDone, () => {
      this.after(1).const(MULTIPLY.long).const(MULTIPLY.medium);
      this.get(S).with(Op.ShrU, MULTIPLY.mediumBits).op(Op.Select).const(MULTIPLY.short);
      return this.get(S).with(Op.ShrU, MULTIPLY.shortBits).op(Op.Select).op(Op.Sub);
    });
    return this;
  }

  divide(signed: boolean): this {
    const quotient = Var.A;
    this.get(T).op(Op.Eqz).if(Type.I32);
    if (signed) {
      this.const(1).const(-1).get(S).with(Op.LtS, 0).op(Op.Select);
      // WebAssembly traps on the least value over -1.
      this.else().get(T).with(Op.Eq, -1).if(Type.I32).const(0).get(S).op(Op.Sub);
      this.else().get(S).get(T).op(Op.DivS).end();
    } else this.const(-1).else().get(S).get(T).op(Op.DivU);
    this.end().set(quotient);
    this.setRegister(Reg.Lo, () => this.get(quotient));
    this.setRegister(Reg.Hi, () => this.get(S).get(quotient).get(T).op(Op.Mul).op(Op.Sub));
    this.setTime(Cell.MultiplyDone, () => this.after(1 + DIVIDE_CYCLES));
    return this;
  }
}
