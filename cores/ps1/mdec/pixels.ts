import { BLOCK_SIZE } from './block';

/** In the command word. */
export const enum Format {
  SetBit15 = 1 << 25,
  Signed = 1 << 26,
  DepthShift = 27,
}

export const enum Depth {
  Mono4,
  Mono8,
  Color24,
  Color15,
}

export const depthOf = (command: number): Depth => (command >> Format.DepthShift) & 3;
export const isColor = (command: number): boolean => depthOf(command) >= Depth.Color24;

const WORDS_PER_BLOCK = [8, 16, 48, 32];
export const blockWords = (command: number): number => WORDS_PER_BLOCK[depthOf(command)];

/** Rounds a channel with three fraction bits to its top `bits` bits, unsigned. */
function narrow(value: number, bits: number): number {
  const shift = 11 - bits;
  return Math.max(0, Math.min((1 << bits) - 1, (value + 0x400 + (1 << (shift - 1))) >> shift));
}

export function writeMono(command: number, luminance: Int8Array, output: Uint8Array, at: number): void {
  const sign = command & Format.Signed ? 0x88 : 0;
  if (depthOf(command) === Depth.Mono8) {
    for (let i = 0; i < BLOCK_SIZE; i++) output[at + i] = (luminance[i] + 0x80) ^ (sign & 0x80);
    return;
  }
  for (let i = 0; i < BLOCK_SIZE; i += 2) {
    output[at++] = (narrow(luminance[i] << 3, 4) | (narrow(luminance[i + 1] << 3, 4) << 4)) ^ sign;
  }
}

/** `quarter` is the block's place in the macroblock, in reading order. */
export function writeColor(
  command: number,
  quarter: number,
  [luminance, cr, cb]: readonly Int8Array[],
  output: Uint8Array,
  at: number,
): void {
  const bits = depthOf(command) === Depth.Color24 ? 8 : 5;
  const sign = command & Format.Signed ? 1 << (bits - 1) : 0;
  const bit15 = command & Format.SetBit15 ? 0x80 : 0;
  const origin = ((quarter & 2) << 4) | ((quarter & 1) << 2);
  for (let i = 0; i < BLOCK_SIZE; i++) {
    const chroma = origin + ((i >> 4) << 3) + ((i & 7) >> 1);
    const y = luminance[i] << 3;
    // The JPEG weights, in 256ths.
    const red = narrow(y + (Math.imul(359, cr[chroma]) >> 5), bits) ^ sign;
    const green = narrow(y + (Math.imul(-88, cb[chroma]) >> 5) + (Math.imul(-183, cr[chroma]) >> 5), bits) ^ sign;
    const blue = narrow(y + (Math.imul(454, cb[chroma]) >> 5), bits) ^ sign;
    if (bits === 8) {
      output[at++] = red;
      output[at++] = green;
      output[at++] = blue;
    } else {
      output[at++] = red | (green << 5);
      output[at++] = (green >> 3) | (blue << 2) | bit15;
    }
  }
}
