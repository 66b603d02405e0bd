import type { ConsoleSpec } from '../../cores/core';
import type { Disc } from '../../cores/disc';
import type { Contents } from '../../cores/recipe';
import type { Elf } from '../symbols/elf';

/** The C calling convention, in `CpuPort`'s register numbers. Both consoles pass four words in registers. */
export interface Abi {
  readonly firstArgument: number;
  readonly firstResult: number;
  readonly stackPointer: number;
  readonly returnAddress: number;
  /** Bytes that the caller leaves free below the stack arguments. */
  readonly homeSpace: number;
  /** Buffers too big for the stack go just below this address; undefined where the stack has room for any. */
  readonly spareMemoryEnd?: number;
}

/** All that the harness knows of one console beyond its core. */
export interface Platform {
  /** For what has no core at hand. The rest of the spec would bring the register tables with it. */
  readonly buttons: ConsoleSpec['buttons'];
  readonly abi: Abi;
  readonly biosSize: number;
  readonly hasDrive: boolean;
  /** Code that makes a BIOS call, on a console that has numbered ones. */
  readonly biosCall?: (number: number, thumb: boolean) => { code: Uint8Array; thumb: boolean; waits: boolean };
}

/** A file, understood. */
export interface Image {
  readonly contents: Contents;
  /** The file itself, if it is a disc. */
  readonly disc?: Disc;
  /** The file itself, if it is an ELF. */
  readonly elf?: Elf;
  /** What the image puts in memory from `address` on; undefined if nothing. */
  bytesAt(address: number): Uint8Array | undefined;
  /** Whether tools rewrite this byte after linking. */
  mayDiffer?(address: number): boolean;
}
