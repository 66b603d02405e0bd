import type { Context } from './context';
import { KSEG1, Low, type Table } from './layout';

/** The most that fit in the kernel's memory, whatever a damaged table says. */
const MAX_TABLE_SIZE = Low.End - Low.Heap;

/** An array of control blocks. Programs may move or resize one, so it is always found through the table of tables. */
export class ControlBlocks {
  constructor(
    private readonly table: Table,
    private readonly blockSize: number,
  ) {}

  count(k: Context): number {
    return (Math.min(k.memory.word(this.table + 4) >>> 0, MAX_TABLE_SIZE) / this.blockSize) | 0;
  }

  at(k: Context, index: number): number {
    return (k.memory.word(this.table) + Math.imul(index, this.blockSize)) | 0;
  }

  /** The index of the first block that passes, or -1. */
  find(k: Context, passes: (block: number) => boolean): number {
    const start = this.at(k, 0);
    for (let index = 0, count = this.count(k); index < count; index++) {
      if (passes(start + index * this.blockSize)) return index;
    }
    return -1;
  }

  /** Zeroed. With no room in the kernel's heap there are none. */
  create(k: Context, count: number, fixedAddress?: Low): void {
    const wanted = count * this.blockSize;
    const address = fixedAddress ? KSEG1 | fixedAddress : k.variables.kernelHeap.allocate(k, wanted);
    const size = address === 0 ? 0 : wanted >>> 0;
    k.memory.fill(address, size, 0);
    k.charge(size);
    k.memory.setWords(this.table, [address, size]);
  }
}
