/** The usual ways to hide the picture while a scene is loaded, short of a forced blank. */
import { type Memory, Offset, Size } from '../bus/memory';
import { COLOR } from './line';
import {
  coefficient,
  Dispcnt,
  Effect,
  effectOf,
  FIRST_BITMAP_MODE,
  Layer,
  Lcd,
  MODE_4,
  WINDOW_EFFECTS,
} from './registers';

const FULL_FADE = 16;

/** Whether all that these layers could show is faded to black or white. */
export function isFadedOut({ io }: Memory, layers: number): boolean {
  const [dispcnt, bldcnt] = [io[Lcd.DISPCNT], io[Lcd.BLDCNT]];
  if (effectOf(bldcnt) < Effect.Brighten || coefficient(io[Lcd.BLDY]) < FULL_FADE) return false;
  let controls: number = Layer.All;
  if (dispcnt & (Dispcnt.Win0 | Dispcnt.Win1 | Dispcnt.ObjWin)) controls &= io[Lcd.WINOUT];
  if (dispcnt & Dispcnt.ObjWin) controls &= io[Lcd.WINOUT] >> 8;
  if (dispcnt & Dispcnt.Win0) controls &= io[Lcd.WININ];
  if (dispcnt & Dispcnt.Win1) controls &= io[Lcd.WININ] >> 8;
  return (controls & WINDOW_EFFECTS) !== 0 && ((layers | Layer.Backdrop) & ~bldcnt) === 0;
}

/** Whether every colour that these layers could have is the backdrop's. */
export function isOneColor({ io, halfwords }: Memory, layers: number): boolean {
  const mode = io[Lcd.DISPCNT] & Dispcnt.Mode;
  if (mode >= FIRST_BITMAP_MODE && mode !== MODE_4 && layers & Layer.Bg2) return false;
  const first = Offset.Palette >> 1;
  const backdrop = halfwords[first] & COLOR;
  const effect = effectOf(io[Lcd.BLDCNT]);
  if (effect === Effect.Brighten || (effect !== Effect.None && backdrop !== 0)) return false;
  const end = first + (layers & Layer.Obj ? Size.Palette / 2 : Size.Palette / 4);
  for (let at = first; at < end; at++) if ((halfwords[at] & COLOR) !== backdrop) return false;
  return true;
}
