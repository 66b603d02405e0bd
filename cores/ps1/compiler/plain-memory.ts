import type { Arena } from '../../arena';
import type { Compiler } from '../../compiler/compiler';
import type { R3000 } from '../../r3000/r3000';
import { RAM_SIZE } from '../board';
import { CACHED_MASK } from '../bus/address';
import type { AddressSpace } from '../bus/address-space';
import type { AccessListener } from '../bus/bus';
import { MIRROR_PAGE_SHIFT } from '../bus/mirrors';

export const PAGE_SHIFT = MIRROR_PAGE_SHIFT;
export const PAGES = 2 ** (32 - PAGE_SHIFT);
const RAM_PAGES = RAM_SIZE >> PAGE_SHIFT;
/** The first pages of KUSEG and KSEG0. */
const CACHED_SEGMENTS = [0, PAGES / 2];

/** What is known of the load at a word of RAM. */
const enum Load {
  Unknown,
  /** It has been compiled for plain memory alone. */
  Inlined,
  /** It has read something else. */
  Odd,
}

/**
 * Plain memory is where an access needs no check: cached RAM but for its first page, and the pages of its mirrors that
 * have been found to land on free memory. This learns from the interpreter which those are, and which loads go elsewhere.
 */
export class PlainMemory implements AccessListener {
  /** By virtual page: 1 if it is plain. */
  readonly pages: Uint8Array;
  private readonly loads: Uint8Array;
  /** Past the last page of the mirrors that is in `pages`. */
  private mirrorsEnd = RAM_PAGES;
  /** As they were when those were found. */
  private ramLimit = 0;
  private programs = 0;

  constructor(
    arena: Arena,
    private readonly space: AddressSpace,
    private readonly cpu: R3000,
    private readonly compiler: Compiler,
  ) {
    this.pages = arena.shared(PAGES);
    this.loads = arena.shared(RAM_SIZE >> 2);
    for (const first of CACHED_SEGMENTS) this.pages.fill(1, first + 1, first + RAM_PAGES);
  }

  beforeLoad(address: number): void {
    if (this.pages[address >>> PAGE_SHIFT] === 0 && !this.admit(address)) this.noteOddLoad();
  }

  beforeStore(address: number): void {
    if (this.pages[address >>> PAGE_SHIFT] === 0) this.admit(address);
  }

  /** For the load at an address, as it is compiled: whether to write it for plain memory alone. */
  inlines(address: number): boolean {
    const word = (address & (RAM_SIZE - 1)) >> 2;
    if (this.loads[word] === Load.Odd) return false;
    this.loads[word] = Load.Inlined;
    return true;
  }

  /** Before compiled code runs. */
  update(): void {
    const { control, mirrors } = this.space;
    if (control.ramLimit !== this.ramLimit || mirrors.programs !== this.programs) this.forgetMirrors();
  }

  forgetMirrors(): void {
    const { control, mirrors } = this.space;
    for (const first of CACHED_SEGMENTS) this.pages.fill(0, first + RAM_PAGES, first + this.mirrorsEnd);
    this.mirrorsEnd = RAM_PAGES;
    this.ramLimit = control.ramLimit;
    this.programs = mirrors.programs;
  }

  private admit(address: number): boolean {
    const { control, mirrors } = this.space;
    const page = (address & CACHED_MASK) >> PAGE_SHIFT;
    if (page >= control.ramLimit >> PAGE_SHIFT || mirrors.freePages[page] === 0) return false;
    this.update();
    this.pages[address >>> PAGE_SHIFT] = 1;
    this.mirrorsEnd = Math.max(this.mirrorsEnd, page + 1);
    return true;
  }

  private noteOddLoad(): void {
    const { pc } = this.cpu;
    if ((pc & CACHED_MASK) >= RAM_SIZE) return;
    const word = (pc & CACHED_MASK) >> 2;
    if (this.loads[word] === Load.Inlined) this.compiler.discardAt(pc);
    this.loads[word] = Load.Odd;
  }
}
