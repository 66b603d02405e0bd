import { asHalfwords } from '../../arena';
import { Video } from '../board';
import { Size, type Memory } from '../bus/memory';

/** A line buffer has a halfword for each pixel, and room for a tile on each side, so that tiles need no clipping. */
export const enum Line {
  Left = 8,
  Right = Left + Video.Width,
  Size = Right + 8,
}

/** Where a pixel lies in a line buffer, in bytes. */
export const placeOf = (x: number): number => 2 * (Line.Left + x);

export const COLOR = 0x7fff;
/** Beside the colour, in a layer. */
export const OPAQUE = 0x8000;
/** Beside the colour, in the composed line. */
export const SECOND_TARGET = 0x8000;
/** In place of a palette index: the sprite has no texture here. */
export const OUTSIDE = -1;

/** What the pixel on top asks of the colour effects. */
export const enum Role {
  FirstTarget = 1 << 0,
  SemiTransparent = 1 << 10,
}

/** A dot of the sprite line. Its colour is looked up only when the line is shown. */
export const enum Dot {
  /** Into the sprites' palette; 0 is transparent. */
  Index = 0xff,
  PriorityShift = 8,
  Priority = 3 << PriorityShift,
  SemiTransparent = Role.SemiTransparent,
  Mosaic = 1 << 11,
  Window = 1 << 12,
}

/** What the kernels work on, all in the arena. */
export class Buffers {
  /** The palette indices of one background or sprite. */
  readonly indices: Uint16Array;
  /** The colours of one background, and those of the sprites. */
  readonly layer: Uint16Array;
  readonly spriteColors: Uint16Array;
  /** Each pixel's window control. */
  readonly controls: Uint16Array;
  /** The two uppermost colours so far, and the upper one's `Role`. */
  readonly top: Uint16Array;
  readonly under: Uint16Array;
  readonly roles: Uint16Array;

  /** These outlast a line, and so belong to a machine. */
  readonly dots: Uint16Array;
  /** OAM as it was when it was last looked through. */
  readonly seenOam: Uint16Array;
  /** The frame that is being drawn, and the last that was finished. */
  readonly canvas: Uint16Array;
  readonly finished: Uint16Array;

  constructor({ arena }: Memory) {
    const line = (): Uint16Array => asHalfwords(arena.shared(2 * Line.Size));
    const frame = (): Uint16Array => asHalfwords(arena.state(2 * Video.Width * Video.Height));
    this.indices = line();
    this.layer = line();
    this.spriteColors = line();
    this.controls = line();
    this.top = line();
    this.under = line();
    this.roles = line();
    this.dots = asHalfwords(arena.state(2 * Line.Size));
    this.seenOam = asHalfwords(arena.state(Size.Oam));
    this.canvas = frame();
    this.finished = frame();
  }
}
