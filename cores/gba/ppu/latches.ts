import { Video } from '../board';
import { Affine, Dispcnt, Lcd, Layer, Mosaic, mosaicSize, nextMosaicRow } from './registers';
import { Cycle } from './schedule';

/** How far into a line the picture processor begins it, and how much later it samples DISPCNT. */
const START_CYCLE = 2;
const DISPCNT_CYCLE = Cycle.Sprites - START_CYCLE;
const DISPCNT_STAGES = 3;
const TILED = Layer.Bg0 | Layer.Bg1 | Layer.Bg2;
/** The backgrounds that each mode has. */
const BACKGROUNDS = [TILED | Layer.Bg3, TILED, Layer.Bg2 | Layer.Bg3, Layer.Bg2, Layer.Bg2, Layer.Bg2, 0, 0];
/** In lines. It makes no difference by how much more than a frame something is past. */
const LONG_AGO = Video.Lines;

/** From `Latches.carried`. */
export const UNSETTLED = -1;

/** An affine background's running position: 20.8 fixed point, at the screen's left edge. */
export class ReferencePoint {
  /** X, then Y. */
  readonly position = new Int32Array(2);
  /** A bit for each axis that was written during this line. */
  written = 0;

  constructor(
    private readonly io: Uint16Array,
    readonly registers: Lcd,
  ) {}

  nextLine(moves: boolean, reloads: boolean): void {
    const { io, registers, position } = this;
    for (let axis = 0; axis < 2; axis++) {
      const point = registers + Affine.X + 2 * axis;
      let value = position[axis];
      if (reloads || this.written & (1 << axis)) value = io[point] | (io[point + 1] << 16);
      else if (moves) value += (io[registers + Affine.PB + 2 * axis] << 16) >> 16;
      position[axis] = (value << 4) >> 4;
    }
    this.written = 0;
  }
}

/**
 * What the picture processor carries from line to line. It catches up before a register changes and before a line is
 * drawn, so frames that nobody looks at need no events. The reference points and the mosaic row are exact only if
 * every line catches up, which is so in a drawn frame; they start afresh on line 0.
 */
export class Latches {
  readonly points: readonly [ReferencePoint, ReferencePoint];
  /** A bit for each window whose top edge came more lately than its bottom edge. */
  windowsOpen = 0;
  /** Lines since the backgrounds' mosaic block began. */
  mosaicRow = 0;
  /** DISPCNT as sampled on the last three lines, oldest first. */
  private readonly samples = new Uint16Array(DISPCNT_STAGES);
  /** The cycles in which the last line began, and the last that was sampled. */
  private lineStart = -Infinity;
  private sampledLineStart = -Infinity;

  constructor(private readonly io: Uint16Array) {
    this.points = [new ReferencePoint(io, Lcd.BG2PA), new ReferencePoint(io, Lcd.BG3PA)];
  }

  /** A layer goes off at once, but comes on only after the samples have caught up. */
  get layers(): number {
    return ((this.samples[0] & this.io[Lcd.DISPCNT]) >> Dispcnt.LayerShift) & (Layer.All & ~Layer.Backdrop);
  }

  /** Those of them that the mode has. */
  get shownLayers(): number {
    return this.layers & (BACKGROUNDS[this.io[Lcd.DISPCNT] & Dispcnt.Mode] | Layer.Obj);
  }

  get forcedBlank(): boolean {
    return ((this.samples[0] | this.io[Lcd.DISPCNT]) & Dispcnt.ForcedBlank) !== 0;
  }

  /** All that the next frame takes over from this one, or `UNSETTLED` if a change to DISPCNT is still on its way. */
  get carried(): number {
    for (let stage = 0; stage < DISPCNT_STAGES; stage++)
      if (this.samples[stage] !== this.io[Lcd.DISPCNT]) return UNSETTLED;
    return this.windowsOpen;
  }

  /** `origin` is a cycle in which some frame began. */
  catchUp(now: number, origin: number): void {
    const position = (now - origin - START_CYCLE + Video.FrameCycles) | 0;
    const dot = position % Video.LineCycles;
    const lineStart = now - dot;
    if (lineStart > this.lineStart) {
      this.beginLine(((position / Video.LineCycles) | 0) % Video.Lines, linesIn(lineStart - this.lineStart));
      this.lineStart = lineStart;
    }
    const sampled = dot < DISPCNT_CYCLE ? lineStart - Video.LineCycles : lineStart;
    const { samples } = this;
    for (let left = Math.min(linesIn(sampled - this.sampledLineStart), DISPCNT_STAGES); left > 0; left--) {
      samples[0] = samples[1];
      samples[1] = samples[2];
      samples[2] = this.io[Lcd.DISPCNT];
    }
    this.sampledLineStart = sampled;
  }

  private beginLine(line: number, linesPassed: number): void {
    const { io, points, layers } = this;
    for (let window = 0; window < 2; window++) {
      const edges = io[Lcd.WIN0V + window];
      const sinceTop = linesSince(edges >> 8, line);
      const sinceBottom = linesSince(edges & 0xff, line);
      if (sinceBottom <= sinceTop && sinceBottom < linesPassed) this.windowsOpen &= ~(1 << window);
      else if (sinceTop < linesPassed) this.windowsOpen |= 1 << window;
    }
    const newFrame = linesPassed > line;
    const affine = (io[Lcd.DISPCNT] & Dispcnt.Mode) === 0 ? 0 : layers;
    points[0].nextLine((affine & Layer.Bg2) !== 0, newFrame);
    points[1].nextLine((affine & Layer.Bg3) !== 0, newFrame);
    this.mosaicRow = newFrame ? 0 : nextMosaicRow(this.mosaicRow, mosaicSize(io[Lcd.MOSAIC], Mosaic.BgV));
  }
}

/** An edge past the last line is never met. */
const linesSince = (edge: number, line: number): number =>
  edge < Video.Lines ? (line - edge + Video.Lines) % Video.Lines : LONG_AGO;

const linesIn = (cycles: number): number =>
  cycles < LONG_AGO * Video.LineCycles ? ((cycles | 0) / Video.LineCycles) | 0 : LONG_AGO;
