import type { Emitter } from './emitter';
import type { Site } from './sites';
import type { Import, Locals } from './wasm/module';

/** Guest instructions that are entered at the top, and left at the bottom or on the way. */
export interface Block {
  readonly site: Site;
  /** The bytes of guest code that it stands for, from the site's address. */
  readonly length: number;
  /** Where in the arena those bytes are; undefined if they can never change. */
  readonly source: number | undefined;
  /** It runs only if more than this is left of the scheduler's budget, so that no event falls inside it. */
  readonly maxCycles: number;
  /** See `Field.JumpCycles`. */
  readonly jumpCycles: number;
  /** Sites that it jumps to. Those that the interpreter has often seen are compiled with it. */
  readonly targets: readonly Site[];
  /** Sites that are compiled with it in any case, such as the rest of a run that was too long for one block. */
  readonly sequels: readonly Site[];
  /** Writes its code, which must end in a jump or an exit. */
  emit(code: Emitter): void;
}

/** What a CPU gives to the compiler. */
export interface Translator {
  /** Locals for the blocks' own use, numbered from `FIRST_LOCAL`. They hold nothing from one block to the next. */
  readonly locals: Locals;
  /** JavaScript that blocks call, by position in this list. See `Emitter.saveBudget`. */
  readonly imports: readonly Import[];
  /** The blocks of earlier batches will not be asked to `emit` again. */
  beginBatch?(): void;
  /** Undefined if the instruction at the site is for the interpreter. */
  translate(site: Site): Block | undefined;
}
