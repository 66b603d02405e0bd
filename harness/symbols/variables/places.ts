/** Gets from one place to another: through pointers, into members and elements, and inside library types. */
import { InputError } from '../../base/errors';
import { unknownName } from '../../base/suggest';
import type { ListView } from './libraries';
import { bitsOf, inside, integerOf, type Memory, type Place, placeAt, widthOf } from './storage';
import { arrayOf, isTuple, type Member, membersOf, type Pointer, type Type, type TypeOf, type Variant } from './types';

/** The object that a pointer to one of its bases points into. */
export type WholeObject = (core: Memory, base: Place, address: number) => Place;

export class Places {
  constructor(
    readonly core: Memory,
    private readonly wholeObject: WholeObject,
  ) {}

  number(place: Place): number {
    return Number(integerOf(this.core, place));
  }

  /** What a pointer points to. */
  target(place: Place, type: Pointer): Place {
    const address = this.number(place);
    if (address === 0) throw new InputError('the pointer is null');
    const target = placeAt(address, type.target());
    return target.type.kind === 'struct' && target.type.isDynamic
      ? this.wholeObject(this.core, target, address)
      : target;
  }

  /** A C++ reference stands for what it refers to. */
  referent(place: Place): Place {
    const { type } = place;
    return type.kind === 'pointer' && type.role === 'reference' ? this.target(place, type) : place;
  }

  /** What a library type holds: null if nothing, and undefined if it is no such type. */
  content(place: Place): Place | null | undefined {
    const { type } = place;
    if (type.kind === 'pointer' && type.role === 'owner') return this.target(place, type);
    const view = type.kind === 'struct' ? type.view : undefined;
    if (!view || view.kind === 'fixed') return undefined;
    if (view.kind === 'list') return this.elements(place, view, this.count(place, view, view.extent));
    const inner = inside(place, view.inner);
    if (view.kind === 'optional') return this.number(inside(place, view.flag)) === 0 ? null : inner;
    if (view.kind === 'wrapper' || inner.type.kind !== 'pointer') return inner;
    return this.number(inner) === 0 ? null : this.target(inner, inner.type);
  }

  /** `*place`. */
  follow(place: Place): Place {
    const { type } = place;
    if (type.kind === 'pointer') return this.target(place, type);
    if (type.kind === 'array') return this.element(place, 0);
    const content = this.content(place);
    if (content === undefined) throw new InputError(`this ${type.kind} value is no pointer`);
    if (content === null) throw new InputError('it is empty');
    return content;
  }

  /** As in C++, `.` looks at a library type's own members first, and `->` at what it holds. */
  member(place: Place, name: string, isArrow = false): Place {
    const { type, base } = place;
    if (base?.type.kind === 'struct' && membersOf(base.type).has(name)) return this.member(base, name);
    if (type.kind === 'pointer') return this.member(this.target(place, type), name);
    if (type.kind === 'variants') {
      const { member } = this.variant(place, type);
      const held = inside(place, member);
      if (name === member.name) return payloadOf(held);
      const isVariant = type.variants.some((other) => other.member.name === name);
      if (!isVariant) return this.member(name === '0' ? held : payloadOf(held), name);
      throw new InputError(`the value is ${member.name} now, not ${name}`);
    }
    if (type.kind === 'opaque') throw new InputError(unknownType(type));
    if (type.kind !== 'struct') throw new InputError(`${JSON.stringify(name)} is no part of this ${type.kind} value`);
    const own = membersOf(type).get(name);
    const holdsOne = type.view?.kind === 'owner' || type.view?.kind === 'optional';
    if (holdsOne && (isArrow || !own)) return this.member(this.follow(place), name);
    const content = !own && type.view?.kind === 'wrapper' ? this.follow(place) : undefined;
    if (content && content.type.kind !== 'array') return this.member(content, name);
    if (!own) throw new InputError(unknownName('member', name, membersOf(type).keys()));
    return inside(place, own);
  }

  element(place: Place, index: number): Place {
    const { type } = place;
    if (type.kind === 'array') {
      if (index < 0) throw new InputError(`index ${index} is before its first element`);
      if (index >= (type.length ?? Infinity))
        throw new InputError(`index ${index} is past its ${type.length} elements`);
      return inside(place, { type: type.element, offset: index * type.element.size });
    }
    if (type.kind === 'pointer') {
      const target = type.target();
      if (target.kind === 'opaque') throw new InputError(unknownType(target));
      const first = this.target(place, type);
      if ((target.kind === 'array' && type.isRust) || type.role) return this.element(first, index);
      return index === 0 ? first : placeAt(this.number(place) + index * target.size, target);
    }
    if (type.kind !== 'struct' || !type.view || type.view.kind === 'fixed') return this.member(place, String(index));
    const content = this.follow(place);
    const ownsArray = type.view.kind === 'owner' && /^[^<]*<[^,]*\[\]/.test(type.entry.name ?? '');
    return this.element(ownsArray ? inside(place, type.view.inner) : content, index);
  }

  /** The first `length` elements of a list, which may be more than it holds now. */
  elements(place: Place, view: ListView, length: number): Place {
    const start = this.number(inside(place, view.start));
    if (length < 0 || !Number.isInteger(length) || (start === 0 && length > 0)) {
      throw new InputError('it has not been constructed, or has been overwritten');
    }
    const element = elementOf(view);
    const whole = placeAt(start, arrayOf(element, length));
    if (!view.ring) return whole;
    const [first, last] = [view.ring.first, view.ring.last].map((index) => this.number(inside(place, index)));
    const tail = { address: start + first * element.size, size: Math.max(0, last + 1 - first) * element.size };
    return { ...whole, pieces: [tail, ...whole.pieces] };
  }

  /** How many elements `bound` stands for: it is a count, or a pointer past the last one. */
  count(place: Place, view: ListView, bound: Member): number {
    const value = this.number(inside(place, bound));
    return bound.type.kind === 'pointer'
      ? (value - this.number(inside(place, view.start))) / elementOf(view).size
      : value;
  }

  variant(place: Place, type: TypeOf<'variants'>): Variant {
    const { tag, variants } = type;
    const bits = tag && bitsOf(this.core, inside(place, tag));
    const width = tag ? widthOf(tag) : 0;
    const found =
      variants.find((variant) => variant.tag !== undefined && BigInt.asUintN(width, variant.tag) === bits) ??
      variants.find((variant) => variant.tag === undefined);
    if (!found) throw new InputError(`its tag, ${bits}, belongs to no variant`);
    return found;
  }
}

export const elementOf = ({ element, start }: ListView): Type => element?.() ?? (start.type as Pointer).target();

export const unknownType = ({ name }: TypeOf<'opaque'>): string =>
  `the debug information does not describe ${name}; cast the pointer to the type that it points to`;

/** `Some(3)` holds 3, not a tuple of it. */
export function payloadOf(place: Place): Place {
  const { type } = place;
  return type.kind === 'struct' && isTuple(type) && type.members.length === 1 ? inside(place, type.members[0]) : place;
}
