import { asWords } from '../../arena';
import type { Mainboard } from '../mainboard';

/**
 * The state of the pipeline and the bus while compiled code runs. A time is the value that the scheduler's budget has
 * then, so later is less.
 */
export const enum Cell {
  BusFree,
  LoadDone,
  MultiplyDone,
  GteDone,
  Page,
  StaleValue,
  RamLimit,
  GteUsable,
  /** For a site in a delay slot: the target of a computed jump, or whether a branch is taken. */
  Branch,
  /** Takes what is loaded for no register. */
  Spare,
  Count,
}

/** A time before any that compiled code can see. */
export const LONG_AGO = 1 << 29;

/** Where in the arena compiled code finds things. */
export class Layout {
  readonly cells: Int32Array;
  readonly ram: number;
  readonly scratchpad: number;
  readonly codeMap: number;
  readonly tags: number;
  private readonly registers: number;
  private readonly gteRegisters: number;

  constructor({ arena, space, r3000, gte }: Mainboard) {
    this.cells = asWords(arena.shared(4 * Cell.Count));
    this.ram = space.ram.memory.bytes.byteOffset;
    this.scratchpad = space.scratchpad.bytes.byteOffset;
    this.codeMap = space.ram.codeMap.byteOffset;
    this.tags = space.ram.cache.tags.byteOffset;
    this.registers = r3000.r.byteOffset;
    this.gteRegisters = gte.registers.byteOffset;
  }

  cell(cell: Cell): number {
    return this.cells.byteOffset + 4 * cell;
  }

  register(register: number): number {
    return this.registers + 4 * register;
  }

  gteRegister(register: number): number {
    return this.gteRegisters + 4 * register;
  }
}
