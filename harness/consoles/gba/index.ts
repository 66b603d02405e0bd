import { Region, Size } from '../../../cores/gba/bus/memory';
import { GBA_BUTTONS } from '../../../cores/gba/buttons';
import { LOGO_ADDRESS } from '../../../cores/gba/cartridge/header';
import type { Platform } from '../platform';
import { ARM7, BIOS_SIZE } from './cpu';

const THUMB_SWI = 0xdf;
const ARM_SWI = 0xef;
/** Halt, Stop, IntrWait and VBlankIntrWait. */
const WAITING_CALLS = [0x02, 0x03, 0x04, 0x05];

function storeSizes(address: number): number[] {
  const region: Region = address >>> 24;
  if (region >= Region.Save) return [1];
  if (region >= Region.Rom0 || address < BIOS_SIZE) return [];
  return region >= Region.Palette ? [2, 4] : [1, 2, 4];
}

export const GBA: Platform = {
  buttons: GBA_BUTTONS,
  cpu: ARM7,
  biosSize: BIOS_SIZE,
  hasDrive: false,
  hasSticks: false,
  hasLinkPort: true,
  movieName: 'GBA',
  stackRam: { start: 0x03000000, end: 0x03007f00 },
  workRam: [
    { address: Region.Iwram << 24, size: Size.Iwram },
    { address: Region.Ewram << 24, size: Size.Ewram },
  ],
  logoAddress: LOGO_ADDRESS,
  storeSizes,
  biosCall: (number, thumb) => ({
    code: thumb ? Uint8Array.of(number, THUMB_SWI) : Uint8Array.of(0, 0, number, ARM_SWI),
    thumb,
    waits: WAITING_CALLS.includes(number),
  }),
};
