/** Where a value that was never set does harm. */
import type { AddressSpace } from './bus/address-space';
import { Region, Size } from './bus/memory';

const ATTRIBUTES_SIZE = 8;
/** In attribute 0: not affine, and disabled. */
const MODE = 0x300;
const HIDDEN = 0x200;

/** Programs copy the whole of OAM, with hidden sprites and with the slots for affine parameters that they do not use. */
export function actsOn(space: AddressSpace, address: number, value: number, unset: number): boolean {
  const region: Region = address >>> 24;
  if (region === Region.Io) return (address & 0xffffff) < Size.Io;
  if (region !== Region.Oam) return region === Region.Palette || region === Region.Vram;
  const offset = address & (ATTRIBUTES_SIZE - 1);
  if (offset === 0 && unset & MODE) return true;
  const first = offset === 0 ? value : space.peek(address - offset, 16);
  return (first & MODE) !== HIDDEN && offset < 6 && (offset === 0 || (unset & 0xffff) !== 0);
}
