import type { PNG } from 'pngjs';
import type { Picture } from '../../cores/core';
import { messageOf } from '../errors';
import { InputFile } from '../files/read';
import { pngjs } from '../libraries';
import { fromTrueColour, toRgba } from './colour';
import { barePng, damagedPng } from './png-chunks';

const TRUE_COLOUR = 2;

export function encodeRgba(width: number, height: number, rgba: Uint8Array): Buffer {
  const png = { width, height, data: Buffer.from(rgba.buffer, rgba.byteOffset, rgba.length) } as PNG;
  return pngjs().PNG.sync.write(png, { colorType: TRUE_COLOUR, filterType: 0, deflateStrategy: 0 });
}

export const encodePng = (picture: Picture): Buffer => encodeRgba(picture.width, picture.height, toRgba(picture));

function decode(file: InputFile): PNG {
  const bytes = barePng(file);
  try {
    return pngjs().PNG.sync.read(bytes);
  } catch (error) {
    throw damagedPng(file, messageOf(error));
  }
}

/** Any kind of PNG, narrowed to `depth`. Alpha is ignored: a console's screen has none. */
export function readPng(path: string, depth: Picture['depth']): Picture {
  const { width, height, data } = decode(new InputFile(path, 'PNG'));
  const pixels = new Uint32Array(width * height);
  for (let i = 0; i < pixels.length; i++) {
    pixels[i] = fromTrueColour(data[4 * i] | (data[4 * i + 1] << 8) | (data[4 * i + 2] << 16), depth);
  }
  return { width, height, depth, pixels };
}
