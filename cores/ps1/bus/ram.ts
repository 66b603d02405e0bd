import { type Arena, asWords } from '../../arena';
import type { Width } from '../../core';
import { RAM_SIZE } from '../board';
import { InstructionCache } from './instruction-cache';
import { Memory } from './memory';

export interface CodeListener {
  /** `offset` is in the arena. */
  written(offset: number, length: number): void;
}

/** Main RAM, with the two things that must hear of each write to it: the instruction cache, and compiled code. */
export class Ram {
  /** For reading. */
  readonly memory: Memory;
  readonly cache: InstructionCache;
  /** See `CodeMemory`. */
  readonly codeMap: Uint8Array;
  private readonly codeMapWords: Int32Array;
  listener: CodeListener | undefined = undefined;

  constructor(arena: Arena) {
    this.memory = new Memory(arena.state(RAM_SIZE));
    this.cache = new InstructionCache(arena, this.memory);
    this.codeMap = arena.shared(RAM_SIZE >> 2);
    this.codeMapWords = asWords(this.codeMap);
  }

  write(address: number, width: Width, value: number): void {
    const offset = address & (RAM_SIZE - 1);
    this.cache.beforeWrite(offset);
    this.memory.write(offset, width, value);
    if (this.codeMap[offset >> 2] !== 0) this.listener?.written(this.memory.bytes.byteOffset + offset, width >> 3);
  }

  /** For one who has called `cache.beforeWriteOfRange` and changed the bytes in place. No range runs past the end. */
  afterWriteOfRange(offset: number, length: number): void {
    // Four words at a time; the listener sorts out those beside the range.
    for (let at = offset >> 4; at < (offset + length + 15) >> 4; at++) {
      if (this.codeMapWords[at] !== 0)
        return void this.listener?.written(this.memory.bytes.byteOffset + offset, length);
    }
  }
}
