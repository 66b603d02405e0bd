/** Steps into typed bytes, and turns them into JavaScript values. */
import type { Core } from '../../../cores/core';
import { InputError } from '../../base/errors';
import { grouped } from '../../base/format';
import { unknownName } from '../../base/suggest';
import type { Step } from './path';
import { memoryAt, type Storage } from './storage';
import type { Member, Type } from './types';

export interface Place extends Omit<Member, 'name'> {
  readonly storage: Storage;
}

type Of<Kind extends Type['kind']> = Extract<Type, { kind: Kind }>;

const MAX_VALUES = 4_000_000;
const MAX_SCALAR_SIZE = 16;
const MAX_CODE_POINT = 0x10ffff;
/** Slices may lead back to themselves. */
const MAX_DEPTH = 200;

const inside = ({ storage, offset }: Place, member: Omit<Member, 'name'>): Place => ({
  ...member,
  storage,
  offset: offset + member.offset,
});

/** Reads one path: it counts the values that it makes, since a wild length could ask for any number. */
export class ValueReader {
  private valuesLeft = MAX_VALUES;

  constructor(private readonly core: Core) {}

  step(place: Place, step: Step): Place {
    const { type } = place;
    if (type.kind === 'pointer') {
      const target = this.target(place, type);
      // Rust points to a whole array, and C to its first element.
      if (typeof step === 'string' || target.type.kind === 'array') return this.step(target, step);
      return { ...target, offset: step * target.type.size };
    }
    if (type.kind === 'slice') return this.step(this.elements(place, type), step);
    if (type.kind === 'variants') {
      const member = this.variant(place, type);
      if (step === member.name) return payloadOf(inside(place, member));
      if (!type.variants.some((other) => other.member.name === step)) return this.step(inside(place, member), step);
      throw new InputError(`the value is ${member.name} now, not ${step}`);
    }
    if (type.kind === 'array' && typeof step === 'number') {
      if (step >= (type.length ?? Infinity)) throw new InputError(`index ${step} is past its ${type.length} elements`);
      return inside(place, { type: type.element, offset: step * type.element.size });
    }
    if (type.kind !== 'struct') throw new InputError(`${JSON.stringify(step)} is no part of this ${type.kind} value`);
    const members = this.members(place, type);
    const found = members.get(String(step));
    if (!found) throw new InputError(unknownName('member', String(step), members.keys()));
    return found;
  }

  value(place: Place, depth = 0): unknown {
    this.spend(depth > MAX_DEPTH ? Infinity : 1);
    const { type } = place;
    const part = (inner: Place): unknown => this.value(inner, depth + 1);
    switch (type.kind) {
      case 'array': {
        if (type.length === undefined) throw new InputError('its length is not known; name one element');
        this.spend(type.length);
        return Array.from({ length: type.length }, (_, index) => part(this.step(place, index)));
      }
      case 'struct': {
        const members = [...this.members(place, type)].map(([name, member]) => [name, part(member)] as const);
        return isTuple(type) ? members.map(([, value]) => value) : Object.fromEntries(members);
      }
      case 'variants': {
        const member = this.variant(place, type);
        if (member.type.kind === 'struct' && member.type.members.length === 0) return member.name;
        return { [member.name ?? '']: part(payloadOf(inside(place, member))) };
      }
      case 'slice': {
        const elements = part(this.elements(place, type));
        return type.isText ? Buffer.from((elements as unknown[]).map(Number)).toString() : elements;
      }
      default:
        return scalar(place);
    }
  }

  private spend(values: number): void {
    this.valuesLeft -= values;
    if (this.valuesLeft < 0) throw new InputError(`it has over ${grouped(MAX_VALUES / 2)} values; name a part of it`);
  }

  private members(place: Place, type: Of<'struct'>, found = new Map<string, Place>()): Map<string, Place> {
    this.spend(type.members.length);
    for (const member of type.members) {
      if (member.name !== undefined) found.set(member.name, inside(place, member));
      else if (member.type.kind === 'struct') this.members(inside(place, member), member.type, found);
    }
    return found;
  }

  private target(place: Place, type: Of<'pointer'>): Place {
    const address = Number(bitsOf(place));
    if (address === 0) throw new InputError('the pointer is null');
    return { storage: memoryAt(this.core, address), offset: 0, type: type.target() };
  }

  private elements(place: Place, { data, length }: Of<'slice'>): Place {
    if (data.type.kind !== 'pointer') throw new InputError('its type is not understood');
    const { storage, type: element } = this.target(inside(place, data), data.type);
    const count = Number(bitsOf(inside(place, length)));
    return { storage, offset: 0, type: { kind: 'array', size: count * element.size, element, length: count } };
  }

  private variant(place: Place, { tag, variants }: Of<'variants'>): Member {
    const bits = tag && bitsOf(inside(place, tag));
    const width = tag ? widthOf(tag) : 0;
    const found =
      variants.find((variant) => variant.tag !== undefined && BigInt.asUintN(width, variant.tag) === bits) ??
      variants.find((variant) => variant.tag === undefined);
    if (!found) throw new InputError(`its tag, ${bits}, belongs to no variant`);
    return found.member;
  }
}

const isTuple = ({ members }: Of<'struct'>): boolean =>
  members.length > 0 && members.every(({ name }, index) => name === String(index));

/** `Some(3)` holds 3, not a tuple of it. */
function payloadOf(place: Place): Place {
  const { type } = place;
  return type.kind === 'struct' && isTuple(type) && type.members.length === 1 ? inside(place, type.members[0]) : place;
}

function widthOf({ type, bits }: Omit<Member, 'name'>): number {
  const width = bits?.count ?? 8 * type.size;
  if (!(width >= 0 && width <= 8 * MAX_SCALAR_SIZE)) throw new InputError(`a number of ${width} bits cannot be read`);
  return width;
}

function bitsOf(place: Place): bigint {
  const [width, shift] = [widthOf(place), place.bits?.shift ?? 0];
  const bytes = place.storage(place.offset, Math.ceil((shift + width) / 8));
  return BigInt.asUintN(width, bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n) >> BigInt(shift));
}

function scalar(place: Place): unknown {
  const { type } = place;
  const bits = bitsOf(place);
  const integer = (isSigned: boolean): number | bigint => {
    const value = isSigned ? BigInt.asIntN(widthOf(place), bits) : bits;
    return widthOf(place) > 32 ? value : Number(value);
  };
  switch (type.kind) {
    case 'boolean':
      return bits !== 0n;
    case 'character':
      return bits <= MAX_CODE_POINT ? String.fromCodePoint(Number(bits)) : Number(bits);
    case 'float': {
      const { buffer } = BigUint64Array.of(bits);
      return type.size === 4 ? new Float32Array(buffer)[0] : new Float64Array(buffer)[0];
    }
    case 'enum': {
      const value = integer(type.isSigned);
      return type.names.get(BigInt.asUintN(8 * Math.min(type.size, MAX_SCALAR_SIZE), BigInt(value))) ?? value;
    }
    default:
      return integer(type.kind === 'signed');
  }
}
