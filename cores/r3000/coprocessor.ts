/** Coprocessor 2. The CPU keeps its time, and stalls until a command is done. */
export interface Coprocessor {
  /** Registers 0 to 31 are data, 32 to 63 control. */
  read(register: number): number;
  write(register: number, value: number): void;
  /** How many instructions after its start a command still reads a register; negative if it never does. */
  inputDelay(instruction: number, register: number): number;
  /** Whether a write to one register can change what another reads as. */
  affects(written: number, read: number): boolean;
  /** Takes the whole instruction, and gives the cycles that it needs. */
  execute(instruction: number): number;
}
