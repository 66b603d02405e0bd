import { GBA_BUTTONS } from '../../../cores/gba/buttons';
import type { Platform } from '../platform';

const THUMB_SWI = 0xdf;
const ARM_SWI = 0xef;
/** Halt, Stop, IntrWait and VBlankIntrWait. */
const WAITING_CALLS = [0x02, 0x03, 0x04, 0x05];
const EWRAM_END = 0x02040000;

export const GBA: Platform = {
  buttons: GBA_BUTTONS,
  biosSize: 0x4000,
  hasDrive: false,
  abi: {
    firstArgument: 0,
    firstResult: 0,
    stackPointer: 13,
    returnAddress: 14,
    homeSpace: 0,
    spareMemoryEnd: EWRAM_END,
  },
  biosCall: (number, thumb) => ({
    code: thumb ? Uint8Array.of(number, THUMB_SWI) : Uint8Array.of(0, 0, number, ARM_SWI),
    thumb,
    waits: WAITING_CALLS.includes(number),
  }),
};
