import { Writer } from '../core';
import type { ProbeBoard } from '../probes/board';

/** What the sanitizer asks of a console, beyond what the probes do. */
export interface SanitizerBoard extends ProbeBoard {
  /** Every variable and constant of a program lies from the first of these signed addresses up to the second. */
  readonly lowestPointer: number;
  readonly highestPointer: number;
  /** As in `Core`. */
  readonly inHandler: boolean;
  peekWord(address: number): number;
  /** Whether hardware acts on the bits of `unset` when `value` is stored at the address. */
  actsOn(address: number, value: number, unset: number): boolean;
}

/** In place of an instruction's address: the one that the console blames. */
export const CURRENT = 1;

export const blamed = (board: SanitizerBoard, pc: number): number => (pc === CURRENT ? board.pc : pc) >>> 0;

export const writerOf = (board: SanitizerBoard, pc: number): Writer =>
  pc !== CURRENT ? Writer.Dma : board.inFirmware ? Writer.Bios : Writer.Cpu;

export const HASH_FACTOR = 0x9e3779b1 | 0;

/** A slot in a table of `1 << bits`. */
export const hashOf = (key: number, bits: number): number => Math.imul(key, HASH_FACTOR) >>> (32 - bits);

export const bitsOf = (bytes: number): number => (-1 >>> (32 - 8 * bytes)) | 0;
