import { Video } from '../board';

/** A pixel of a line buffer: a colour, and above it the `Layer` that it came from. 0 is transparent. */
export const enum Pixel {
  Color = 0x7fff,
  LayerShift = 16,
  /** Of a sprite that blends whatever BLDCNT's effect and first targets are. */
  SemiTransparent = 1 << 22,
}

/** Line buffers have room for a tile on each side of the screen, so that tiles need no clipping. */
export const enum Line {
  Left = 8,
  Right = Left + Video.Width,
  Size = Right + 8,
}
