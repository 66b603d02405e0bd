import type { Core, Segment } from '../../cores/core';
import type { Recipe } from '../../cores/recipe';
import type { Range } from '../elf/segments';
import type { ReadCode } from './architecture';

/** What one of an allocator's functions does. The numbers are those of its arguments. */
export interface HeapRoutine {
  /** The block that it gives back, or that it resizes. */
  readonly pointer?: number;
  /** The size of the block that it makes is the product of these. */
  readonly size?: readonly number[];
  /** In place of that, for a pool. */
  readonly fixedSize?: number;
  readonly zeroes?: boolean;
  /** It starts the heap afresh, at the address in its first argument and with the size in its second. */
  readonly resets?: boolean;
  /** Where arguments are not simply in registers. It throws if the compiler has left one out. */
  readonly argumentIn?: (core: Core, index: number) => number;
}

/** What the sanitizer needs to know of a console's RAM and of the code that uses it. */
export interface Ram {
  /** Where it holds whatever was there before the program. */
  readonly ranges: readonly Range[];
  /** What a loader puts in it. */
  loaded(recipe: Recipe): readonly Segment[];
  /** For a load or a store that has not been given a line of its own: an instruction of the same statement. */
  authorOf?(read: ReadCode, pc: number): number | undefined;
  /** The addresses at which a kernel's allocator is called, and its routines by the number in a register. */
  readonly kernelHeap?: {
    readonly vectors: readonly number[];
    readonly register: number;
    readonly routines: Readonly<Partial<Record<number, HeapRoutine>>>;
  };
}
