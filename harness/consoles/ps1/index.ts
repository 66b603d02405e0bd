import { BIOS_SIZE } from '../../../cores/ps1/board';
import { PS1_BUTTONS } from '../../../cores/ps1/sio/pad';
import type { Platform } from '../platform';

export const PS1: Platform = {
  buttons: PS1_BUTTONS,
  biosSize: BIOS_SIZE,
  hasDrive: true,
  abi: { firstArgument: 4, firstResult: 2, stackPointer: 29, returnAddress: 31, homeSpace: 16 },
};
