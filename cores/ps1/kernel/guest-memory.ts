import { asWords } from '../../arena';
import type { Width } from '../../core';
import { BIOS_SIZE, type KernelMemory, RAM_SIZE } from '../board';
import { BIOS, EXPANSION_1, EXPANSION_2_END, IO, physical, SCRATCHPAD, SCRATCHPAD_SIZE, within } from '../bus/address';
import { decodeLatin1, encodeLatin1 } from '../latin1';

/** RAM answers four times over. */
const RAM_END = 4 * RAM_SIZE;
const EXPANSION_1_SIZE = 0x80000;

/** Physical ranges besides RAM, in which an access raises no bus error. */
const OTHER_RANGES = [
  { start: SCRATCHPAD, size: SCRATCHPAD_SIZE },
  { start: IO, size: EXPANSION_2_END - IO },
  { start: EXPANSION_1, size: EXPANSION_1_SIZE },
  { start: BIOS, size: BIOS_SIZE },
];

/** Ends a kernel call where Sony's kernel would take an exception. */
export class BadAddress extends Error {
  constructor(readonly address: number) {
    super('bad address');
  }
}

/** Memory as the kernel's routines use it. Every access is checked, which also bounds the work of any one call. */
export class GuestMemory {
  private readonly ramWords: Int32Array;

  constructor(private readonly memory: KernelMemory) {
    this.ramWords = asWords(memory.ram);
  }

  /** How many bytes from `address` on can be reached. */
  extent(address: number): number {
    const at = physical(address);
    if (at < RAM_END) return RAM_END - at;
    for (const { start, size } of OTHER_RANGES) if (within(at, start, size)) return start + size - at;
    return 0;
  }

  holdsCode(address: number): boolean {
    return this.holdsWords(address, 1);
  }

  holdsWords(address: number, count: number): boolean {
    return (address & 3) === 0 && this.extent(address) >= 4 * count;
  }

  /** Unsigned. */
  read(address: number, width: Width): number {
    return this.memory.read(this.aligned(address, width), width);
  }

  write(address: number, width: Width, value: number): void {
    this.memory.write(this.aligned(address, width), width, value);
  }

  byte(address: number): number {
    return this.read(address, 8) | 0;
  }

  /** Signed, as registers are. */
  word(base: number, offset = 0): number {
    const address = (base + offset) | 0;
    const inRam = physical(address) < RAM_END && (address & 3) === 0;
    return inRam ? this.ramWords[(address & (RAM_SIZE - 1)) >> 2] : this.read(address, 32) | 0;
  }

  setWord(address: number, value: number): void {
    this.write(address, 32, value);
  }

  words(address: number, count: number): number[] {
    const values: number[] = [];
    for (let i = 0; i < count; i++) values.push(this.word(address + 4 * i));
    return values;
  }

  setWords(address: number, values: ArrayLike<number>): void {
    this.requireWords(address, values.length);
    for (let i = 0; i < values.length; i++) this.memory.write((address + 4 * i) | 0, 32, values[i]);
  }

  /** A copy. */
  bytes(address: number, length: number): Uint8Array {
    this.require(address, length);
    const start = address & (RAM_SIZE - 1);
    if (physical(address) < RAM_END && start + length <= RAM_SIZE) return this.memory.readBytes(address, length);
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
    if (length > extent) this.refuse((address + extent) | 0);
  }

  requireWords(address: number, count: number): void {
    this.require(this.aligned(address, 32), 4 * count);
  }

  private aligned(address: number, width: Width): number {
    if (address & ((width >> 3) - 1) || this.extent(address) === 0) this.refuse(address);
    return address | 0;
  }

  private refuse(address: number): void {
    'use javascript';
    throw new BadAddress(address);
  }
}
