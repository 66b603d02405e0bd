import type { Bus, Clock } from './bus';
import type { Coprocessor } from './coprocessor';
import { Opcode, opcodeOf } from './opcodes';

/** A write to the GTE arrives once this many cycles lie behind it; the slowest takes one more. */
export const GTE_WRITE_DELAY = 2;
export const MAX_WRITE_DELAY = GTE_WRITE_DELAY + 1;
/** No command reads an input later than this. */
const MAX_INPUT_DELAY = 15;
const MAX_WRITES = MAX_INPUT_DELAY + 2 * MAX_WRITE_DELAY;

const usesGte = (opcode: Opcode): boolean => opcode === Opcode.Cop2 || opcode === Opcode.Lwc2 || opcode === Opcode.Swc2;

const TOO_SOON = 'A GTE command came too soon after a write to its input: put two nops between';

/** The writes that are still on their way to the GTE, and the ways in which they can come too soon or too late. */
export class GteWrites {
  private count = 0;
  /** The command of this run of instructions that may still read its inputs, or 0. Writes wait here meanwhile. */
  private command = 0;
  private startedAt = -0;
  private readonly registers = new Int32Array(MAX_WRITES);
  private readonly values = new Int32Array(MAX_WRITES);
  private readonly madeAt = new Float64Array(MAX_WRITES);

  constructor(
    private readonly gte: Coprocessor,
    private readonly clock: Clock,
    private readonly bus: Bus,
  ) {}

  get isBusy(): boolean {
    return (this.count | this.command) !== 0;
  }

  /** Between two instructions: whether the last one made a write. */
  get hasJustBegun(): boolean {
    return this.count > 0 && this.gapBehind(this.count - 1) === 0;
  }

  /** While it `isBusy`. A wait for a fetch parts no two neighbours in the pipeline: even uncached code needs one nop. */
  fetch(pc: number): number {
    const { clock, madeAt } = this;
    const from = clock.now;
    const word = this.bus.fetch(pc);
    const wait = usesGte(opcodeOf(word)) ? clock.now - from : 0;
    for (let i = 0; i < this.count; i++) if (from - madeAt[i] <= 1) madeAt[i] += wait;
    if (from - this.startedAt <= 1) this.startedAt += wait;
    return word;
  }

  add(register: number, value: number, pc: number): void {
    const { gte, clock } = this;
    const gap = clock.now - this.startedAt - 1;
    if (gap >= MAX_INPUT_DELAY) this.command = 0;
    if (this.command === 0) {
      while (this.count > 0 && this.gapBehind(0) >= MAX_WRITE_DELAY) this.landFirst();
    } else if (gap < gte.gapAfter(this.command, register) && gte.read(register) !== value) {
      this.bus.mistake('gte-hazard', 'A GTE register was written before the command ahead had read it', pc);
      gte.restartWith(this.command, register, value);
    }
    this.put(this.count++, register, value, clock.now);
  }

  /** Once the last command has ended. Gives what was there before any write that has not arrived. */
  read(register: number, pc: number): number {
    const { gte, registers } = this;
    this.command = 0;
    while (this.count > 0 && this.gapBehind(0) >= Math.max(GTE_WRITE_DELAY, gte.gapBeforeRead(registers[0], register)))
      this.landFirst();
    if (this.isOnItsWay(register)) {
      this.bus.mistake(
        'gte-hazard',
        'A GTE register was read before the write ahead had arrived: put two nops between, or three after IRGB',
        pc,
      );
    }
    return gte.read(register);
  }

  /** Starts a command without the writes that come too late for it, and gives its cycles. */
  start(command: number, pc: number): number {
    const { gte, registers, values, madeAt } = this;
    let late = 0;
    let isHazard = false;
    for (let i = 0; i < this.count; i++) {
      const isNew = late > 0 || gte.read(registers[i]) !== values[i];
      const isLate = isNew && this.gapBehind(i) < gte.gapBefore(command, registers[i]);
      isHazard ||= isLate;
      if (isLate && gte.canMiss(registers[i])) this.put(late++, registers[i], values[i], madeAt[i]);
      else gte.write(registers[i], values[i]);
    }
    this.count = late;
    this.command = command;
    this.startedAt = this.clock.now;
    if (isHazard) this.bus.mistake('gte-hazard', TOO_SOON, pc);
    if (late === 0) return gte.start(command);

    const old = gte.read(registers[0]);
    const cycles = gte.start(command);
    // Only a write from just before the command lands on top of its results.
    if (this.gapBehind(0) > 0 && gte.read(registers[0]) !== old) this.dropFirst();
    return cycles;
  }

  landAll(): void {
    while (this.count > 0) this.landFirst();
    this.command = 0;
  }

  /** The cycles between a write and the instruction that is executing. */
  private gapBehind(index: number): number {
    return this.clock.now - this.madeAt[index] - 1;
  }

  private isOnItsWay(register: number): boolean {
    for (let i = 0; i < this.count; i++) if (this.gte.gapBeforeRead(this.registers[i], register) > 0) return true;
    return false;
  }

  private put(index: number, register: number, value: number, madeAt: number): void {
    this.registers[index] = register;
    this.values[index] = value;
    this.madeAt[index] = madeAt;
  }

  private landFirst(): void {
    this.gte.write(this.registers[0], this.values[0]);
    this.dropFirst();
  }

  private dropFirst(): void {
    this.count--;
    for (let i = 0; i < this.count; i++) this.put(i, this.registers[i + 1], this.values[i + 1], this.madeAt[i + 1]);
  }
}
