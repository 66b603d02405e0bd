import { BIOS_SIZE, RAM_SIZE } from '../../../cores/ps1/board';
import { KERNEL_RAM_SIZE, SCRATCHPAD, SCRATCHPAD_SIZE } from '../../../cores/ps1/bus/address';
import { EXE_MAGIC } from '../../../cores/ps1/kernel/executable';
import { PS1_BUTTONS } from '../../../cores/ps1/sio/pad';
import type { InputFile } from '../../base/files/read';
import type { Platform } from '../platform';
import { BIOS_START, R3000, SEGMENT_SIZE } from './cpu';
import { PS1_MEANINGS } from './meanings';

export const looksLikeExe = (file: InputFile): boolean => file.startsWith(EXE_MAGIC);

export const PS1: Platform = {
  buttons: PS1_BUTTONS,
  cpu: R3000,
  biosSize: BIOS_SIZE,
  hasDrive: true,
  hasSticks: true,
  hasLinkPort: false,
  dithers: true,
  meanings: PS1_MEANINGS,
  movieName: 'PSX',
  stackRam: { start: 0x80010000, end: 0x801fff00 },
  workRam: [
    { address: KERNEL_RAM_SIZE, size: RAM_SIZE - KERNEL_RAM_SIZE },
    { address: SCRATCHPAD, size: SCRATCHPAD_SIZE },
  ],
  storeSizes: (address) => (address % SEGMENT_SIZE >= BIOS_START ? [] : [1, 2, 4]),
};
