import { createHash } from 'node:crypto';
import type { Picture } from '../../cores/core';
import { checkInteger } from '../base/arguments';
import { toRgba } from './colour';
import { encodePng } from './png';

/** A picture from the console. Two are equal to Jest's `toEqual` if they have the same pixels. */
export interface Screen {
  readonly width: number;
  readonly height: number;
  /** Bits a pixel: 15, or 24 in the PS1's 24-bit mode. */
  readonly depth: 15 | 24;
  /** The SHA-256 of the pixels as 8-bit RGBA, in hexadecimal. */
  readonly hash: string;
  /** 15-bit with red lowest, or `0xBBGGRR` at depth 24. */
  pixel(x: number, y: number): number;
  png(): Buffer;
}

export function screenOf(picture: Picture): Screen {
  const { width, height, depth, pixels } = picture;
  let hash: string | undefined;
  const screen: Screen = {
    width,
    height,
    depth,
    get hash() {
      return (hash ??= createHash('sha256').update(toRgba(picture)).digest('hex'));
    },
    pixel: (x, y) => pixels[checkInteger('y', y, 0, height - 1) * width + checkInteger('x', x, 0, width - 1)],
    png: () => encodePng(picture),
  };
  // Jest compares functions by identity, which would make any two screens differ.
  return Object.defineProperties(screen, { pixel: { enumerable: false }, png: { enumerable: false } });
}
