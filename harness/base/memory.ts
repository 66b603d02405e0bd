import type { Core, Width } from '../../cores/core';

/** Byte by byte where the address is not aligned. */
export function peekValue(core: Pick<Core, 'peek'>, address: number, width: Width): number {
  const size = width / 8;
  if (address % size === 0) return core.peek(address, width) >>> 0;
  return peekBytes(core, address, size).reduceRight((value, byte) => value * 256 + byte, 0);
}

export function peekBytes(core: Pick<Core, 'peek'>, address: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = core.peek((address + i) >>> 0, 8);
  return bytes;
}

/** For plain RAM. */
export function pokeBytes(core: Core, address: number, bytes: Uint8Array): void {
  for (let i = 0; i < bytes.length; i++) core.poke((address + i) >>> 0, 8, bytes[i]);
}

/** The same memory, not a copy. */
export const bytesOf = (view: ArrayBufferView): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

/** Where the program was when the BIOS, the kernel or a handler took its registers. */
export interface Held {
  readonly pc: number;
  readonly stackPointer: number;
}

export interface LateStore {
  readonly register: number;
  readonly value: number;
  readonly held: Held;
}

/** A change to memory, or to a register by `CpuPort`'s numbers. */
export type Store =
  | { readonly address: number; readonly width: Width; readonly value: number }
  | { readonly register: number; readonly value: number }
  | LateStore;

export function applyStores(core: Core, stores: readonly Store[], later: (store: LateStore) => void): void {
  for (const store of stores) {
    if ('held' in store) later(store);
    else if ('register' in store) core.cpu.set(store.register, store.value);
    else core.poke(store.address, store.width, store.value);
  }
}

/** An argument with no type but its own: a word, a double word, or bytes to point to. */
export type RawArgument = number | boolean | bigint | string | ArrayBufferView;
