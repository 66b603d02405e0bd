/** Gathers the bytes that are to change, so that nothing does unless all can. */
import type { Width } from '../../../cores/core';
import { InputError } from '../../base/errors';
import type { Held, Store } from '../../base/memory';
import { PLATFORMS } from '../../consoles';
import type { Symbols } from '../symbols';
import { whyReadOnly } from '../read-only';
import {
  bytesOfWord,
  checkMapped,
  eachPart,
  type Memory,
  OPTIMISED_AWAY,
  type Piece,
  type Place,
  WORD_SIZE,
} from './storage';

export class Changes {
  /** While set, bytes that stay as they are in the machine are passed over: a union's members overlap. */
  skipsSame = false;
  private readonly memory = new Map<number, number>();
  private readonly registers = new Map<number, { bytes: Uint8Array; held?: Held }>();

  /** `scratch` is the one constant that may be written: a value that is being made. */
  constructor(
    private readonly core: Memory,
    private readonly symbols: Symbols,
    private readonly scratch?: Uint8Array,
  ) {}

  /** Sets the bits of `mask`, by default all. `extension` fills the rest of a word that the value has to itself. */
  put(place: Place, bytes: Uint8Array, mask?: Uint8Array, extension?: number): void {
    eachPart(place, bytes.length, (piece, from, count, at) => {
      const fillsWord = extension !== undefined && piece.isWord && count === piece.size;
      for (let i = 0; i < count; i++) this.putByte(piece, from + i, bytes[at + i], mask?.[at + i] ?? 0xff);
      for (let i = count; fillsWord && i < WORD_SIZE; i++) this.putByte(piece, i, extension, 0xff);
    });
  }

  /** Each is as wide as it can be, and as the memory there takes. */
  stores(): Store[] {
    const { core, memory } = this;
    const stores: Store[] = [...this.registers].map(([register, { bytes, held }]) => ({
      register,
      value: wordOf([...bytes]),
      ...(held && { held }),
    }));
    let done = 0;
    for (const first of [...memory.keys()].sort((a, b) => a - b)) {
      if (first < done) continue;
      const sizes = PLATFORMS[core.spec.name].storeSizes(first);
      const isGiven = (size: number): boolean => first % size === 0 && run(first, size).every((at) => memory.has(at));
      const size = sizes.findLast(isGiven) ?? sizes[0];
      const address = first - (first % size);
      const value = wordOf(run(address, size).map((at) => memory.get(at) ?? core.peek(at, 8)));
      stores.push({ address, width: (8 * size) as Width, value });
      done = address + size;
    }
    return stores;
  }

  private putByte({ address, register, constant, held }: Piece, offset: number, byte: number, mask: number): void {
    const { core, memory, registers } = this;
    const merged = (old: number): number => (old & ~mask) | (byte & mask);
    if (address !== undefined) {
      const at = checkMapped(core, address + offset, 1);
      const refusal = whyReadOnly(core.spec.name, this.symbols, at);
      if (refusal) throw new InputError(refusal);
      const old = core.peek(at, 8);
      if (!this.skipsSame || merged(old) !== old) memory.set(at, merged(memory.get(at) ?? old));
    } else if (register !== undefined) {
      const bytes = registers.get(register)?.bytes ?? constant ?? bytesOfWord(core.cpu.get(register));
      registers.set(register, { bytes: bytes.with(offset, merged(bytes[offset])), held });
    } else if (constant && constant === this.scratch) {
      constant[offset] = merged(constant[offset]);
    } else {
      throw new InputError(constant ? NOT_STORED : OPTIMISED_AWAY);
    }
  }
}

const NOT_STORED =
  'its value is known here, but is stored nowhere that can be changed. For a local, first runTo a line that uses it';

const run = (start: number, size: number): number[] => Array.from({ length: size }, (_, index) => start + index);

const wordOf = (bytes: readonly number[]): number => bytes.reduceRight((value, byte) => value * 256 + byte, 0);
