import { Gpu } from '../../../../cores/ps1/gpu/gpu';
import { DeviceBoard } from '../device-board';

export const GP0 = 0x1f801810;
export const GP1 = 0x1f801814;

export const xy = (x: number, y: number): number => (x & 0xffff) | (y << 16);
export const rgb15 = (red: number, green: number, blue: number): number => red | (green << 5) | (blue << 10);

/** A GPU whose drawing area is all of VRAM. */
export class GpuBench {
  readonly board: DeviceBoard;
  readonly gpu: Gpu;

  constructor(region?: 'ntsc' | 'pal') {
    this.board = new DeviceBoard(region);
    this.gpu = new Gpu(this.board);
    this.send(0xe4000000 | (511 << 10) | 1023);
  }

  get status(): number {
    return this.gpu.read(GP1) >>> 0;
  }

  /** As DMA does in small blocks, which never have to wait. */
  send(...words: number[]): this {
    for (let at = 0; at < words.length; at += 16) this.sendBlock(...words.slice(at, at + 16));
    return this;
  }

  sendBlock(...words: number[]): this {
    this.gpu.dmaWrite(Int32Array.from(words), 0, words.length, 0);
    return this;
  }

  /** As the CPU does. */
  write(...words: number[]): this {
    for (const word of words) this.gpu.write(GP0, word | 0);
    return this;
  }

  control(...words: number[]): this {
    for (const word of words) this.gpu.write(GP1, word | 0);
    return this;
  }

  upload(x: number, y: number, rows: number[][]): this {
    const pixels = rows.flat();
    this.send(0xa0000000, xy(x, y), xy(rows[0].length, rows.length));
    for (let at = 0; at < pixels.length; at += 2) this.send(xy(pixels[at], pixels[at + 1] ?? 0));
    return this;
  }

  /** With the mask bit, row after row. */
  download(x: number, y: number, width: number, height = 1): number[] {
    this.send(0xc0000000, xy(x, y), xy(width, height));
    const pixels = [];
    while (pixels.length < width * height) {
      const word = this.gpu.read(GP0);
      pixels.push(word & 0xffff, word >>> 16);
    }
    return pixels.slice(0, width * height);
  }

  /** The top left of VRAM, with `#` for each pixel that is not 0. */
  shape(width: number, height: number): string[] {
    return Array.from({ length: height }, (_, y) =>
      this.download(0, y, width)
        .map((pixel) => (pixel ? '#' : '.'))
        .join(''),
    );
  }
}
