import { asWords } from '../arena';
import { UNMARKABLE } from '../probes/board';
import { notState } from '../state';
import { blamed, type SanitizerBoard, writerOf } from './board';
import type { Extent, Proof } from './suspicion';

/** Later ones are not checked. */
const MAX_OBJECTS = 0x8000;

/** Where the program's variables, constants and heap blocks begin and end. Addresses are signed. */
export class Objects {
  /** Of the last that was found. */
  start = 0;
  end = 0;
  private count = 0;
  /** The start and the end of each that the linker placed. They are the same for all machines of a program. */
  private readonly table: Int32Array;

  constructor(private readonly board: SanitizerBoard) {
    this.table = notState(asWords(board.arena.shared(8 * MAX_OBJECTS)));
  }

  /** In order, and apart. */
  define(extents: readonly Extent[]): void {
    this.count = Math.min(extents.length, MAX_OBJECTS);
    this.table.set(extents.slice(0, MAX_OBJECTS).flatMap(({ start, end }) => [start | 0, end | 0]));
  }

  findStatic(address: number): boolean {
    const { table } = this;
    let low = 0;
    for (let high = this.count; low < high;) {
      const middle = (low + high) >> 1;
      if (table[2 * middle] <= address) low = middle + 1;
      else high = middle;
    }
    if (low === 0 || address >= table[2 * low - 1]) return false;
    this.start = table[2 * low - 2];
    this.end = table[2 * low - 1];
    return true;
  }

  /** This may ask the host, which compiled code cannot. */
  find(address: number): boolean {
    return this.findStatic(address) || (this.board.locate(address) !== UNMARKABLE && Boolean(this.ask(address)));
  }

  /** Of the last that was found. Routines for strings read the whole word in which one ends. */
  holds(address: number, length: number, isWrite: boolean): boolean {
    const { start, end } = this;
    const last = (address + length) | 0;
    return isWrite
      ? address >= start && last <= end
      : address >= (start & ~3) && address < end && last <= ((end + 3) & ~3);
  }

  /** An access misses the last that was found. False if the host takes that for no mistake. */
  stray(
    address: number,
    size: number,
    isWrite: boolean,
    proof: Proof,
    origin: number,
    call: number,
    pc: number,
  ): boolean {
    'use javascript';
    const { board } = this;
    const by = writerOf(board, pc);
    const places = { address: address >>> 0, start: this.start >>> 0, end: this.end >>> 0, origin: origin >>> 0 };
    const stray = { kind: 'stray', ...places, size, isWrite, by, proof, call: call >>> 0 } as const;
    return board.host.suspect?.(stray, blamed(board, pc)) ?? false;
  }

  private ask(address: number): boolean {
    'use javascript';
    const extent = this.board.host.extentAt?.(address >>> 0);
    if (!extent) return false;
    this.start = extent.start | 0;
    this.end = extent.end | 0;
    return true;
  }
}
