import type { Cop0 } from '../r3000/cop0';
import type { Device, Irq } from './board';

const I_STAT = 0x1f801070;
const ALL_LINES = 0x7ff;

/** The interrupt controller: I_STAT and I_MASK. */
export class Interrupts implements Device {
  private status = 0;
  private enabled = 0;

  constructor(private readonly cop0: Cop0) {}

  raise(irq: Irq): void {
    this.status |= 1 << irq;
    this.update();
  }

  read(address: number): number {
    return this.peek(address);
  }

  peek(address: number): number {
    return address === I_STAT ? this.status : this.enabled;
  }

  /** Zeros acknowledge. */
  write(address: number, value: number): void {
    if (address === I_STAT) this.status &= value;
    else this.enabled = value & ALL_LINES;
    this.update();
  }

  stableUntil(): number {
    return Infinity;
  }

  private update(): void {
    this.cop0.setInterruptLine((this.status & this.enabled) !== 0);
  }
}
