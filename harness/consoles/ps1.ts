import { BIOS_SIZE } from '../../cores/ps1/board';
import { PS1_SPEC } from '../../cores/ps1/spec';
import type { Platform } from './platform';

export const PS1: Platform = {
  spec: PS1_SPEC,
  biosSize: BIOS_SIZE,
  hasDrive: true,
  abi: { firstArgument: 4, firstResult: 2, stackPointer: 29, returnAddress: 31, homeSpace: 16 },
};
