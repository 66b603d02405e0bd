/** The four priority chains of exception handlers. */
import type { Context } from './context';
import { ControlBlocks } from './control-blocks';
import { Low, Table } from './layout';
import type { AnyRoutine } from './routine';

export const CHAIN_COUNT = 4;
export const CHAIN_BLOCKS = new ControlBlocks(Table.Chains, 8);

export const enum Element {
  Next = 0x0,
  /** Runs if the first function gives other than zero, and gets that. */
  Second = 0x4,
  First = 0x8,
  Size = 0x10,
}

/** The elements that are the kernel's own. */
export const enum Handler {
  SystemCall,
  Default,
  PadsAndCards,
  Drive,
  DriveDma,
  /** The first of four. */
  Counter,
}

/** No real chain is this long: the search is in a ring. */
const MAX_ELEMENTS = 256;

export function enqueue(k: Context, priority: number, element: number): number {
  const head = CHAIN_BLOCKS.at(k, priority);
  k.memory.setWord(element + Element.Next, k.memory.word(head));
  k.memory.setWord(head, element);
  return 0;
}

export function dequeue(k: Context, priority: number, element: number): number {
  let link = CHAIN_BLOCKS.at(k, priority);
  for (let i = 0; i < MAX_ELEMENTS && link !== 0; i++) {
    const next = k.memory.word(link);
    if (next === element && next !== 0) {
      k.memory.setWord(link, k.memory.word(element + Element.Next));
      return element;
    }
    link = next;
  }
  return 0;
}

export const elementOf = (handler: Handler): number => Low.ChainElements + handler * Element.Size;

export function installHandler(k: Context, priority: number, handler: Handler, routine: AnyRoutine): void {
  const element = elementOf(handler);
  dequeue(k, priority, element);
  k.memory.setWords(element, [0, 0, k.stubs.addressOf(routine), 0]);
  enqueue(k, priority, element);
}
