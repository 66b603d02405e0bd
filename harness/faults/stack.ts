import type { Core } from '../../cores/core';
import { PLATFORMS } from '../consoles';
import { type Section, SectionFlag } from '../elf/elf';
import type { Symbols } from '../symbols/symbols';

/** Sections that only reserve room. */
const RESERVED = /stack|heap/i;

/** Those that hold the program's code and variables. */
export const dataSections = (symbols: Symbols | undefined): Section[] =>
  (symbols?.elf.sections ?? []).filter(
    ({ flags, size, name }) => flags & SectionFlag.Allocate && size > 0 && !RESERVED.test(name),
  );

/** The lowest address that the stack may reach: the end of the code and data below it. */
export function stackLimitOf(core: Core, symbols: Symbols | undefined): number {
  const ram = PLATFORMS[core.spec.name].stackRam;
  const ends = dataSections(symbols)
    .map(({ address, size }) => address + size)
    .filter((end) => end < ram.end);
  return ends.reduce((limit, end) => Math.max(limit, end), ram.start);
}
