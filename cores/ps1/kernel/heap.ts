import { Reg } from '../../r3000/registers';
import type { Context } from './context';
import { bcopy, bzero } from './libc/memory';
import type { Service } from './routine';

const HEADER_SIZE = 4;
const FREE = 1;
const CYCLES_PER_BLOCK = 150;

const roundUp = (size: number): number => Math.ceil(size / 4) * 4;

/** First fit. The word before a block holds its size, with bit 0 set once it is free. Addresses are unsigned. */
export class Heap {
  private start = 0;
  /** Nothing from here on was ever handed out, or written. */
  private top = 0;
  private end = 0;

  reset(address: number, size: number): void {
    this.start = this.top = roundUp(address >>> 0);
    this.end = (address >>> 0) + (size >>> 0);
  }

  allocate(k: Context, wanted: number): number {
    const size = roundUp(wanted >>> 0);
    let run = this.start;
    for (let block = run; block < this.top;) {
      const header = k.memory.read(block, 32);
      k.charge(CYCLES_PER_BLOCK);
      block += HEADER_SIZE + header - (header % 4);
      if (!(header & FREE)) run = block;
      else if (block - run >= HEADER_SIZE + size) {
        const rest = run + HEADER_SIZE + size;
        if (rest < block) k.memory.setWord(rest, (block - rest - HEADER_SIZE) | FREE);
        return take(k, run, size);
      }
    }
    if (run + HEADER_SIZE + size > this.end) return 0;
    this.top = run + HEADER_SIZE + size;
    return take(k, run, size);
  }
}

function take(k: Context, block: number, size: number): number {
  k.memory.setWord(block, size);
  return (block + HEADER_SIZE) | 0;
}

/** The stack may come down as far as the highest block. A thread's may begin at the very end of one. */
function malloc(k: Context, size: number): number {
  const { r3000, host, pc } = k.board;
  const block = k.variables.heap.allocate(k, size) >>> 0;
  const end = block + (size >>> 0);
  const stack = k.r[Reg.Sp] >>> 0;
  if (block === 0 || block > stack) return block | 0;
  if (end > stack) host.fault('stack-overflow', 'The heap grew into the stack', end, pc);
  else if (end >= r3000.stackLimit >>> 0) r3000.stackLimit = (end + 1) | 0;
  return block | 0;
}

/** As on a console, freeing a null pointer is a crash. */
function free(k: Context, block: number): void {
  const { r3000 } = k.board;
  const size = k.memory.word(block - HEADER_SIZE);
  k.memory.setWord(block - HEADER_SIZE, size | FREE);
  if ((r3000.stackLimit - 1 - block) >>> 0 <= size >>> 0) r3000.stackLimit = (block - HEADER_SIZE + 1) | 0;
}

function calloc(k: Context, count: number, size: number): number {
  const block = malloc(k, Math.imul(count, size));
  bzero(k, block, Math.imul(count, size));
  return block;
}

function realloc(k: Context, old: number, size: number): number {
  const block = old !== 0 && size === 0 ? 0 : malloc(k, size);
  if (old === 0 || (block === 0 && size !== 0)) return block;
  bcopy(k, old, block, size);
  free(k, old);
  return block;
}

export const HEAP: Service = {
  routines: {
    malloc,
    free,
    calloc,
    realloc,
    InitHeap: (k, address, size) => k.variables.heap.reset(address, size),
    SysInitMemory: (k, address, size) => k.variables.kernelHeap.reset(address, size),
    alloc_kernel_memory: (k, size) => k.variables.kernelHeap.allocate(k, size),
    free_kernel_memory: free,
  },
};
