import type { Core } from '../../cores/core';
import type { Abi } from '../consoles/architecture';
import { peekBytes, pokeBytes } from '../base/memory';

const REGISTER_ARGUMENTS = 4;
const STACK_ALIGNMENT = 8;
/** The GBA's stack shares 32 KiB with the program's variables. */
const MAX_STACKED_BYTES = 512;

/** A word, or a pointer to a copy of some bytes. */
export type Word = number | Uint8Array;

const alignDown = (address: number): number => address - (address % STACK_ALIGNMENT);

/** The arguments of one call, laid out in registers and memory as the C ABI has them. */
export class CallFrame {
  private readonly placed: { address: number; covered: Uint8Array }[] = [];
  private stack: number;
  private spare: number | undefined;
  private stackedBytes = 0;

  constructor(
    private readonly core: Core,
    private readonly abi: Abi,
  ) {
    this.stack = alignDown(core.cpu.get(abi.stackPointer));
    this.spare = abi.spareMemoryEnd;
  }

  /** Copies bytes into guest memory, and gives their address. */
  place(bytes: Uint8Array): number {
    let address: number;
    if (this.spare === undefined || this.stackedBytes + bytes.length <= MAX_STACKED_BYTES) {
      this.stackedBytes += bytes.length;
      address = this.stack = alignDown(this.stack - bytes.length);
    } else {
      address = this.spare = alignDown(this.spare - bytes.length);
    }
    this.placed.push({ address, covered: peekBytes(this.core, address, bytes.length) });
    pokeBytes(this.core, address, bytes);
    return address;
  }

  /** Gives the words, with an address for each buffer. */
  pass(words: readonly Word[]): number[] {
    const { core, abi } = this;
    const values = words.map((word) => (typeof word === 'number' ? word : this.place(word)));
    const stack = alignDown(this.stack - abi.homeSpace - 4 * Math.max(0, values.length - REGISTER_ARGUMENTS));
    values.forEach((value, i) => {
      if (i < REGISTER_ARGUMENTS) core.cpu.set(abi.firstArgument + i, value);
      else core.poke(stack + abi.homeSpace + 4 * (i - REGISTER_ARGUMENTS), 32, value);
    });
    core.cpu.set(abi.stackPointer, stack);
    core.cpu.set(abi.returnAddress, core.cpu.callReturnAddress);
    return values;
  }

  /** Gives what each placed buffer holds now, and puts back what it covered. */
  release(): Uint8Array[] {
    return this.placed.map(({ address, covered }) => {
      const contents = peekBytes(this.core, address, covered.length);
      pokeBytes(this.core, address, covered);
      return contents;
    });
  }
}
