/** The commands that work on colours. */
import { Op } from '../../compiler/wasm/code';
import { AXES, FRACTION, Local, type Datapath } from './datapath';
import { loadIr, loadVector } from './geometry';
import { Flag, Reg } from './registers';

/** From a normal to the strength of the three lights. */
export function light(code: Datapath): void {
  loadVector(code);
  for (const axis of AXES)
    code
      .const(0)
      .begin()
      .addRow(axis, (index) => code.half(Reg.LLM, index))
      .storeSum(axis);
}

/** From the strength of the three lights to a colour. */
export function colorLight(code: Datapath): void {
  loadIr(code);
  for (const axis of AXES)
    code
      .word(Reg.BK + axis)
      .begin()
      .addRow(axis, (index) => code.half(Reg.LCM, index))
      .storeSum(axis);
}

/** Pushes IR times RGBC. */
export const tinted = (code: Datapath, axis: number): Datapath =>
  code
    .channel(Reg.RGBC, axis)
    .word(Reg.IR1 + axis)
    .op(Op.Mul)
    .with(Op.Shl, 4);

export function tint(code: Datapath): void {
  for (const axis of AXES) tinted(code, axis).storeSmall(axis);
}

/** Stores the point that lies IR0 of the way from `color` to the far colour. */
export function fade(code: Datapath, color: (code: Datapath, axis: number) => unknown): void {
  for (const axis of AXES) {
    color(code, axis);
    code
      .set(Local.A)
      .word(Reg.FC + axis)
      .begin()
      .const(0)
      .get(Local.A)
      .op(Op.Sub)
      .add(axis);
    code.mac().toSigned16(axis).word(Reg.IR0).op(Op.Mul).get(Local.A).op(Op.Add).storeSmall(axis);
  }
}

export const fromIr = (code: Datapath, axis: number): Datapath => code.word(Reg.IR1 + axis).with(Op.Shl, FRACTION);

/** Sets MAC to IR times IR0, or adds that to it. */
export function scale(code: Datapath, addsMac: boolean): void {
  for (const axis of AXES) {
    code
      .word(Reg.IR1 + axis)
      .word(Reg.IR0)
      .op(Op.Mul);
    if (!addsMac) code.storeSmall(axis);
    else
      code
        .word(Reg.MAC1 + axis)
        .op(Op.I64ExtendS)
        .get(Local.Shift)
        .op(Op.I64Shl)
        .set(Local.Sum)
        .add(axis)
        .storeSum(axis);
  }
}

export function pushColor(code: Datapath): void {
  code.push(Reg.RGB0, Reg.RGB2, () => {
    code.word(Reg.RGBC).with(Op.And, ~0xffffff);
    for (const axis of AXES) {
      code
        .word(Reg.MAC1 + axis)
        .with(Op.ShrS, 4)
        .saturate(0, 0xff, Flag.ColorSaturated >> axis);
      code.with(Op.Shl, 8 * axis).op(Op.Or);
    }
  });
}
