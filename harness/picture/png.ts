import type { PNG } from 'pngjs';
import type { Picture } from '../../cores/core';
import { messageOf } from '../base/errors';
import { InputFile } from '../base/files/read';
import { pngjs } from '../base/libraries';
import { fromTrueColour, toRgba } from './colour';
import { TRUE_COLOUR, checkPng, damagedPng } from './png-chunks';

export function encodeRgba(width: number, height: number, rgba: Uint8Array): Buffer {
  const png = { width, height, data: Buffer.from(rgba.buffer, rgba.byteOffset, rgba.length) } as PNG;
  return pngjs().PNG.sync.write(png, { colorType: TRUE_COLOUR, filterType: 0, deflateStrategy: 0 });
}

export const encodePng = (picture: Picture): Buffer => encodeRgba(picture.width, picture.height, toRgba(picture));

function decode(file: InputFile, bytes: Buffer): Buffer {
  try {
    return pngjs().PNG.sync.read(bytes).data;
  } catch (error) {
    throw damagedPng(file, messageOf(error));
  }
}

/** Any kind of PNG, narrowed to `depth`. Alpha is ignored: a console's screen has none. */
export function readPng(path: string, depth: Picture['depth']): Picture {
  const file = new InputFile(path, 'PNG');
  const { width, height, bare } = checkPng(file);
  const rgba = decode(file, bare);
  const pixels = new Uint32Array(width * height);
  let [colour, narrowed] = [0, 0];
  for (let i = 0, at = 0; i < pixels.length; i++, at += 4) {
    const next = rgba[at] | (rgba[at + 1] << 8) | (rgba[at + 2] << 16);
    if (next !== colour) narrowed = fromTrueColour((colour = next), depth);
    pixels[i] = narrowed;
  }
  return { width, height, depth, pixels };
}

/** In place of a colour. */
export const TRANSPARENT = -1;
const LEAST_OPAQUE_ALPHA = 0x80;

/** A sprite or a font: each pixel is `0xBBGGRR` or `TRANSPARENT`. */
export function readArtwork(file: InputFile): { width: number; height: number; pixels: Int32Array } {
  const { width, height, bare } = checkPng(file, true);
  const rgba = decode(file, bare);
  const pixelAt = (_: unknown, i: number): number =>
    rgba[4 * i + 3] < LEAST_OPAQUE_ALPHA ? TRANSPARENT : rgba.readUIntLE(4 * i, 3);
  return { width, height, pixels: Int32Array.from({ length: width * height }, pixelAt) };
}
