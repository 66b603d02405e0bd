/** The blocks of one machine's heaps, and the marks on and around them. */
import { Mark, type Shadow } from '../../cores/probes/shadow';
import { lastAtMost, type Span } from '../symbols/spans';
import type { Globals } from './globals';

/** When something was done, and the addresses of the calls that led there, innermost first. */
export interface Deed {
  readonly frame: number;
  readonly calls: readonly number[];
}

export interface Block extends Span {
  readonly made: Deed;
  readonly freed?: Deed;
}

/** The bytes on each side of a block that no program may touch, where no other block has them. */
const ZONE_BEFORE = 4;
export const ZONE_AFTER = 16;
const HEAP_MARKS = Mark.RedZone | Mark.Freed;

export class Heap {
  /** In bytes. */
  inUse = 0;
  peak = 0;
  /** In order, and apart. A freed one stays until its room is used again. */
  private blocks: Block[] = [];
  /** Whether a clone has the same `blocks`, which must then be copied before they are changed. */
  private isShared = false;
  /** Live blocks that were forgotten since others were made inside them. */
  private arenas: readonly number[] = [];

  constructor(
    private readonly shadow: Shadow,
    private readonly globals: Globals,
  ) {}

  clone(): Heap {
    this.isShared = true;
    return Object.assign(new Heap(this.shadow, this.globals), this);
  }

  get live(): Block[] {
    return this.blocks.filter(({ freed }) => !freed);
  }

  /** The block that holds the address or starts at it. */
  at(address: number): Block | undefined {
    const block = this.blocks[this.indexOf(address)] as Block | undefined;
    return block && (address < block.end || address === block.start) ? block : undefined;
  }

  /** The block whose red zone the address is in. */
  beside(address: number): Block | undefined {
    const index = this.indexOf(address);
    const [before, after] = [this.blocks[index], this.blocks[index + 1]] as (Block | undefined)[];
    if (!before || !after) return before ?? after;
    const isNearer = after.start - address <= ZONE_BEFORE && address - before.end >= ZONE_BEFORE;
    return isNearer || address - before.end >= ZONE_AFTER ? after : before;
  }

  isArena(address: number): boolean {
    return this.arenas.includes(address);
  }

  /** Its bytes from `unsetFrom` on count as never written. */
  add(block: Block, unsetFrom: number): void {
    const { start, end } = block;
    const outer = this.at(start);
    if (outer && !outer.freed && outer.end - outer.start > end - start) this.arenas = [...this.arenas, outer.start];
    const index = this.clear(start, Math.max(end, start + 1));
    this.blocks.splice(index, 0, block);
    this.inUse += end - start;
    this.peak = Math.max(this.peak, this.inUse);
    this.mark(start, Math.min(unsetFrom, end), 0, Mark.Unset);
    this.mark(unsetFrom, end, Mark.Unset, 0);

    // What follows a pool in a struct, or the variable that holds a heap, is in fair use.
    const home = this.globals.spanAt(start);
    if (home && this.globals.at(start)?.type?.kind === 'struct') return;
    const isFree = (address: number): boolean => this.globals.spanAt(address) === home;
    const from = Math.max(start - ZONE_BEFORE, index > 0 ? this.blocks[index - 1].end : 0);
    const to = Math.min(end + ZONE_AFTER, this.blocks.at(index + 1)?.start ?? Infinity);
    if (isFree(from)) this.mark(from, start, Mark.RedZone, 0);
    if (isFree(end) && isFree(to - 1)) this.mark(end, to, Mark.RedZone, 0);
  }

  free(block: Block, freed: Deed): void {
    this.own()[this.indexOf(block.start)] = { ...block, freed };
    this.inUse -= block.end - block.start;
    this.mark(block.start, block.end, Mark.Freed, 0);
  }

  /** Forgets the blocks between two addresses, with their red zones. */
  reset(start = 0, end = Infinity): void {
    const inside = this.blocks.filter((block) => block.start >= start && block.start < end);
    for (const block of inside) this.clear(block.start - ZONE_BEFORE, block.end + ZONE_AFTER);
  }

  /** Makes room between two addresses, and gives where in the list a block there belongs. */
  private clear(start: number, end: number): number {
    const blocks = this.own();
    let first = this.indexOf(start);
    if (first < 0 || (blocks[first].end <= start && blocks[first].start !== start)) first++;
    const taken = blocks.splice(first, this.indexOf(end - 1) + 1 - first);
    for (const { start: from, end: to, freed } of taken) if (!freed) this.inUse -= to - from;
    this.mark(start, end, 0, HEAP_MARKS);
    const [head, tail] = [taken.at(0), taken.at(-1)];
    if (tail?.freed && tail.end > end) blocks.splice(first, 0, { ...tail, start: end });
    if (head?.freed && head.start < start) blocks.splice(first++, 0, { ...head, end: start });
    return first;
  }

  private mark(start: number, end: number, on: number, off: number): void {
    if (end > start) this.shadow.mark(start | 0, end - start, on, off);
  }

  private indexOf(address: number): number {
    const { blocks } = this;
    return lastAtMost(blocks.length, (index) => blocks[index].start, address);
  }

  private own(): Block[] {
    if (this.isShared) this.blocks = this.blocks.slice();
    this.isShared = false;
    return this.blocks;
  }
}
