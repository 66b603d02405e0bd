/** Turns what a test names (an address, a symbol, a register) into an address. */
import { checkBits, shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { hex } from '../base/format';
import type { Program } from './program';
import { unknownName } from '../base/suggest';
import type { Symbols } from '../symbols/symbols';

type Found = NonNullable<ReturnType<Symbols['find']>>;

const NO_SYMBOLS = 'The ROM has no symbols: boot the ELF, put it beside the ROM, or pass the `symbols` option.';

/** `problem` is the sentence that starts the error if there are none. */
export function symbolsFor(program: Program, problem: string): Symbols {
  if (!program.symbols) throw new InputError(`${problem} ${NO_SYMBOLS}`);
  return program.symbols;
}

export const requireSymbols = (program: Program, name: string): Symbols =>
  program.symbols ?? symbolsFor(program, `Unknown symbol ${shown(name)}.`);

export function findSymbol(program: Program, name: string): Found {
  const symbols = requireSymbols(program, name);
  const found = symbols.find(name);
  if (!found) throw new InputError(unknownName('symbol', name, symbols.names()));
  return found;
}

function namedAddress(program: Program, name: string): number {
  const { symbols, registers } = program;
  const symbol = symbols?.find(name);
  // Bit 0 of a function's symbol only says that it is Thumb code.
  if (symbol) return symbol.address - (symbol.isFunction ? symbol.address % 2 : 0);
  const register = registers.find(name);
  if (register) return register.address;
  const unknown = unknownName('register or symbol', name, [...registers.names, ...(symbols?.names() ?? [])]);
  throw new InputError(symbols ? unknown : `${unknown}\n${NO_SYMBOLS}`);
}

/** Refuses a range with nothing behind it, where a read would give zeros that look like an answer. */
export function addressOf(program: Program, where: string | number, length: number): number {
  const address = typeof where === 'string' ? namedAddress(program, where) : checkBits('An address', where, 32);
  for (const end of [address, address + Math.max(0, length - 1)]) {
    if (end >= 2 ** 32 || !program.core.isMapped(end)) throw new InputError(`Nothing is mapped at ${hex(end)}`);
  }
  return address;
}
