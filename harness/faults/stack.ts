import type { ConsoleName, Core } from '../../cores/core';
import { SectionFlag } from '../symbols/elf';
import type { Span } from '../symbols/spans';
import type { Symbols } from '../symbols/symbols';

/** The RAM that a program's variables share with its stack, up to where the stack usually starts. */
const STACK_RAM: Readonly<Record<ConsoleName, Span>> = {
  gba: { start: 0x03000000, end: 0x03007f00 },
  ps1: { start: 0x80010000, end: 0x801fff00 },
};

/** Sections that only reserve room. */
const RESERVED = /stack|heap/i;

/** The lowest address that the stack may reach: the end of the code and data below it. */
export function stackLimitOf(core: Core, symbols: Symbols | undefined): number {
  const ram = STACK_RAM[core.spec.name];
  const ends = (symbols?.elf.sections ?? [])
    .filter(({ flags, size, name }) => flags & SectionFlag.Allocate && size > 0 && !RESERVED.test(name))
    .map(({ address, size }) => address + size)
    .filter((end) => end < ram.end);
  return ends.reduce((limit, end) => Math.max(limit, end), ram.start);
}
