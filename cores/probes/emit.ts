/** The code for the probes, as both consoles' compilers write it. */
import { type Code, Load, Op, Store } from '../compiler/wasm/code';
import { EVERY_BYTE, Mark } from './shadow';

/** The numbers for `Code.call`, counted from the first of `HOOK_CALLS` among a translator's imports. */
export const enum HookCall {
  Jump,
  Spin,
  AdmitsRead,
  AdmitsWrite,
  IsUnmarked,
  LowerStack,
  Follow,
}

const loadOf = (unit: number): Load => (unit === 4 ? Load.I32 : unit === 2 ? Load.U16 : Load.U8);
const storeOf = (unit: number): Store => (unit === 4 ? Store.I32 : unit === 2 ? Store.I16 : Store.I8);

/** Pushes whether no mark asks for a report of `count` accesses, whose marks are at `marks` plus the local `index`. */
export function testMarks(
  code: Code,
  index: number,
  marks: number,
  unit: number,
  count: number,
  isWrite: boolean,
): void {
  for (let i = 0; i < count; i++) {
    code.get(index).load(loadOf(unit), marks + unit * i);
    if (i > 0) code.op(Op.Or);
  }
  code.with(Op.And, Math.imul(isWrite ? Mark.ReportsWrite : Mark.ReportsRead, EVERY_BYTE)).op(Op.Eqz);
}

/** What such stores do to their marks. */
export function markSet(code: Code, index: number, marks: number, unit: number, count: number): void {
  for (let at = marks; at < marks + unit * count; at += unit) {
    code.get(index).get(index).load(loadOf(unit), at);
    code.with(Op.And, ~(Mark.Unset * EVERY_BYTE)).store(storeOf(unit), at);
  }
}
