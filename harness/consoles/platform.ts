import type { ConsoleSpec } from '../../cores/core';
import type { Disc } from '../../cores/disc';
import type { Contents } from '../../cores/recipe';
import type { Shapes } from '../../cores/registers';
import type { Elf } from '../elf/elf';
import type { Architecture } from './architecture';

/** Fields of writes that are worked out, not cut from a register's bits. Trace snapshots leave them out. */
export interface Meanings {
  shapesOf(register: string): Shapes | undefined;
  /** The other registers whose writes give this one's their meaning. */
  companionsOf(register: string): readonly string[];
  /** Gives a function to call for each write, in order. */
  reader(): (register: string, value: number) => object | undefined;
}

/** All that the harness knows of one console beyond its core. */
export interface Platform {
  /** For what has no core at hand. The rest of the spec would bring the register tables with it. */
  readonly buttons: ConsoleSpec['buttons'];
  readonly cpu: Architecture;
  readonly biosSize: number;
  readonly hasDrive: boolean;
  readonly hasSticks: boolean;
  readonly hasLinkPort: boolean;
  /** What it draws in one colour may come out in several. */
  readonly dithers?: boolean;
  readonly meanings?: Meanings;
  /** What a BizHawk movie's header calls the console. */
  readonly movieName: string;
  /** The RAM that a program's variables share with its stack, up to where the stack usually starts. */
  readonly stackRam: { readonly start: number; readonly end: number };
  /** All the RAM in which a program keeps its variables. */
  readonly workRam: readonly { readonly address: number; readonly size: number }[];
  /** Where a `bad-header` fault means no more than that the logo is missing. */
  readonly logoAddress?: number;
  /** In bytes, rising: the stores that the memory at `address` takes as they are. None for ROM. */
  storeSizes(address: number): readonly number[];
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
