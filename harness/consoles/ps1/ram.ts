import { FRESH_RAM } from '../../../cores/ps1/bus/address';
import { readBootProgram } from '../../../cores/ps1/kernel/executable';
import { Reg } from '../../../cores/r3000/registers';
import type { Ram } from '../ram';

export const PS1_RAM: Ram = {
  ranges: FRESH_RAM,
  loaded({ contents, disc }) {
    if (contents.console === 'ps1' && contents.executable) return contents.executable.segments;
    return disc ? [readBootProgram(disc).text] : [];
  },
  kernelHeap: {
    vectors: [0x000000a0, 0x800000a0, 0xa00000a0],
    register: Reg.T1,
    // malloc, free, calloc, realloc and InitHeap.
    routines: {
      0x33: { size: [0] },
      0x34: { pointer: 0 },
      0x37: { size: [0, 1], zeroes: true },
      0x38: { pointer: 0, size: [1] },
      0x39: { resets: true },
    },
  },
};
