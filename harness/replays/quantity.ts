/** Variables as the lines of a replay see them: as numbers, some of which have names. */
import { InputError } from '../base/errors';
import { unknownName } from '../base/suggest';
import type { Subject } from '../symbols/variables/interrupted';
import type { Places } from '../symbols/variables/places';
import { integerOf, type Place } from '../symbols/variables/storage';
import { isScalar } from '../symbols/variables/types';
import { valueAt } from '../symbols/variables/values';
import type { Variables } from '../symbols/variables/variables';

type Amount = number | bigint;

export interface Quantity {
  readonly amount: Amount;
  /** As `variable` gives it. */
  readonly text: string;
  /** For an enum. */
  readonly names?: ReadonlyMap<string, Amount>;
  readonly isSingleFloat?: boolean;
}

function quantityAt(places: Places, place: Place): Quantity {
  const { type } = place;
  if (type.kind === 'variants') {
    const names = new Map(type.variants.map(({ member }, index) => [member.name ?? '', index]));
    const variant = places.variant(place, type);
    return { amount: type.variants.indexOf(variant), text: variant.member.name ?? '', names };
  }
  const content = places.content(place);
  if (content === null) throw new InputError('it is empty');
  if (content) return quantityAt(places, content);
  if (!isScalar(type) && !(type.kind === 'struct' && type.view))
    throw new InputError(`it is a whole ${type.kind}; name one number in it`);
  const value = valueAt(places, place);
  const text = String(value);
  if (type.kind === 'float' || type.kind === 'struct')
    return { amount: Number(value), text, isSingleFloat: type.kind === 'float' && type.size === 4 };
  const amount = integerOf(places.core, place);
  if (type.kind !== 'enum') return { amount, text };
  const signed = (bits: bigint): bigint => (type.isSigned ? BigInt.asIntN(8 * type.size, bits) : bits);
  return { amount, text, names: new Map([...type.values].map(([name, bits]) => [name, signed(bits)])) };
}

export const quantityOf = (variables: Variables, subject: Subject, path: string): Quantity =>
  variables.at(subject, 'read', path, (place, places) => quantityAt(places, place));

/** Undefined for a name. */
export function literalOf(word: string): Amount | undefined {
  if (/^(true|false)$/i.test(word)) return Number(word.toLowerCase() === 'true');
  const [, sign, digits] = /^(-?)(\d.*)$/.exec(word) ?? [];
  if (digits === undefined) return undefined;
  const isWhole = /^(0[xb]|\d+$)/i.test(digits);
  const amount = isWhole && !Number.isSafeInteger(Number(digits)) ? BigInt(digits) : Number(digits);
  return sign ? -amount : amount;
}

/** What `word` stands for beside a variable. A plain integer may be compared with any enum's names. */
export function amountOf(variables: Variables, subject: Subject, word: string, beside?: Quantity): Amount {
  const literal = literalOf(word);
  if (literal !== undefined) return beside?.isSingleFloat ? Math.fround(Number(literal)) : literal;
  if (!beside?.names) return quantityOf(variables, subject, word).amount;
  const amount = beside.names.get(word.replace(/.*::/, ''));
  if (amount === undefined) throw new InputError(unknownName('enumerator', word, beside.names.keys()));
  return amount;
}
