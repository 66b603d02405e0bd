import { Video } from '../board';
import { Line } from './line';
import { Dispcnt, Layer, Lcd } from './registers';
import { Dot, type Sprites } from './sprites';

/** Works out which layers, and whether colour effects, each pixel of a line may show. */
export class Windows {
  /** A window control for each pixel. Filled in only where `everywhere` and `somewhere` differ. */
  readonly controls = new Uint8Array(Line.Size);
  everywhere: number = Layer.All;
  somewhere: number = Layer.All;

  constructor(private readonly io: Uint16Array) {}

  /** `open` has a bit for each of windows 0 and 1 that reaches this line. */
  prepare(open: number, sprites: Sprites, spritesShown: boolean): void {
    const { io, controls } = this;
    const dispcnt = io[Lcd.DISPCNT];
    const objWindow = spritesShown && (dispcnt & Dispcnt.ObjWin) !== 0;
    const any = objWindow || (dispcnt & (Dispcnt.Win0 | Dispcnt.Win1)) !== 0;
    this.everywhere = this.somewhere = any ? io[Lcd.WINOUT] & Layer.All : Layer.All;
    if (!any) return;
    controls.fill(this.everywhere);
    if (objWindow && sprites.flags & Dot.Window) {
      const control = this.use(io[Lcd.WINOUT] >> 8);
      const { dots } = sprites;
      for (let x = 0; x < Video.Width; x++) if (dots[x] & Dot.Window) controls[Line.Left + x] = control;
    }
    if (dispcnt & Dispcnt.Win1 && open & 2) this.cover(io[Lcd.WIN0H + 1], io[Lcd.WININ] >> 8);
    if (dispcnt & Dispcnt.Win0 && open & 1) this.cover(io[Lcd.WIN0H], io[Lcd.WININ]);
  }

  /** A window whose left edge is past its right one stays open into the next line. */
  private cover(edges: number, control: number): void {
    const left = edges >> 8;
    const right = edges & 0xff;
    if (left === right) return;
    if (left === 0 && right >= Video.Width) this.everywhere = this.somewhere = control & Layer.All;
    this.controls.fill(this.use(control), Line.Left + left, left < right ? Line.Left + right : Line.Right);
    if (left > right) this.controls.fill(control & Layer.All, Line.Left, Line.Left + right);
  }

  private use(control: number): number {
    this.everywhere &= control;
    this.somewhere |= control & Layer.All;
    return control & Layer.All;
  }
}
