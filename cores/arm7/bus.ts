import type { Victim } from './stacks';

/**
 * All that the CPU knows of the machine around it. Each call takes its own time. Addresses are signed 32-bit
 * numbers and, for data, may be misaligned: memory ignores the low bits, and the CPU rotates what it gets.
 */
export interface Arm7Bus {
  fetch16(address: number, sequential: boolean): number;
  fetch32(address: number, sequential: boolean): number;
  read8(address: number, sequential: boolean): number;
  read16(address: number, sequential: boolean): number;
  read32(address: number, sequential: boolean): number;
  write8(address: number, value: number, sequential: boolean): void;
  write16(address: number, value: number, sequential: boolean): void;
  write32(address: number, value: number, sequential: boolean): void;
  /** Internal cycles, in which the CPU leaves the bus alone. */
  idle(cycles: number): void;
  /** Set between the two halves of a swap, which nothing may come between. */
  locked: boolean;
  /** What a fetch would give; takes no time. */
  peekOpcode(address: number, thumb: boolean): number;
}

/** Lets the machine step in where hardware would not. */
export interface Arm7Hooks {
  /** True if the call was served, so that no exception is taken. */
  softwareInterrupt(comment: number): boolean;
  /** Before the exception is taken. */
  undefinedInstruction(): void;
  /** A push or a subtraction took the stack pointer below `Stacks.limit`, or into the stack of another mode. */
  stackOverflow(sp: number, victim: Victim): void;
  /** `mov r12, r12`, with which programs signal to a debugger. */
  debugMarker(): void;
  /** The interrupt mask changed, or the next instruction needs `stepCarefully`. */
  needsAttention(): void;
}
