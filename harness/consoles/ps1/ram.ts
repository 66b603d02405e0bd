import { FRESH_RAM } from '../../../cores/ps1/bus/address';
import { readBootProgram } from '../../../cores/ps1/kernel/executable';
import { destinationOf, isBranch, reads } from '../../../cores/r3000/opcodes';
import { Reg } from '../../../cores/r3000/registers';
import type { ReadCode } from '../architecture';
import type { Ram } from '../ram';

const MAX_LOOK_BACK = 32;

/** GCC gives a delay slot the line of its branch. What made one of its operands is likely to have the right one. */
function authorOf(read: ReadCode, pc: number): number | undefined {
  if (!isBranch(read(pc - 4, 4))) return undefined;
  for (let at = pc - 8; at >= pc - MAX_LOOK_BACK && !isBranch(read(at, 4)) && !isBranch(read(at - 4, 4)); at -= 4) {
    const register: Reg = destinationOf(read(at, 4));
    if (register !== Reg.Zero && register !== Reg.Sp && reads(read(pc, 4), register)) return at;
  }
  return undefined;
}

export const PS1_RAM: Ram = {
  ranges: FRESH_RAM,
  loaded({ contents, disc }) {
    if (contents.console === 'ps1' && contents.executable) return contents.executable.segments;
    return disc ? [readBootProgram(disc).text] : [];
  },
  authorOf,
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
