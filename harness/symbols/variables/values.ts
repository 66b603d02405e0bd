/** Turns typed bytes into JavaScript values. */
import { InputError } from '../../base/errors';
import { grouped } from '../../base/format';
import { payloadOf, type Places, unknownType } from './places';
import { bitsOf, bytesAt, inside, integerOf, type Place, widthOf } from './storage';
import { isTuple, membersOf, type Struct } from './types';

const MAX_VALUES = 2_000_000;
const MAX_CODE_POINT = 0x10ffff;
/** Slices and boxes may lead back to themselves. */
const MAX_DEPTH = 200;

export const valueAt = (places: Places, place: Place): unknown => new ValueReader(places).value(place, 0);

/** It counts the values that it makes, since a wild length could ask for any number. */
class ValueReader {
  private valuesLeft = MAX_VALUES;

  constructor(private readonly places: Places) {}

  value(place: Place, depth: number): unknown {
    this.expect(depth > MAX_DEPTH ? Infinity : 1);
    this.valuesLeft--;
    const { places } = this;
    const { type } = place;
    switch (type.kind) {
      case 'array':
        if (type.length === undefined) throw new InputError('its length is not known; name one element');
        this.expect(type.length);
        return Array.from({ length: type.length }, (_, index) => this.value(places.element(place, index), depth + 1));
      case 'struct':
        return this.struct(place, type, depth + 1);
      case 'variants': {
        const { member } = places.variant(place, type);
        if (member.type.kind === 'struct' && member.type.members.length === 0) return member.name;
        return { [member.name ?? '']: this.value(payloadOf(inside(place, member)), depth + 1) };
      }
      case 'pointer':
        return type.role === 'owner' ? this.value(places.target(place, type), depth + 1) : places.number(place);
      case 'opaque':
        throw new InputError(unknownType(type));
      case 'function':
        throw new InputError('it is a function, not a variable');
      default:
        return this.scalar(place);
    }
  }

  private expect(values: number): void {
    if (values > this.valuesLeft) throw new InputError(`it has over ${grouped(MAX_VALUES)} values; name a part of it`);
  }

  private struct(place: Place, type: Struct, depth: number): unknown {
    const { places } = this;
    const { view } = type;
    if (view?.kind === 'fixed') return places.number(inside(place, view.inner)) / 2 ** view.fractionBits;
    const content = places.content(place);
    if (content && view?.kind === 'list' && view.text) {
      this.expect(content.type.size);
      return Buffer.from(bytesAt(places.core, content, content.type.size)).toString();
    }
    if (content !== undefined) return content && this.value(content, depth);
    const members = [...membersOf(type)].map(([name, member]) => [name, this.value(inside(place, member), depth)]);
    return isTuple(type) ? members.map(([, value]) => value) : Object.fromEntries(members);
  }

  private scalar(place: Place): unknown {
    const { core } = this.places;
    const { type } = place;
    if (type.kind === 'float') {
      const { buffer } = BigUint64Array.of(bitsOf(core, place));
      return type.size === 4 ? new Float32Array(buffer)[0] : new Float64Array(buffer)[0];
    }
    const value = integerOf(core, place);
    if (type.kind === 'boolean') return Boolean(value);
    if (type.kind === 'character') return value <= MAX_CODE_POINT ? String.fromCodePoint(Number(value)) : value;
    if (type.kind !== 'enum') return value;
    return type.names.get(BigInt.asUintN(widthOf({ type, offset: 0 }), BigInt(value))) ?? value;
  }
}
