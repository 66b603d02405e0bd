import type { Width } from '../../../cores/core';
import type { Bus } from '../../../cores/r3000/bus';
import { R3000 } from '../../../cores/r3000/r3000';
import { Scheduler } from '../../../cores/scheduler';
import { assemble, REGISTERS } from './assemble';

const SIZE = 0x4000;
export const CODE = 0x1000;
export const DATA = 0x2000;
/** Nothing answers here. */
export const HOLE = 0x7000;
export const HANDLER = 0x80000080;

/** A CPU on a little memory with no wait states, and a coprocessor that only stores values and takes ten cycles. */
export class Flat implements Bus {
  failed = false;
  readonly dataAt = 0;
  readonly memory = Buffer.alloc(SIZE);
  readonly mistakes: string[] = [];
  readonly commands: number[] = [];
  readonly clock = new Scheduler();
  readonly labels: Readonly<Record<string, number>>;
  private readonly stored = new Int32Array(64);
  readonly cpu = new R3000(new Int32Array(34), this, this.clock, {
    read: (register) => this.stored[register],
    write: (register, value) => (this.stored[register] = value),
    start: (word) => (this.commands.push(word), 10),
    restartWith: () => undefined,
    gapBeforeRead: (written, read) => (written === read ? 2 : 0),
    gapBefore: () => 0,
    gapAfter: () => 0,
    canMiss: () => true,
  });

  constructor(source: string, registers: Record<string, number> = {}) {
    const { bytes, labels } = assemble(`${source}; end:`, CODE);
    this.memory.set(bytes, CODE);
    this.labels = labels;
    for (const [name, value] of Object.entries(registers)) this.cpu.r[REGISTERS.indexOf(name)] = value;
    this.cpu.cop0.sr = 0;
    this.cpu.jump(CODE);
  }

  /** To the end of the source, or to an exception. */
  run(): this {
    for (let left = 1000; this.cpu.pc >= 0 && this.cpu.pc !== this.labels.end; left--) {
      if (left === 0) throw new Error('The program does not end');
      this.cpu.step();
    }
    return this;
  }

  get(name: string): number {
    return this.cpu.r[REGISTERS.indexOf(name)];
  }

  get exception(): number | undefined {
    return this.cpu.pc >>> 0 === HANDLER ? (this.cpu.cop0.cause >> 2) & 31 : undefined;
  }

  fetch(address: number): number {
    return this.read(address, 32);
  }

  peekInstruction(address: number): number {
    return this.read(address, 32);
  }

  read(address: number, width: Width): number {
    this.failed = address >= SIZE;
    return this.failed ? 0 : this.memory.readUIntLE(address, width >> 3) | 0;
  }

  write(address: number, width: Width, value: number): void {
    this.failed = address >= SIZE;
    if (!this.failed) this.memory.writeUIntLE((value >>> 0) % 2 ** width, address, width >> 3);
  }

  writeBytesOfWord(address: number, value: number, mask: number): void {
    this.write(address, 32, (this.read(address, 32) & ~mask) | (value & mask));
  }

  readCache = (): number => 0;
  writeCache = (): void => undefined;
  trap = (): boolean => false;

  mistake(kind: string): void {
    this.mistakes.push(kind);
  }
}
