import type { Clock } from './bus';
import type { Coprocessor } from './coprocessor';

/** A move from the GTE in this many cycles after a write to it still sees what was there before. */
export const GTE_WRITE_DELAY = 2;

/** The writes that are still on their way to the GTE. Anything but a move from it waits for them. */
export class GteWrites {
  private count = 0;
  private readonly registers = new Int32Array(GTE_WRITE_DELAY + 1);
  private readonly values = new Int32Array(GTE_WRITE_DELAY + 1);
  private readonly madeAt = new Float64Array(GTE_WRITE_DELAY + 1);

  constructor(
    private readonly gte: Coprocessor,
    private readonly clock: Clock,
  ) {}

  add(register: number, value: number): void {
    this.landDue();
    const index = this.count++;
    this.registers[index] = register;
    this.values[index] = value;
    this.madeAt[index] = this.clock.now;
  }

  landDue(): void {
    while (this.count > 0 && this.clock.now - this.madeAt[0] > GTE_WRITE_DELAY) this.landFirst();
  }

  landAll(): void {
    while (this.count > 0) this.landFirst();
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
