/** A C library takes its heap from `sbrk`, which seldom knows where the stack is. */
import type { Core } from '../../cores/core';
import { PLATFORMS } from '../consoles';
import { cached } from '../symbols/lazy';
import type { Symbols } from '../symbols/symbols';

export const HEAP_MET_STACK = 'The heap grew into the stack';
export const STACK_MET_HEAP = 'The stack grew into the heap';

/** Innermost first, each with the number of the argument that is the increment. */
const ROUTINES = [
  ['_sbrk', 0],
  ['_sbrk_r', 1],
  ['sbrk', 0],
] as const;

interface Sbrk {
  readonly address: number;
  readonly argument: number;
}

const routines = new WeakMap<Symbols, Sbrk | undefined>();

export function sbrkOf(symbols: Symbols): Sbrk | undefined {
  return cached(routines, symbols, () => {
    const all = symbols.unlessDamaged(symbols.table)?.all.filter(({ name }) => name.includes('sbrk')) ?? [];
    for (const [wanted, argument] of ROUTINES) {
      const address = all.find(({ name, isFunction }) => name === wanted && isFunction)?.address;
      if (address !== undefined) return { address: address - (address % 2), argument };
    }
    return undefined;
  });
}

/** A call of it that is under way. */
export interface HeapGrowth {
  readonly returnAddress: number;
  readonly increment: number;
}

/** At its first instruction. */
export function growthAt({ cpu, spec }: Core, { argument }: Sbrk): HeapGrowth {
  const abi = PLATFORMS[spec.name].cpu;
  const link = cpu.get(abi.returnAddress);
  return { returnAddress: link - (link % 2), increment: cpu.get(abi.firstArgument + argument) | 0 };
}

/** As it returns: makes the heap's new end the stack's limit. True if the stack is below that already. */
export function endGrowth(core: Core, { increment }: HeapGrowth, dataEnd: number): boolean {
  const { cpu: abi, stackRam } = PLATFORMS[core.spec.name];
  const start = core.cpu.get(abi.firstResult);
  const stack = core.cpu.get(abi.stackPointer);
  if (start < dataEnd || start > Math.min(stack, stackRam.end)) return false;
  // A thread's stack may begin at the very end of a block.
  if (start + increment < stack) core.stackLimit = start + increment + 1;
  return start + increment > stack;
}
