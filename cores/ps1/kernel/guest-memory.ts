import type { Width } from '../../core';
import { type KernelMemory, RAM_SIZE } from '../board';
import { physical } from '../bus/address';
import { decodeLatin1, encodeLatin1 } from '../latin1';

/** RAM answers four times over. */
const RAM_END = 4 * RAM_SIZE;
const KSEG0_INDEX = 4;
const KSEG1_INDEX = 5;

/** Physical ranges, besides RAM, in which an access raises no bus error. */
const OTHER_RANGES = [
  [0x1f000000, 0x1f080000],
  [0x1f800000, 0x1f800400],
  [0x1f801000, 0x1f803000],
  [0x1fc00000, 0x1fc80000],
];

/** Ends a kernel call where Sony's kernel would take an exception. */
export class BadAddress extends Error {
  constructor(readonly address: number) {
    super('bad address');
  }
}

/** Memory as the kernel's routines use it. Every access is checked, which also bounds the work of any one call. */
export class GuestMemory {
  constructor(private readonly memory: KernelMemory) {}

  /** How many bytes from `address` on can be reached. */
  extent(address: number): number {
    const segment = address >>> 29;
    if (segment !== 0 && segment !== KSEG0_INDEX && segment !== KSEG1_INDEX) return 0;
    const at = physical(address);
    if (at < RAM_END) return RAM_END - at;
    const range = OTHER_RANGES.find(([start, end]) => at >= start && at < end);
    return range ? range[1] - at : 0;
  }

  holdsCode(address: number): boolean {
    return address % 4 === 0 && this.extent(address) > 0;
  }

  /** Unsigned. */
  read(address: number, width: Width): number {
    return this.memory.read(this.aligned(address, width), width);
  }

  write(address: number, width: Width, value: number): void {
    this.memory.write(this.aligned(address, width), width, value);
  }

  byte(address: number): number {
    return this.read(address, 8);
  }

  /** Signed, as registers are. */
  word(address: number): number {
    return this.read(address, 32) | 0;
  }

  setWord(address: number, value: number): void {
    this.write(address, 32, value);
  }

  words(address: number, count: number): Int32Array {
    return new Int32Array(this.bytes(this.aligned(address, 32), count * 4).buffer);
  }

  setWords(address: number, values: ArrayLike<number>): void {
    this.setBytes(this.aligned(address, 32), new Uint8Array(new Int32Array(values).buffer));
  }

  /** A copy. */
  bytes(address: number, length: number): Uint8Array {
    this.require(address, length);
    const start = address & (RAM_SIZE - 1);
    if (physical(address) < RAM_END && start + length <= RAM_SIZE) return this.memory.ram.slice(start, start + length);
    return new Uint8Array(length).map((_, index) => this.memory.read((address + index) | 0, 8));
  }

  setBytes(address: number, bytes: Uint8Array): void {
    this.require(address, bytes.length);
    if (physical(address) >= RAM_END) {
      return bytes.forEach((byte, index) => this.memory.write((address + index) | 0, 8, byte));
    }
    for (let done = 0; done < bytes.length;) {
      const length = RAM_SIZE - ((address + done) & (RAM_SIZE - 1));
      this.memory.writeBytes((address + done) | 0, bytes.subarray(done, done + length));
      done += length;
    }
  }

  fill(address: number, length: number, byte: number): void {
    this.require(address, length);
    this.setBytes(address, new Uint8Array(length).fill(byte));
  }

  /** Up to the ending zero, or `limit` characters. */
  string(address: number, limit = Infinity): string {
    let length = 0;
    while (length < limit && this.byte(address + length) !== 0) length++;
    return decodeLatin1(this.bytes(address, length));
  }

  /** With an ending zero. */
  setString(address: number, text: string): void {
    this.setBytes(address, encodeLatin1(`${text}\0`));
  }

  require(address: number, length: number): void {
    const extent = this.extent(address);
    if (length > extent) throw new BadAddress(address + extent);
  }

  private aligned(address: number, width: Width): number {
    if (address & ((width >> 3) - 1) || this.extent(address) === 0) throw new BadAddress(address);
    return address | 0;
  }
}
