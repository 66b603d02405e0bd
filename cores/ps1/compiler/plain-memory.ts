import type { Arena } from '../../arena';
import type { Compiler } from '../../compiler/compiler';
import type { R3000 } from '../../r3000/r3000';
import { RAM_SIZE } from '../board';
import { CACHED_MASK, KSEG1, physical, SCRATCHPAD, SCRATCHPAD_SIZE, SEGMENT_SHIFT, within } from '../bus/address';
import type { AddressSpace } from '../bus/address-space';
import type { AccessListener } from '../bus/bus';
import { type CacheListener, LINES } from '../bus/instruction-cache';
import { MAX_WINDOW, MIRROR_PAGE_SHIFT } from '../bus/mirrors';

export const PAGE_SHIFT = MIRROR_PAGE_SHIFT;
const PAGES = 2 ** (32 - PAGE_SHIFT);
const RAM_PAGES = RAM_SIZE >> PAGE_SHIFT;
/** The first pages of KUSEG, KSEG0 and KSEG1. Loads and stores take the same time in all three. */
const SEGMENTS = [0, PAGES / 2, KSEG1 << (SEGMENT_SHIFT - PAGE_SHIFT)];

/** Code and variables often share a page, so stores are judged by smaller pieces. */
export const PIECE_SHIFT = 8;
export const PIECES = MAX_WINDOW >> PIECE_SHIFT;
const RAM_PIECES = RAM_SIZE >> PIECE_SHIFT;
/** The bits that no address in `writable` has: it stands for KUSEG and KSEG0. */
export const OUTSIDE_PIECES = CACHED_MASK & -MAX_WINDOW;

/** Where a load or a store goes. */
export const enum Reach {
  Ram,
  Scratchpad,
  /** Or now here and now there. */
  Elsewhere,
}

/** What is known of the one at a word of RAM. */
const enum Note {
  /** Its latest, until there is code that relies on it. */
  Reach = 3,
  IsAssumed = 4,
  /** Counts the times that it went to another place, up to `Fickle`. */
  Change = 8,
  Fickle = 16 * Change,
}

const enum Code {
  None,
  /** It may be in the instruction cache. */
  Cached,
  /** Ever, since such code may be put back without a word. */
  Compiled,
}

const isInScratchpad = (address: number): boolean => within(address & CACHED_MASK, SCRATCHPAD, SCRATCHPAD_SIZE);

/**
 * Plain memory is where an access needs no check: RAM but for the page of null pointers, and the pages of its mirrors
 * that have been found to land on free memory. For a store it must also have no code. This learns from the interpreter
 * which parts those are, and where each load and store goes.
 */
export class PlainMemory implements AccessListener, CacheListener {
  /** 1 if it is plain: by virtual page, and by piece. */
  readonly readable: Uint8Array;
  readonly writable: Uint8Array;
  /** A `Code` for each piece of RAM. */
  private readonly code: Uint8Array;
  private readonly notes: Uint8Array;
  /** Past the last page of the mirrors that may be plain. */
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
    this.readable = arena.shared(PAGES);
    this.writable = arena.shared(PIECES).fill(1, 1, RAM_PIECES);
    this.code = arena.shared(RAM_PIECES);
    this.notes = arena.shared(RAM_SIZE >> 2);
    for (const first of SEGMENTS) this.readable.fill(1, Math.max(first, 1), first + RAM_PAGES);
  }

  beforeLoad(address: number): void {
    const isPlain = this.readable[address >>> PAGE_SHIFT] !== 0 || this.admitLoad(address);
    this.note(isPlain ? Reach.Ram : isInScratchpad(address) ? Reach.Scratchpad : Reach.Elsewhere);
  }

  beforeStore(address: number): void {
    const isPlain = this.isWritable(address) || this.admitStore(address);
    this.note(isPlain ? Reach.Ram : isInScratchpad(address) ? Reach.Scratchpad : Reach.Elsewhere);
  }

  noteCached(address: number): void {
    this.noteCode(address, Code.Cached);
  }

  noteCompiled(address: number): void {
    this.noteCode(address, Code.Compiled);
  }

  afterRestore(): void {
    this.forgetMirrors();
    for (let line = 0; line < LINES; line++) this.noteCached(this.space.ram.cache.addressOf(line));
  }

  /** For the load or store at an address, as it is compiled. */
  assume(address: number): Reach {
    const word = (address & (RAM_SIZE - 1)) >> 2;
    const reach: Reach = this.notes[word] & Note.Reach;
    if (reach !== Reach.Elsewhere) this.notes[word] |= Note.IsAssumed;
    return reach;
  }

  /** Before compiled code runs. */
  update(): void {
    const { control, mirrors } = this.space;
    if (control.ramLimit !== this.ramLimit || mirrors.programs !== this.programs) this.forgetMirrors();
  }

  private forgetMirrors(): void {
    const { control, mirrors } = this.space;
    for (const first of SEGMENTS) this.readable.fill(0, first + RAM_PAGES, first + this.mirrorsEnd);
    this.writable.fill(0, RAM_PIECES, this.mirrorsEnd << (PAGE_SHIFT - PIECE_SHIFT));
    this.mirrorsEnd = RAM_PAGES;
    this.ramLimit = control.ramLimit;
    this.programs = mirrors.programs;
  }

  private isWritable(address: number): boolean {
    return (address & OUTSIDE_PIECES) === 0 && this.writable[(address >> PIECE_SHIFT) & (PIECES - 1)] !== 0;
  }

  private noteCode(address: number, kind: Code): void {
    const piece = (address & (RAM_SIZE - 1)) >> PIECE_SHIFT;
    if (this.code[piece] >= kind) return;
    this.code[piece] = kind;
    for (let mirror = piece; mirror < PIECES; mirror += RAM_PIECES) this.writable[mirror] = 0;
  }

  /** These two make the address plain, if it may be. */
  private admitStore(address: number): boolean {
    const piece = (address & (RAM_SIZE - 1)) >> PIECE_SHIFT;
    if (address & OUTSIDE_PIECES || this.code[piece] === Code.Compiled || piece === 0) return false;
    if (this.readable[address >>> PAGE_SHIFT] === 0 && !this.admitLoad(address)) return false;
    if (this.space.ram.cache.hasAnyOf(piece << PIECE_SHIFT, 1 << PIECE_SHIFT)) return false;
    this.code[piece] = Code.None;
    this.writable[(address >> PIECE_SHIFT) & (PIECES - 1)] = 1;
    return true;
  }

  private admitLoad(address: number): boolean {
    const { control, mirrors } = this.space;
    const page = physical(address) >> PAGE_SHIFT;
    if (page >= control.ramLimit >> PAGE_SHIFT || mirrors.freePages[page] === 0) return false;
    this.update();
    this.readable[address >>> PAGE_SHIFT] = 1;
    this.mirrorsEnd = Math.max(this.mirrorsEnd, page + 1);
    return true;
  }

  private note(reach: Reach): void {
    const { pc } = this.cpu;
    if ((pc & CACHED_MASK) >= RAM_SIZE) return;
    const word = (pc & CACHED_MASK) >> 2;
    const old = this.notes[word];
    if ((old & Note.Reach) === reach || old >= Note.Fickle) return;
    const changed = old + Note.Change;
    if (changed < Note.Fickle) this.notes[word] = old & Note.IsAssumed ? changed : (changed & ~Note.Reach) | reach;
    else {
      this.notes[word] = Note.Fickle | Reach.Elsewhere;
      if (old & Note.IsAssumed) this.discardAt(pc);
    }
  }

  /** That code may be running, and nothing watches it from now on. */
  private discardAt(pc: number): void {
    this.compiler.discardAt(pc);
    this.cpu.clock.interrupt();
  }
}
