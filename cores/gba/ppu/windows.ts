import { Video } from '../board';
import type { Kernels } from './kernels/kernels';
import { Dot, Line, placeOf, type Buffers } from './line';
import { Dispcnt, Layer, Lcd } from './registers';
import type { Sprites } from './sprites';

/** Works out which layers, and whether colour effects, each pixel of a line may show. */
export class Windows {
  /** The bits that all the line's controls have, and those that any has. */
  everywhere: number = Layer.All;
  somewhere: number = Layer.All;

  constructor(
    private readonly io: Uint16Array,
    private readonly buffers: Buffers,
    private readonly kernels: Kernels,
  ) {}

  /** Fills `Buffers.controls`. `open` has a bit for each of windows 0 and 1 that reaches this line. */
  prepare(open: number, sprites: Sprites, spritesShown: boolean): void {
    const { io } = this;
    const { controls, dots } = this.buffers;
    const dispcnt = io[Lcd.DISPCNT];
    const objWindow = spritesShown && (dispcnt & Dispcnt.ObjWin) !== 0;
    const any = objWindow || (dispcnt & (Dispcnt.Win0 | Dispcnt.Win1)) !== 0;
    this.everywhere = this.somewhere = any ? io[Lcd.WINOUT] & Layer.All : Layer.All;
    this.kernels.fill(controls.byteOffset, this.everywhere);
    if (objWindow && sprites.flags & Dot.Window) {
      const control = this.use(io[Lcd.WINOUT] >> 8);
      for (let i = Line.Left + sprites.start; i < Line.Left + sprites.end; i++) {
        if (dots[i] & Dot.Window) controls[i] = control;
      }
    }
    if (dispcnt & Dispcnt.Win1 && open & 2) this.addWindow(io[Lcd.WIN0H + 1], io[Lcd.WININ] >> 8);
    if (dispcnt & Dispcnt.Win0 && open & 1) this.addWindow(io[Lcd.WIN0H], io[Lcd.WININ]);
  }

  /** A window whose left edge is past its right one stays open into the next line. */
  private addWindow(edges: number, control: number): void {
    const left = edges >> 8;
    const right = edges & 0xff;
    this.cover(left, left > right ? Video.Width : right, control);
    if (left > right) this.cover(0, right, control);
  }

  private cover(left: number, right: number, control: number): void {
    const end = Math.min(right, Video.Width);
    if (left >= end) return;
    if (end - left === Video.Width) this.everywhere = this.somewhere = control & Layer.All;
    this.kernels.cover(placeOf(left), placeOf(end), this.use(control));
  }

  private use(control: number): number {
    this.everywhere &= control;
    this.somewhere |= control & Layer.All;
    return control & Layer.All;
  }
}
