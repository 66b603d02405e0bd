/** Turns JavaScript values into typed bytes: the reverse of `values.ts`. */
import { isPlainObject, shown } from '../../base/arguments';
import { InputError } from '../../base/errors';
import { plural } from '../../base/format';
import { unknownName } from '../../base/suggest';
import { Tag } from '../dwarf/constants';
import type { Symbols } from '../symbols';
import { Changes } from './changes';
import type { ListView } from './libraries';
import { elementOf, payloadOf, type Places, unknownType } from './places';
import { addressOfPlace, bytesOfNumber, inside, isSigned, type Place, widthOf } from './storage';
import { isTuple, membersOf, type Struct, type Type, type TypeOf } from './types';

function refuse(value: unknown, wanted: string): never {
  throw new InputError(`it takes ${wanted}, not ${shown(value)}`);
}

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

/** `isNew` marks a place that held no value before, so that a part of one will not do. */
export class Assignment {
  readonly changes: Changes;

  constructor(
    private readonly places: Places,
    private readonly symbols: Symbols,
    scratch?: Uint8Array,
  ) {
    this.changes = new Changes(places.core, symbols, scratch);
  }

  assign(place: Place, value: unknown, isNew = false): void {
    const { type } = place;
    if (type.kind === 'struct') return this.struct(place, type, value, isNew);
    if (type.kind === 'array') return this.array(place, type, value, isNew);
    if (type.kind === 'variants') return this.variant(place, type, value, isNew);
    if (type.kind === 'opaque') throw new InputError(unknownType(type));
    if (type.kind === 'function') throw new InputError('it is a function, not a variable');
    if (type.kind === 'pointer' && type.role === 'owner') return this.owned(place, value, isNew);
    if (type.kind !== 'float') return this.integer(place, this.integerFor(type, value));
    if (typeof value !== 'number') refuse(value, 'a number');
    const floats = type.size === 4 ? Float32Array.of(value) : Float64Array.of(value);
    if (Number.isFinite(value) && !Number.isFinite(floats[0])) throw new InputError(`${value} does not fit in a float`);
    this.changes.put(place, new Uint8Array(floats.buffer));
  }

  private integerFor(type: Type, value: unknown): bigint {
    if (typeof value === 'bigint' || Number.isSafeInteger(value)) return BigInt(value as bigint | number);
    const isText = typeof value === 'string';
    if (type.kind === 'enum' && isText) {
      const name = value.replace(/.*::/, '');
      const bits = type.values.get(name);
      if (bits === undefined) throw new InputError(unknownName('enumerator', value, type.values.keys()));
      return type.isSigned ? BigInt.asIntN(8 * type.size, bits) : bits;
    }
    if (type.kind === 'pointer') {
      const symbol = isText && type.target().kind === 'function' ? this.symbols.find(value) : undefined;
      if (value === null || symbol?.isFunction) return BigInt(symbol?.address ?? 0);
      return refuse(value, type.target().kind === 'function' ? "a function's name or address" : 'an address');
    }
    // C that is older than `bool` has flags of every type.
    if (typeof value === 'boolean' && type.kind !== 'enum') return BigInt(value);
    if (isText && type.kind === 'character' && [...value].length === 1) return BigInt(value.codePointAt(0) ?? 0);
    if (isText && type.size > 4 && /^-?\d+$/.test(value)) return BigInt(value);
    return refuse(value, type.kind === 'boolean' ? 'true or false' : 'a whole number');
  }

  private integer(place: Place, value: bigint, scale = 1): void {
    const { type, bits } = place;
    const width = widthOf(place);
    const span = type.kind === 'boolean' ? 2n : 1n << BigInt(width);
    const least = isSigned(type) ? -span / 2n : 0n;
    if (value < least || value >= least + span) {
      const [given, from, to] = [value, least, least + span - 1n].map((n) => (scale === 1 ? n : Number(n) / scale));
      throw new InputError(`${given} does not fit: it holds ${from} to ${to}`);
    }
    const shift = BigInt(bits?.shift ?? 0);
    const size = Math.ceil((Number(shift) + width) / 8);
    const mask = bits && bytesOfNumber(((1n << BigInt(width)) - 1n) << shift, size);
    this.changes.put(place, bytesOfNumber(value << shift, size), mask, bits ? undefined : value < 0 ? 0xff : 0);
  }

  private part(name: string, place: Place, value: unknown, isNew: boolean): void {
    try {
      this.assign(place, value, isNew);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(
        `in ${name}${/^in [.[]/.test(error.message) ? error.message.slice(3) : `, ${error.message}`}`,
      );
    }
  }

  private array(place: Place, type: TypeOf<'array'>, value: unknown, isNew: boolean): void {
    const { length, element } = type;
    if (length === undefined) throw new InputError('its length is not known; name one element');
    if (typeof value === 'string' && element.size === 1) {
      const text = Buffer.from(value);
      if (text.length >= length)
        throw new InputError(`${shown(value)} and its final zero do not fit in ${length} bytes`);
      return this.changes.put(place, Buffer.concat([text], length));
    }
    if (!isList(value) || value.length !== length) refuse(value, `an array of ${plural(length, 'element')}`);
    for (let i = 0; i < length; i++) this.part(`[${i}]`, this.places.element(place, i), value[i], isNew);
  }

  private struct(place: Place, type: Struct, value: unknown, isNew: boolean): void {
    const { view } = type;
    if (!view) return this.members(place, type, value, isNew);
    if (view.kind === 'list') return this.list(place, view, value, isNew);
    if (view.kind === 'owner') return this.owned(place, value, isNew);
    const inner = inside(place, view.inner);
    if (view.kind === 'fixed') {
      if (typeof value !== 'number' || !Number.isFinite(value)) refuse(value, 'a number');
      const scale = 2 ** view.fractionBits;
      return this.integer(inner, BigInt(Math.round(value * scale)), scale);
    }
    if (view.kind !== 'optional') return this.assign(inner, value, isNew);
    this.integer(inside(place, view.flag), BigInt(value !== null));
    if (value !== null) this.assign(inner, value, isNew || this.places.content(place) === null);
  }

  private members(place: Place, type: Struct, value: unknown, isNew: boolean): void {
    const members = membersOf(type);
    const isWholeTuple = isTuple(type) && Array.isArray(value) && value.length === members.size;
    if (!isPlainObject(value) && !isWholeTuple) {
      refuse(value, isTuple(type) ? `an array of ${plural(members.size, 'element')}` : 'an object');
    }
    if (isNew && type.isDynamic) throw new InputError('only its constructor can make an object with virtual functions');
    const given = new Map(Object.entries(value as object));
    const { changes } = this;
    const { skipsSame } = changes;
    changes.skipsSame ||= !isNew && overlaps(type) && given.size > 1;
    for (const [name, part] of given) {
      const member = members.get(name);
      if (!member) throw new InputError(unknownName('member', name, members.keys()));
      this.part(`.${name}`, inside(place, member), part, isNew);
    }
    changes.skipsSame = skipsSame;
    const missing = isNew && !overlaps(type) && [...members].find(([name, { type }]) => type.size && !given.has(name));
    if (missing) throw new InputError(`a new value needs all of its members, and ${missing[0]} is missing`);
  }

  /** Memory is the program's to allocate and free, so only what is held can change. */
  private owned(place: Place, value: unknown, isNew: boolean): void {
    const content = isNew ? undefined : this.places.content(place);
    if (content && value !== null) return this.assign(content, value);
    if (content === null && value === null) return;
    throw new InputError('only the program can make or free what it points to');
  }

  private list(place: Place, view: ListView, value: unknown, isNew: boolean): void {
    const { places } = this;
    if (isNew) throw new InputError('only the program can make a container');
    const items = view.text ? (typeof value === 'string' ? Buffer.from(value) : refuse(value, 'a string')) : value;
    if (!isList(items)) refuse(value, 'an array');
    const { length } = items;
    const held = places.count(place, view, view.extent);
    const elements = places.elements(place, view, length);
    if (length !== held) this.resize(place, view, held, length);
    if (!view.text) {
      for (let i = 0; i < length; i++) this.part(`[${i}]`, places.element(elements, i), items[i], i >= held);
    } else {
      this.changes.put(elements, Buffer.concat([items as Buffer], length + Number(view.text === 'terminated')));
    }
  }

  private resize(place: Place, view: ListView, held: number, length: number): void {
    const { places } = this;
    const { limit, local, extent } = view;
    if (!limit) throw new InputError(`it has ${plural(held, 'element')}, and its length cannot change`);
    const start = places.number(inside(place, view.start));
    const isLocal = local && addressOfPlace(inside(place, local)) === start;
    const room = isLocal ? local.type.size - 1 : places.count(place, view, limit);
    if (length > room) throw new InputError(`${plural(length, 'element')} do not fit: it has room for ${room}`);
    const end = extent.type.kind === 'pointer' ? start + length * elementOf(view).size : length;
    this.integer(inside(place, extent), BigInt(end));
  }

  private variant(place: Place, type: TypeOf<'variants'>, value: unknown, isNew: boolean): void {
    const entries = isPlainObject(value) ? Object.entries(value) : [];
    if (typeof value !== 'string' && entries.length !== 1) refuse(value, "a variant's name, or { Name: contents }");
    const [name, contents] = typeof value === 'string' ? [value, {}] : entries[0];
    const variant = type.variants.find(({ member }) => member.name === name);
    const names = type.variants.map(({ member }) => member.name ?? '');
    if (!variant) throw new InputError(unknownName('variant', name, names));
    if (type.tag && variant.tag !== undefined) {
      this.changes.put(inside(place, type.tag), bytesOfNumber(variant.tag, type.tag.type.size));
    }
    const held = inside(place, variant.member);
    const isOther = isNew || this.places.variant(place, type) !== variant;
    this.part(`.${name}`, typeof value === 'string' ? held : payloadOf(held), contents, isOther);
  }
}

/** A union, or a struct with an anonymous one. */
const overlaps = ({ entry, members }: Struct): boolean =>
  entry.tag === Tag.UnionType || members.some(({ name, type }) => !name && type.kind === 'struct' && overlaps(type));
