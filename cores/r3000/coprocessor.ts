/** Coprocessor 2. The CPU keeps its time, and stalls until a command is done. */
export interface Coprocessor {
  /** Registers 0 to 31 are data, 32 to 63 control. */
  read(register: number): number;
  write(register: number, value: number): void;
  /** Takes the whole instruction, and gives the cycles that it needs. */
  start(instruction: number): number;
  /** Takes the last command's results back, and works them out with another value of one input. */
  restartWith(instruction: number, register: number, value: number): void;
  /** The cycles that must lie between a write and a read, a write and a command, and a command and a write. */
  gapBeforeRead(written: number, read: number): number;
  gapBefore(instruction: number, written: number): number;
  gapAfter(instruction: number, written: number): number;
  /** Whether a command that comes too soon after a write to this register goes without it. */
  canMiss(register: number): boolean;
}
