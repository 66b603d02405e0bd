/** The variables that outlive a call, and enumerators. */
import { InputError } from '../../base/errors';
import { unknownName } from '../../base/suggest';
import { plainPath } from '../demangle';
import type { Entry } from '../dwarf/entry';
import { qualifiedName } from '../dwarf/functions';
import type { Symbols } from '../symbols';
import { catalogOf, choicesAmong, distinct, identityOf, named } from './catalog';
import { piecesOf } from './locations';
import { OPTIMISED_AWAY, type Place } from './storage';
import { isConstant, typeOf } from './types';

export interface Global {
  readonly place: Place;
  readonly isConstant: boolean;
}

const isStored = (entry: Entry): boolean => piecesOf(entry).length > 0;
const isInMemory = (entry: Entry): boolean => piecesOf(entry).some(({ address }) => address !== undefined);

/** Each shelf takes longer to fill than the one before, so it is asked only if that has no exact match. */
export function findGlobal(symbols: Symbols, name: string): Global | undefined {
  const { outer, inner } = catalogOf(symbols.dwarf());
  let likely = outer().variables.like(name).filter(isStored);
  if (!likely.some((entry) => qualifiedName(entry) === name)) {
    likely = [...likely, ...inner().statics.like(name).filter(isInMemory)];
  }
  const variables = named(likely, name);
  const isEnumerator = variables.length === 0 && named(outer().variables.like(name), name).length === 0;
  const all = isEnumerator ? named(outer().enumerators.like(name), name) : variables;
  // A unit that uses a constant may give its value, while the one that defines it gives its address.
  const inMemory = all.filter(isInMemory);
  const isCopy = (entry: Entry): boolean =>
    !inMemory.includes(entry) && inMemory.some((other) => identityOf(other) === identityOf(entry));
  const matches = distinct(
    all.filter((entry) => !isCopy(entry)),
    (entry) => JSON.stringify(piecesOf(entry)),
  );
  if (matches.length > 1) throw new InputError(`"${name}" names several variables. ${choicesAmong(matches)}`);
  const entry = matches.at(0);
  const type = isEnumerator ? entry?.parent : entry?.type;
  return entry && { place: { pieces: piecesOf(entry), offset: 0, type: typeOf(type) }, isConstant: isConstant(type) };
}

/** Undefined for a name that the program does not have at all. */
export function whyNoGlobal(symbols: Symbols, name: string): string | undefined {
  const { variables } = catalogOf(symbols.dwarf()).outer();
  const symbol = symbols.find(name);
  if (symbol?.isFunction) return 'it is a function, not a variable';
  if (!symbol && named(variables.like(name), name).length > 0) return OPTIMISED_AWAY;
  if (!symbol && symbols.dwarf().units().length > 0) return undefined;
  return (
    `${symbols.elf.name} has no type for it. ` +
    'Build with -g, or with `debug = true` in the Cargo profile; read8, read16 and read32 need no type.'
  );
}

export function unknownGlobal(symbols: Symbols, name: string): string {
  const { outer, inner } = catalogOf(symbols.dwarf());
  const stored = [...outer().variables.all.filter(isStored), ...inner().statics.all.filter(isInMemory)];
  const names = stored.map((entry) => plainPath(qualifiedName(entry) ?? ''));
  return unknownName('variable', name, [...names, ...names.map((path) => path.replace(/.*::/, ''))]);
}
