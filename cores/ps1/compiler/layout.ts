import { asWords } from '../../arena';
import type { PointerWriter } from '../../sanitizer/pointer-writer';
import type { Mainboard } from '../mainboard';
import { Cell } from './cells';
import type { PlainMemory } from './plain-memory';
import { RegisterCache } from './register-cache';
import { makeWaitTables, type WaitTables } from './wait-tables';

/** Where in the arena compiled code finds things. */
export class Layout {
  readonly cells: Int32Array;
  readonly registerCache: RegisterCache;
  readonly waits: WaitTables;
  readonly ram: number;
  readonly scratchpad: number;
  readonly codeMap: number;
  readonly readablePages: number;
  readonly writablePieces: number;
  readonly tags: number;
  /** Those of RAM. */
  readonly marks: number;
  readonly pointers: PointerWriter;
  private readonly registers: number;
  private readonly gteRegisters: number;

  constructor({ arena, space, r3000, gte, probes }: Mainboard, plainMemory: PlainMemory) {
    this.cells = asWords(arena.shared(4 * Cell.Count));
    this.registerCache = new RegisterCache(arena);
    this.waits = makeWaitTables(arena);
    this.ram = space.ram.memory.bytes.byteOffset;
    this.scratchpad = space.scratchpad.bytes.byteOffset;
    this.codeMap = space.ram.codeMap.byteOffset;
    this.readablePages = plainMemory.readable.byteOffset;
    this.writablePieces = plainMemory.writable.byteOffset;
    this.tags = space.ram.cache.tags.byteOffset;
    this.marks = probes.shadow.marks.byteOffset + this.ram;
    this.pointers = probes.sanitizer.pointers.writer;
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
