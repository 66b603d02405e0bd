import type { Picture } from '../../cores/core';
import { checkInteger } from '../arguments';
import { encodePng } from './png';

/** A picture from the console. */
export interface Screen {
  readonly width: number;
  readonly height: number;
  /** Bits a pixel: 15, or 24 in the PS1's 24-bit mode. */
  readonly depth: 15 | 24;
  /** 15-bit with red lowest, or `0xBBGGRR` at depth 24. */
  pixel(x: number, y: number): number;
  png(): Buffer;
}

export function screenOf(picture: Picture): Screen {
  const { width, height, depth, pixels } = picture;
  return {
    width,
    height,
    depth,
    pixel: (x, y) => pixels[checkInteger('y', y, 0, height - 1) * width + checkInteger('x', x, 0, width - 1)],
    png: () => encodePng(picture),
  };
}
