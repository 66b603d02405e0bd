import { TextDecoder } from 'node:util';
import type { Core } from '../../cores/core';
import { FIRST_PROGRAM_ADDRESS } from '../../cores/rust-panic';
import { peekBytes, peekValue } from '../base/memory';

const MAX_TEXT = 0x10000;
const MAX_C_STRING = 4096;

const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Reads a program's memory by pointers that may be rubbish: what makes no sense gives undefined. */
export class Guest {
  constructor(readonly core: Core) {}

  isPointer(address: number, alignment = 1): boolean {
    return address >= FIRST_PROGRAM_ADDRESS && address % alignment === 0 && this.core.isMapped(address >>> 0);
  }

  byte(address: number): number {
    return this.core.peek(address >>> 0, 8);
  }

  half(address: number): number {
    return peekValue(this.core, address >>> 0, 16);
  }

  word(address: number): number {
    return peekValue(this.core, address >>> 0, 32);
  }

  /** Valid UTF-8 of a known length. */
  text(address: number, length: number): string | undefined {
    if (length === 0) return '';
    if (length > MAX_TEXT || !this.isPointer(address)) return undefined;
    try {
      return strictUtf8.decode(peekBytes(this.core, address, length));
    } catch {
      return undefined;
    }
  }

  /** In any encoding; what is not UTF-8 shows as such. */
  cString(address: number): string | undefined {
    if (!this.isPointer(address)) return undefined;
    let length = 0;
    while (length < MAX_C_STRING && this.byte(address + length) !== 0) length++;
    return Buffer.from(peekBytes(this.core, address, length)).toString();
  }
}
