/** Coprocessor 2. The CPU keeps its time, and stalls until a command is done. */
export interface Coprocessor {
  /** Registers 0 to 31 are data, 32 to 63 control. */
  read(register: number): number;
  write(register: number, value: number): void;
  /** Takes the whole instruction, and gives the cycles that it needs. */
  execute(instruction: number): number;
}
