import type { Arena } from '../../arena';
import { RAM_SIZE } from '../board';
import { KERNEL_RAM_SIZE, NULL_SIZE, physical } from './address';
import type { Memory } from './memory';

export const MIRROR_PAGE_SHIFT = 12;
const PAGE_SIZE = 1 << MIRROR_PAGE_SHIFT;
/** The widest window that RAM_SIZE can open. */
export const MAX_WINDOW = 16 << 20;
/** How far above the stack pointer the stack is taken to go on. */
const STACK_REACH = 0x10000;

export const MIRRORED = "An access past the console's 2 MB of RAM wrapped around onto memory that is in use";

const mirrorOf = (address: number): number => address & -RAM_SIZE;

/** Tells which accesses to RAM's mirrors are mistakes. A stack at the top of 8 MB, which lands on free memory, is none. */
export class Mirrors {
  /** By page of the mirrors: 1 once it has been found to land on free memory. */
  readonly freePages: Uint8Array;
  /** Whether RAM began as noise, so that what it holds tells nothing. */
  isDirty = false;
  /** Changes with each `noteProgram`, after which no page is known to be free. */
  programs = 0;
  /** Physical. */
  private programStart = 0;
  private programEnd = 0;

  constructor(
    arena: Arena,
    private readonly ram: Memory,
  ) {
    this.freePages = arena.state(MAX_WINDOW >> MIRROR_PAGE_SHIFT);
  }

  /** For each part of a program that is loaded. */
  noteProgram(address: number, length: number): void {
    const start = physical(address | 0);
    if (start >= MAX_WINDOW || length === 0) return;
    this.programStart = this.programEnd === 0 ? start : Math.min(this.programStart, start);
    this.programEnd = Math.max(this.programEnd, start + length);
    this.freePages.fill(0);
    this.programs = (this.programs + 1) | 0;
  }

  /** Before an access to RAM, by physical address: whether it goes through a mirror onto something in use. */
  collides(start: number, length: number, sp: number, isWrite: boolean): boolean {
    if (start >= MAX_WINDOW) return false;
    let hasMetData = false;
    for (let at = Math.max(start, RAM_SIZE), end = Math.min(start + length, MAX_WINDOW); at < end;) {
      const page = at & -PAGE_SIZE;
      const stop = Math.min(end, page + PAGE_SIZE);
      if (this.freePages[at >> MIRROR_PAGE_SHIFT] === 0) {
        if (this.isInUse(at, stop, sp)) return true;
        if (!this.isInUse(page, page + PAGE_SIZE, sp)) {
          hasMetData ||= isWrite ? this.hasData(page, page + PAGE_SIZE, sp) : this.hasData(at, stop, sp);
          if (isWrite) this.freePages[at >> MIRROR_PAGE_SHIFT] = 1;
        }
      }
      at = stop;
    }
    return hasMetData;
  }

  /**
   * What a page holds before its mirror's first store was put there through another, as a heap is. The stack's own
   * mirror is left out, since start-up code moves the stack there.
   */
  private hasData(start: number, end: number, sp: number): boolean {
    if (this.isDirty || mirrorOf(start) === mirrorOf(physical(sp))) return false;
    for (let at = start & ~3; at < end; at += 4) if (this.ram.read(at, 32) !== 0) return true;
    return false;
  }

  /** The range lies within one mirror. */
  private isInUse(start: number, end: number, sp: number): boolean {
    const { programStart, programEnd } = this;
    const stack = physical(sp);
    // Below the kernel's vectors is where the first function of a stack at 0x80200000 keeps its arguments.
    if (lands(start, end, NULL_SIZE, KERNEL_RAM_SIZE - NULL_SIZE)) return true;
    if (lands(start, end, programStart, programEnd - programStart)) return true;
    return stack >= programEnd && stack < MAX_WINDOW && lands(start, end, stack, STACK_REACH);
  }
}

/** Whether a range meets memory that is in use through another mirror. */
function lands(start: number, end: number, used: number, length: number): boolean {
  const shift = mirrorOf(start) - mirrorOf(used);
  return shift !== 0 && end - shift > used && start - shift < used + length;
}
