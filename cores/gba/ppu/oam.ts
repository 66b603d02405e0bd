/** An entry is four halfwords: three attributes and a part of some matrix. */
export const enum Oam {
  Entries = 128,
  EntryHalfwords = 4,
  MatrixHalfwords = 16,
}

export const ENTRY_BYTES = 2 * Oam.EntryHalfwords;

export const enum Attr0 {
  Y = 0xff,
  Affine = 1 << 8,
  /** Of an affine sprite; it hides any other. */
  DoubleSize = 1 << 9,
  Mode = 3 << 10,
  SemiTransparent = 1 << 10,
  Window = 2 << 10,
  Mosaic = 1 << 12,
  Colors256 = 1 << 13,
}

export const enum Attr1 {
  FlipH = 1 << 12,
  FlipV = 1 << 13,
}

export const enum Attr2 {
  Tile = 0x3ff,
}

export const TILE_BYTES = 32;
/** Sprites' tile offsets wrap at 32 KiB. */
export const TILE_SPACE = 0x7fff;

export const spriteX = (attr1: number): number => (attr1 << 23) >> 23;
export const matrixOf = (attr1: number): number => (attr1 >> 9) & 31;
export const priorityOf = (attr2: number): number => (attr2 >> 10) & 3;
export const paletteBank = (attr2: number): number => (attr2 >> 12) << 4;

/** By shape, then size. The fourth shape is prohibited. */
const WIDTHS = Uint8Array.of(8, 16, 32, 64, 16, 32, 32, 64, 8, 8, 16, 32, 8, 8, 8, 8);
const HEIGHTS = Uint8Array.of(8, 16, 32, 64, 8, 8, 16, 32, 16, 32, 32, 64, 8, 8, 8, 8);
const TALLEST = 64;

export const spriteWidth = (attr0: number, attr1: number): number => WIDTHS[((attr0 >> 14) << 2) | (attr1 >> 14)];
export const spriteHeight = (attr0: number, attr1: number): number => HEIGHTS[((attr0 >> 14) << 2) | (attr1 >> 14)];

/** 1 if the sprite's box is twice its size, else 0. */
export const doubling = (attr0: number): number => (attr0 >> 9) & 1;

export const boxWidth = (attr0: number, attr1: number): number => spriteWidth(attr0, attr1) << doubling(attr0);

const isOff = (attr0: number): boolean => (attr0 & (Attr0.Affine | Attr0.DoubleSize)) === Attr0.DoubleSize;

/** A quick test: false if no box at that place has the line, whatever its size. */
export const mayCover = (attr0: number, line: number): boolean =>
  !isOff(attr0) && ((line - attr0) & Attr0.Y) < TALLEST << doubling(attr0);

/** The lines that the sprite's box covers; 0 if it is hidden. */
export function boxHeight(attr0: number, attr1: number): number {
  const hidden = isOff(attr0) || (attr0 & Attr0.Mode) === Attr0.Mode;
  return hidden ? 0 : spriteHeight(attr0, attr1) << doubling(attr0);
}

/** A box that wraps past line 255 shows only at the top of the screen. */
export function boxTop(attr0: number, height: number): number {
  const top = attr0 & Attr0.Y;
  return top + height > Attr0.Y ? top - 256 : top;
}
