import { asHalfwords, asWords } from '../../arena';
import type { Width } from '../../core';

/** A power-of-two block of bytes, which repeats through all addresses. */
export class Memory {
  readonly words: Int32Array;
  private readonly halfwords: Uint16Array;
  private readonly mask: number;

  constructor(readonly bytes: Uint8Array) {
    this.words = asWords(bytes);
    this.halfwords = asHalfwords(bytes);
    this.mask = bytes.length - 1;
  }

  read(address: number, width: Width): number {
    const offset = address & this.mask;
    if (width === 32) return this.words[offset >> 2];
    return width === 16 ? this.halfwords[offset >> 1] : this.bytes[offset];
  }

  write(address: number, width: Width, value: number): void {
    const offset = address & this.mask;
    if (width === 32) this.words[offset >> 2] = value;
    else if (width === 16) this.halfwords[offset >> 1] = value;
    else this.bytes[offset] = value;
  }
}
