import type { Width } from '../../core';
import type { Board } from '../board';

/** What the bus asks of the machine, beyond what any device may. */
export interface BusOwner extends Board {
  /** Whether the CPU is running the kernel's code rather than the program's. */
  readonly inKernel: boolean;
  hasInRegister(value: number): boolean;
  /** Runs the events that came due while the instruction was stalled. */
  catchUp(): void;
  /** Reports a write to a register, before the device gets it. */
  trace(address: number, width: Width, value: number): void;
  trap(number: number): boolean;
  exit(code: number): void;
}
