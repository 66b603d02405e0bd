import type { Host } from '../../core';
import type { BiosMemory } from '../board';

/** Where a string with no end is cut off. */
export const MAX_STRING = 0x1000;

/** The bytes up to a zero, as one character each. */
export function readString(bus: BiosMemory, address: number, limit = MAX_STRING): string {
  let text = '';
  for (let byte; text.length < limit && (byte = bus.peek(address + text.length, 8)) !== 0;) {
    text += String.fromCharCode(byte);
  }
  return text;
}

export const bytesOf = (text: string): Uint8Array => Uint8Array.from(text, (character) => character.charCodeAt(0));

export function printString(host: Host, text: string): void {
  for (let i = 0; i < text.length; i++) host.print(text.charCodeAt(i));
}
