import type { Arena } from '../arena';
import type { Host } from '../core';
import type { Scheduler } from '../scheduler';

/** From `ProbeBoard.locate`. */
export const UNMARKABLE = -1;

/** What the probes ask of a console. */
export interface ProbeBoard {
  readonly arena: Arena;
  readonly scheduler: Scheduler;
  readonly host: Host;
  /** The program's own instruction to blame for what happens now. */
  readonly pc: number;
  readonly inFirmware: boolean;
  /** Where in the arena the byte at an address lies, if it can be marked. */
  locate(address: number): number;
  /** Whether the code at an address is the BIOS's or the kernel's. */
  isFirmware(address: number): boolean;
}

/** What they have to know of its CPU. */
export interface ProbedCpu {
  readonly registers: Int32Array;
  /** Their places in `registers`. */
  readonly stackPointer: number;
  readonly link: number;
  /** The most bytes that a handler may skip as it returns from an interrupt. */
  readonly resumeSlack: number;
}
