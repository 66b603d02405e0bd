export const TRAP_MESSAGE =
  "A compiler's trap was reached: __builtin_trap(), an abort, or code that it found to be undefined, such as a null pointer's use";
