/** Neither CPU traps a division by zero, and a C runtime's routines just give some number. */
import type { Core } from '../../cores/core';
import type { Architecture } from '../consoles/architecture';
import { architectureOf } from '../consoles/cpu';
import { cached } from '../symbols/lazy';
import type { Symbols } from '../symbols/symbols';

export const DIVISION_BY_ZERO = "Division by zero: the C runtime's routine gives a meaningless result";

const entriesOfProgram = new WeakMap<Symbols, ReadonlySet<number>>();

/** The addresses of the program's `Architecture.division` routines. */
export function divisionEntries(symbols: Symbols, { division }: Architecture): ReadonlySet<number> {
  return cached(entriesOfProgram, symbols, () => {
    const functions = (symbols.unlessDamaged(symbols.table)?.all ?? []).filter(({ isFunction }) => isFunction);
    const entries = new Set(
      functions.filter(({ name }) => division.routines.includes(name)).map(({ address }) => address),
    );
    // A handler that only returns may have been merged with any other function that does.
    for (const { name, address } of functions) if (!division.routines.includes(name)) entries.delete(address);
    return new Set([...entries].map((address) => address - (address % 2)));
  });
}

/** At a breakpoint. */
export function dividesByZero(core: Core, symbols: Symbols, pc: number): boolean {
  const cpu = architectureOf(core);
  return (
    divisionEntries(symbols, cpu).has(pc) && cpu.division.divisor.every((register) => core.cpu.get(register) === 0)
  );
}
