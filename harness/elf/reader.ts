import { TextDecoder } from 'node:util';
import { InputError } from '../base/errors';

const utf8 = new TextDecoder();
/** Enough for 128 bits, seven to a byte. */
const MAX_LEB_BYTES = 19;

/** A cursor over little-endian bytes. Reading past the end throws an `InputError` that says what is damaged. */
export class Reader {
  constructor(
    readonly bytes: Uint8Array,
    /** The start of an error message, such as `game.elf: .debug_line`. */
    readonly what: string,
    public offset = 0,
    readonly end = bytes.length,
  ) {}

  get done(): boolean {
    return this.offset >= this.end;
  }

  /** Another cursor over the same bytes. */
  at(offset: number): Reader {
    if (!(offset >= 0 && offset <= this.end)) this.fail('an offset points outside it');
    return new Reader(this.bytes, this.what, offset, this.end);
  }

  /** Skips `length` bytes and gives a cursor that is confined to them. */
  part(length: number): Reader {
    return new Reader(this.bytes, this.what, this.skip(length), this.offset);
  }

  /** Gives the offset that was skipped from. */
  skip(length: number): number {
    const start = this.offset;
    if (!(length >= 0 && start + length <= this.end)) this.fail('it ends too soon');
    this.offset = start + length;
    return start;
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.offset);
  }

  u8(): number {
    return this.bytes[this.skip(1)];
  }

  u16(): number {
    const at = this.skip(2);
    return this.bytes[at] | (this.bytes[at + 1] << 8);
  }

  u32(): number {
    const { bytes } = this;
    const at = this.skip(4);
    return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
  }

  /** Exact up to 2^53. */
  unsigned(size: number): number {
    const at = this.skip(size);
    let value = 0;
    for (let i = size - 1; i >= 0; i--) value = value * 256 + this.bytes[at + i];
    return value;
  }

  uleb(): number {
    let value = 0;
    for (let count = 0, scale = 1; count < MAX_LEB_BYTES; count++, scale *= 128) {
      const byte = this.u8();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    return this.fail('a number is too long');
  }

  sleb(): number {
    const start = this.offset;
    const value = this.uleb();
    return this.bytes[this.offset - 1] & 0x40 ? value - 128 ** (this.offset - start) : value;
  }

  skipString(): void {
    const nul = this.bytes.indexOf(0, this.offset);
    if (nul < 0) this.fail('a string has no end');
    this.skip(nul + 1 - this.offset);
  }

  string(): string {
    const start = this.offset;
    this.skipString();
    return utf8.decode(this.bytes.subarray(start, this.offset - 1));
  }

  fail(cause: string): never {
    throw new InputError(`${this.what} is damaged: ${cause}`);
  }
}
