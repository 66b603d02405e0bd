import type { Bus, Clock } from './bus';
import type { Coprocessor } from './coprocessor';

/** A read of the GTE in this many cycles after a write to it still sees what was there before. */
export const GTE_WRITE_DELAY = 2;

/** Input delays differ by this much with the code's place in the cache. */
const NOISE = 1;

/** Whether a write just ahead of a command may come too late for it, given its `Coprocessor.inputDelay`. */
export const isReadAtOnce = (inputDelay: number): boolean => inputDelay >= 0 && inputDelay <= NOISE;

/** Whether a write comes before a command has read that input, with `gap` cycles between the two. */
export const isStillUnread = (inputDelay: number, gap: number): boolean => gap < inputDelay - NOISE;

/** The writes that are still on their way to the GTE, and the ways in which they can come too soon or too late. */
export class GteWrites {
  private count = 0;
  /** The last command of this run of instructions, or 0. */
  private command = 0;
  private startedAt = -0;
  private readonly registers = new Int32Array(GTE_WRITE_DELAY + 1);
  private readonly values = new Int32Array(GTE_WRITE_DELAY + 1);
  private readonly madeAt = new Float64Array(GTE_WRITE_DELAY + 1);

  constructor(
    private readonly gte: Coprocessor,
    private readonly clock: Clock,
    private readonly bus: Bus,
  ) {}

  add(register: number, value: number, pc: number): void {
    const { gte, command } = this;
    this.landDue();
    const gap = this.clock.now - this.startedAt - 1;
    if (command !== 0 && isStillUnread(gte.inputDelay(command, register), gap) && gte.read(register) !== value) {
      this.bus.mistake('gte-hazard', 'A GTE register was written before the command ahead had read it', pc);
    }
    const index = this.count++;
    this.registers[index] = register;
    this.values[index] = value;
    this.madeAt[index] = this.clock.now;
  }

  /** Gives what was there before any write that has not arrived. */
  read(register: number, pc: number): number {
    this.landDue();
    if (this.isOnItsWay(register)) {
      this.bus.mistake(
        'gte-hazard',
        'A GTE register was read before the write ahead had arrived: put two nops between',
        pc,
      );
    }
    return this.gte.read(register);
  }

  /** Here the command gets every write. */
  beforeCommand(command: number, pc: number): void {
    const { now } = this.clock;
    const last = this.count - 1;
    if (last >= 0 && now - this.madeAt[last] <= 1 && isReadAtOnce(this.gte.inputDelay(command, this.registers[last]))) {
      this.bus.mistake(
        'gte-hazard',
        'A GTE command came straight after a write to its input: put two nops between',
        pc,
      );
    }
    this.landAll();
    this.command = command;
    this.startedAt = now;
  }

  private isOnItsWay(register: number): boolean {
    for (let i = 0; i < this.count; i++) if (this.gte.affects(this.registers[i], register)) return true;
    return false;
  }

  private landDue(): void {
    while (this.count > 0 && this.clock.now - this.madeAt[0] > GTE_WRITE_DELAY) this.landFirst();
  }

  landAll(): void {
    while (this.count > 0) this.landFirst();
    this.command = 0;
  }

  private landFirst(): void {
    const { registers, values, madeAt } = this;
    this.gte.write(registers[0], values[0]);
    this.count--;
    for (let i = 0; i < this.count; i++) {
      registers[i] = registers[i + 1];
      values[i] = values[i + 1];
      madeAt[i] = madeAt[i + 1];
    }
  }
}
