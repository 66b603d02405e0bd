import type { Picture } from '../../cores/core';

type Depth = Picture['depth'];

const widen = (channel: number): number => (channel << 3) | (channel >> 2);

/** To `0xBBGGRR`. */
const toTrueColour = (pixel: number, depth: Depth): number =>
  depth === 24 ? pixel : widen(pixel & 31) | (widen((pixel >> 5) & 31) << 8) | (widen((pixel >> 10) & 31) << 16);

/** From `0xBBGGRR`. Emulators widen five bits in several ways, and all of them keep the top five. */
export const fromTrueColour = (colour: number, depth: Depth): number =>
  depth === 24 ? colour : ((colour >> 3) & 31) | (((colour >> 11) & 31) << 5) | (((colour >> 19) & 31) << 10);

export const swapRedAndBlue = (colour: number): number => ((colour & 0xff) << 16) | (colour & 0xff00) | (colour >> 16);

/** `#rrggbb` */
export const toCss = (pixel: number, depth: Depth): string =>
  `#${swapRedAndBlue(toTrueColour(pixel, depth)).toString(16).padStart(6, '0')}`;

export function toRgba({ pixels, depth }: Picture): Uint8Array<ArrayBuffer> {
  const rgba = new Uint32Array(pixels.length);
  for (let i = 0; i < pixels.length; i++) rgba[i] = toTrueColour(pixels[i], depth) | 0xff000000;
  return new Uint8Array(rgba.buffer);
}
