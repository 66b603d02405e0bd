/** Sony's versions of these run from the ROM a byte at a time. They are as slow here, and have the same flaws. */
import type { Context } from '../context';
import type { Service } from '../routine';

/** For each byte: psx-spx's figures for `memcpy` and `bzero`. */
export const COPY_CYCLES = 160;
export const SCAN_CYCLES = 105;

/** Upwards, so that a source just below its destination repeats. */
function copy(k: Context, to: number, from: number, length: number): void {
  if (length <= 0) return;
  const { memory } = k;
  memory.require(from, length);
  memory.require(to, length);
  for (let i = 0; i < length; i++) memory.write(to + i, 8, memory.byte(from + i));
  k.charge(length * COPY_CYCLES);
}

function memcpy(k: Context, to: number, from: number, length: number): number {
  if (to !== 0) copy(k, to, from, length);
  return to;
}

export function bcopy(k: Context, from: number, to: number, length: number): number {
  if (from !== 0) copy(k, to, from, length);
  return from;
}

/** A move to a higher address that overlaps takes one byte too many. */
function memmove(k: Context, to: number, from: number, length: number): number {
  if (to === 0 || to <= from || to >= from + length) return memcpy(k, to, from, length);
  k.memory.setBytes(to, k.memory.bytes(from, length + 1));
  k.charge(length * COPY_CYCLES);
  return to;
}

function memset(k: Context, to: number, byte: number, length: number): number {
  if (to === 0 || length <= 0) return 0;
  k.memory.require(to, length);
  for (let i = 0; i < length; i++) k.memory.write(to + i, 8, byte & 0xff);
  k.charge(length * SCAN_CYCLES);
  return to;
}

export const bzero = (k: Context, to: number, length: number): number => memset(k, to, 0, length);

/** Gives the difference of the bytes after the first two that differ. */
function memcmp(k: Context, a: number, b: number, length: number): number {
  if (a === 0 || b === 0) return 0;
  const { memory } = k;
  for (let i = 0; i < length; i++) {
    k.charge(COPY_CYCLES);
    if (memory.byte(a + i) !== memory.byte(b + i)) return memory.byte(a + i + 1) - memory.byte(b + i + 1);
  }
  return 0;
}

function memchr(k: Context, start: number, byte: number, length: number): number {
  for (let i = 0; start !== 0 && i < length; i++) {
    k.charge(SCAN_CYCLES);
    if (k.memory.byte(start + i) === (byte & 0xff)) return start + i;
  }
  return 0;
}

export const MEMORY: Service = {
  routines: { memcpy, bcopy, memmove, memset, bzero, memcmp, memchr },
  frequent: [memcpy, memset, bzero],
};
