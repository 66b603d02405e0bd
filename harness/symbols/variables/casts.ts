/** Types that a path names, and those that an object's vtable names. */
import { InputError } from '../../base/errors';
import { peekValue } from '../../base/memory';
import { unknownName } from '../../base/suggest';
import { demangle } from '../demangle';
import { Tag } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import { qualifiedName } from '../dwarf/functions';
import { cached, lazy } from '../lazy';
import { SpanIndex } from '../spans';
import type { Symbols } from '../symbols';
import { catalogOf, choicesAmong, distinct, identityOf, named } from './catalog';
import type { TypeName } from './path';
import type { Places } from './places';
import {
  addressOfPlace,
  bytesOfNumber,
  constantPiece,
  inside,
  integerOf,
  type Memory,
  type Place,
  placeAt,
  WORD_SIZE,
} from './storage';
import { arrayOf, isScalar, pointerTo, type Type, typeOf, VOID } from './types';

/** Before a vtable's functions: the distance from the object's start to this base, negated; then its type_info. */
const OFFSET_TO_TOP = -8;

export const constantPlace = (value: number | bigint, type: Type): Place => ({
  pieces: [constantPiece(bytesOfNumber(value, type.size))],
  offset: 0,
  type,
});

/** These need no debug information, which has only the types that the program uses. */
function builtIn(name: string): Type | undefined {
  if (name === 'void') return VOID;
  if (name === 'bool') return { kind: 'boolean', size: 1 };
  const sized = /^(?:([usi])|(u?)int)(8|16|32|64)(?:_t)?$/.exec(name);
  if (sized) return { kind: (sized[1] ?? sized[2]) === 'u' ? 'unsigned' : 'signed', size: Number(sized[3]) / 8 };
  // A plain `char` is signed on one console and not on the other.
  if (name === 'char' || !/^(\s*(unsigned|signed|short|long|int|char))+$/.test(name)) return undefined;
  const size = name.includes('char') ? 1 : name.includes('short') ? 2 : /long\s+long/.test(name) ? 8 : 4;
  return { kind: name.includes('unsigned') ? 'unsigned' : 'signed', size };
}

/** Where a class has one of its bases, which is not always at its start. Undefined if it has no such base. */
function offsetOfBase(derived: Type, base: Type): number | undefined {
  if (derived.kind !== 'struct' || base.kind !== 'struct') return undefined;
  for (const { name, type, offset } of derived.members) {
    if (name !== undefined || type.kind !== 'struct') continue;
    const within = identityOf(type.entry) === identityOf(base.entry) ? 0 : offsetOfBase(type, base);
    if (within !== undefined) return offset + within;
  }
  return undefined;
}

export class Casts {
  private readonly types = new Map<string, Type>();
  private readonly classes = new Map<number, Type | undefined>();
  private readonly vtables = lazy(() => {
    const tables = this.symbols.table().all.filter(({ name }) => name.startsWith('_ZTV'));
    return new SpanIndex(tables.map(({ name, address, size }) => ({ name, start: address, end: address + size })));
  });

  constructor(private readonly symbols: Symbols) {}

  /** As in C and C++; and a cast to a struct or an array, which C has not, takes the same bytes as that. */
  cast(places: Places, place: Place, to: TypeName, keepsAddress = false): Place {
    let type = cached(this.types, to.name, () => builtIn(to.name) ?? this.typeNamed(to.name));
    for (let count = 0; count < to.pointers; count++) type = pointerTo(type);
    if (to.length !== undefined) type = arrayOf(type, to.length);
    const from = place.type;
    if (type.kind === 'pointer' && from.kind === 'array') return constantPlace(addressOfPlace(place), type);
    if (from.kind === 'struct' && from.view?.kind === 'owner' && type.kind === 'pointer') {
      return this.cast(places, inside(place, from.view.inner), to, keepsAddress);
    }
    if (from.kind === 'pointer' && type.kind === 'pointer' && !keepsAddress) {
      const shift = offsetOfBase(from.target(), type.target()) ?? -(offsetOfBase(type.target(), from.target()) ?? 0);
      const address = shift && places.number(place);
      if (address) return constantPlace(address + shift, type);
    }
    const offset = keepsAddress ? undefined : offsetOfBase(from, type);
    if (offset !== undefined) return inside(place, { offset, type });
    if (isScalar(type) && isScalar(from)) {
      if ((type.kind === 'float') !== (from.kind === 'float') || (type.kind === 'float' && type.size !== from.size)) {
        throw new InputError('a cast cannot convert to or from floating point');
      }
      if (type.kind === 'boolean') return constantPlace(Number(Boolean(integerOf(places.core, place))), type);
      if (type.size > from.size || place.bits) return constantPlace(integerOf(places.core, place), type);
    } else if (type.size > from.size && from.size > 0) {
      throw new InputError(`${to.name} takes ${type.size} bytes, and what is cast to it has ${from.size}`);
    }
    return { ...place, type, base: undefined };
  }

  /** The object of which `base` is a part, if its vtable says; otherwise `base`. */
  readonly wholeObject = (core: Memory, base: Place, address: number): Place => {
    if (!core.isMapped(address)) return base;
    const vtable = peekValue(core, address, 32);
    const type = this.vtables().find(vtable - WORD_SIZE) && cached(this.classes, vtable, () => this.classAt(vtable));
    return type ? { ...placeAt(address + (peekValue(core, vtable + OFFSET_TO_TOP, 32) | 0), type), base } : base;
  };

  private classAt(vtable: number): Type | undefined {
    const symbol = demangle(this.vtables().find(vtable - WORD_SIZE)?.name ?? '');
    const name = /^(?:vtable for (.*)|\{vtable\((.*)\)\})$/.exec(symbol)?.slice(1).join('');
    const classes = name ? this.definitionsOf(name).filter(({ tag }) => tag !== Tag.Typedef) : [];
    return classes.length === 1 ? typeOf(classes[0]) : undefined;
  }

  /** One for each different type. */
  private definitionsOf(name: string): Entry[] {
    const entries = named(catalogOf(this.symbols.dwarf()).outer().types.like(name), name);
    return distinct(entries, (entry) => {
      const type = typeOf(entry);
      return type.kind === 'struct' ? identityOf(type.entry) : `${type.kind} ${type.size}`;
    });
  }

  private typeNamed(name: string): Type {
    const found = this.definitionsOf(name);
    if (found.length === 1) return typeOf(found[0]);
    if (found.length > 1) throw new InputError(`"${name}" names several types. ${choicesAmong(found)}`);
    const names = catalogOf(this.symbols.dwarf())
      .outer()
      .types.all.flatMap((entry) => qualifiedName(entry) ?? []);
    throw new InputError(unknownName('type', name, names));
  }
}
