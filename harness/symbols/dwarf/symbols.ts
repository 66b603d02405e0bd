import type { ElfSymbol } from '../symbol-table';
import type { Dwarf } from './dwarf';
import { rangesOf } from './ranges';

/** ARM functions start with an instruction whose condition is "always"; as two Thumb instructions, that is rare. */
const ALWAYS = 0xe;

/** For an ELF with no symbol table, which is what lld makes of a linker script that discards all it does not name. */
export function functionSymbols(dwarf: Dwarf): ElfSymbol[] {
  const functions = dwarf.units().flatMap((unit) => unit.functions());
  return functions.flatMap((entry) => {
    const span = rangesOf(entry).at(0);
    const name = span && (entry.linkageName ?? entry.name);
    if (!span || !name) return [];
    const { start, end } = span;
    const isThumb = dwarf.elf.machine === 'arm' && (start % 4 !== 0 || dwarf.code.read(start, 4) >>> 28 !== ALWAYS);
    return { name, address: start + Number(isThumb), size: end - start, isFunction: true, shift: 0 };
  });
}
