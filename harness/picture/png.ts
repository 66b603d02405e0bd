import type { PNG } from 'pngjs';
import type { Picture } from '../../cores/core';
import { messageOf } from '../errors';
import { InputFile, MIB } from '../files/read';
import { pngjs } from '../libraries';
import { fromTrueColour, toRgba } from './colour';

const SIGNATURE = '\x89PNG\r\n\x1a\n';
const WIDTH_OFFSET = 16;
const HEIGHT_OFFSET = 20;
const MAX_SIDE = 4096;
/** The largest picture, at 16 bits a channel and not compressed, with room to spare. */
const MAX_FILE_SIZE = 160 * MIB;
const TRUE_COLOUR = 2;

export function encodeRgba(width: number, height: number, rgba: Uint8Array): Buffer {
  const png = { width, height, data: Buffer.from(rgba.buffer, rgba.byteOffset, rgba.length) } as PNG;
  return pngjs().PNG.sync.write(png, { colorType: TRUE_COLOUR, filterType: 0, deflateStrategy: 0 });
}

export const encodePng = (picture: Picture): Buffer => encodeRgba(picture.width, picture.height, toRgba(picture));

function decode(file: InputFile): PNG {
  if (!file.refuseIfEmpty().startsWith(SIGNATURE)) throw file.error('it is not a PNG file');
  if (file.size < HEIGHT_OFFSET + 4) throw file.error('the PNG is truncated');
  const [width, height] = [WIDTH_OFFSET, HEIGHT_OFFSET].map((offset) => file.head.readUInt32BE(offset));
  if (width > MAX_SIDE || height > MAX_SIDE) {
    throw file.error(`it is ${width} x ${height}, over the limit of ${MAX_SIDE} x ${MAX_SIDE} for a PNG`);
  }
  const bytes = file.read(MAX_FILE_SIZE, 'a PNG');
  try {
    return pngjs().PNG.sync.read(bytes);
  } catch (error) {
    throw file.error(`the PNG is truncated or damaged (${messageOf(error)})`);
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
