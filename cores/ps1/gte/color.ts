/** The commands that work on colours. */
import { Op } from '../../compiler/wasm/code';
import { AXES, FRACTION, Local, type Datapath } from './datapath';
import { loadIr, loadVector } from './geometry';
import { Flag, Reg } from './registers';

/** Pushes one channel of a colour, with the fraction bits of the accumulator. */
type Source = (code: Datapath, axis: number) => unknown;

/** From a normal to the strength of the three lights. */
export function light(code: Datapath): void {
  loadVector(code);
  for (const axis of AXES) {
    code.const(0).begin();
    code.addRow(axis, (index) => code.half(Reg.LLM, index)).storeSum(axis);
  }
}

/** From the strength of the three lights to a colour. */
export function colorLight(code: Datapath): void {
  loadIr(code);
  for (const axis of AXES) {
    code.word(Reg.BK + axis).begin();
    code.addRow(axis, (index) => code.half(Reg.LCM, index)).storeSum(axis);
  }
}

export const tinted = (code: Datapath, axis: number): Datapath =>
  code.channel(Reg.RGBC, axis).ir(axis).op(Op.Mul).with(Op.Shl, 4);

export const fromIr: Source = (code, axis) => code.ir(axis).with(Op.Shl, FRACTION);

export function tint(code: Datapath): void {
  for (const axis of AXES) tinted(code, axis).storeSmall(axis);
}

/** Stores `color + (FC - color) * IR0`. */
export function fade(code: Datapath, color: Source): void {
  for (const axis of AXES) {
    color(code, axis);
    code.set(Local.A).word(Reg.FC + axis);
    code.begin().const(0).get(Local.A).op(Op.Sub).add(axis);
    code.mac().toSigned16(axis).word(Reg.IR0).op(Op.Mul).get(Local.A).op(Op.Add).storeSmall(axis);
  }
}

/** Stores `IR * IR0`. */
export function scale(code: Datapath): void {
  for (const axis of AXES) code.ir(axis).word(Reg.IR0).op(Op.Mul).storeSmall(axis);
}

/** Stores `MAC + IR * IR0`, with MAC first shifted back up. */
export function addScaled(code: Datapath): void {
  for (const axis of AXES) {
    code.word(Reg.MAC1 + axis);
    code.op(Op.I64ExtendS).get(Local.Shift).op(Op.I64Shl).set(Local.Sum);
    code.ir(axis).word(Reg.IR0).op(Op.Mul).add(axis).storeSum(axis);
  }
}

export function pushColor(code: Datapath): void {
  code.push(Reg.RGB0, Reg.RGB2, () => {
    code.word(Reg.RGBC).with(Op.And, ~0xffffff);
    for (const axis of AXES) {
      code.word(Reg.MAC1 + axis).with(Op.ShrS, 4);
      code.saturate(0, 0xff, Flag.ColorSaturated >> axis);
      code.with(Op.Shl, 8 * axis).op(Op.Or);
    }
  });
}
