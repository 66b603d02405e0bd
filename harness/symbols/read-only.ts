import type { ConsoleName } from '../../cores/core';
import { PLATFORMS } from '../consoles';
import { SectionFlag } from '../elf/elf';
import { unshifted } from './overlays';
import type { Symbols } from './symbols';

export const IS_CONSTANT = 'it is a constant, whose value the compiler may have built into the code';

/** Why the program would not see a change to the data at `address`; undefined if it would. */
export function whyReadOnly(console: ConsoleName, symbols: Symbols, address: number): string | undefined {
  if (PLATFORMS[console].storeSizes(address).length === 0) return 'it is a constant, in ROM';
  const at = unshifted(symbols.code.linked(address));
  const homes = symbols.elf.sections.filter(
    ({ flags, address: start, size }) => flags & SectionFlag.Allocate && at >= start && at < start + size,
  );
  return homes.length > 0 && homes.every(({ flags }) => !(flags & SectionFlag.Write)) ? IS_CONSTANT : undefined;
}
