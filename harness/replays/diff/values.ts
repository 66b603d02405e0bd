/** Compares a variable of one build with the same one of another, whose type may be laid out otherwise. */
import { InputError } from '../../base/errors';
import { cached } from '../../symbols/lazy';
import type { Places } from '../../symbols/variables/places';
import { WORD_SIZE, addressOfPlace, inside, widthOf, type Memory, type Place } from '../../symbols/variables/storage';
import { isScalar, membersOf, type Type } from '../../symbols/variables/types';
import { valueAt } from '../../symbols/variables/values';
import type { Addresses } from './addresses';

export type Pair<T> = readonly [T, T];

export interface ChangedValue {
  readonly path: string;
  readonly texts: Pair<string>;
}

export const both = <T, U>([old, now]: Pair<T>, map: (item: T, side: number) => U): Pair<U> => [
  map(old, 0),
  map(now, 1),
];

/** Boxes may lead back to themselves. */
const MAX_DEPTH = 24;
/** A container that has not been constructed may claim any length. No console has memory for more. */
const MAX_ELEMENTS = 0x200000;
const MAX_TEXT_LENGTH = 200;
/** A DMA list's link is narrower than a word. */
const LEAST_ADDRESS_WIDTH = 24;

const layouts = new WeakMap<Type, string | undefined>();

/** Equal for two types whose equal bytes mean equal values. Undefined where bytes do not tell, as in a vector. */
function layoutOf(type: Type): string | undefined {
  return cached(layouts, type, () => {
    if (type.kind === 'enum') return `enum ${type.size} ${[...type.values].join()}`;
    if (isScalar(type))
      return type.kind === 'pointer' && type.role === 'owner' ? undefined : `${type.kind} ${type.size}`;
    if (type.kind === 'array') return layoutOf(type.element) && `[${layoutOf(type.element)}; ${type.length}]`;
    if (type.kind !== 'struct' || (type.view && type.view.kind !== 'fixed')) return undefined;
    const members = [...membersOf(type)].map(
      ([name, it]) => layoutOf(it.type) && `${name} ${it.offset} ${it.bits?.shift} ${layoutOf(it.type)}`,
    );
    return members.every(Boolean) ? `{${members.join()}}` : undefined;
  });
}

/** Undefined unless printable text lies there. */
function textAt(core: Memory, address: number): string | undefined {
  let text = '';
  for (let byte; text.length < MAX_TEXT_LENGTH && (byte = core.peek(address + text.length, 8)) !== 0;)
    text += String.fromCharCode(byte);
  return /^[ -~\n]+$/.test(text) ? JSON.stringify(text) : undefined;
}

export class ValueComparer {
  constructor(
    private readonly sides: Pair<Places>,
    private readonly addresses: Addresses,
    private readonly isIgnored: (path: string) => boolean,
  ) {}

  /** The first part that differs. What cannot be read in both does not. */
  firstChange(path: string, places: Pair<Place>, depth = 0): ChangedValue | undefined {
    try {
      if (depth > MAX_DEPTH || this.hasSameBytes(places) || this.isIgnored(path)) return undefined;
      const texts = this.differingTexts(places);
      if (texts) return { path, texts };
      for (const [step, parts] of this.partsOf(places)) {
        const change = this.firstChange(path + step, parts, depth + 1);
        if (change) return change;
      }
      return undefined;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** The quick way past most of memory. */
  private hasSameBytes(places: Pair<Place>): boolean {
    const [{ type, bits, pieces }, other] = places;
    const layout = layoutOf(type);
    if (bits || other.bits || pieces.length > 1 || other.pieces.length > 1) return false;
    if (!layout || layout !== layoutOf(other.type)) return false;
    const [old, now] = both(this.sides, ({ core }) => core);
    const [from, to] = both(places, addressOfPlace);
    // A buffer of bytes or words may hold anything, such as a list of GPU commands.
    const isBuffer = type.kind === 'array' && isScalar(type.element) && type.element.size !== 2;
    let at = 0;
    for (; (from | to) % WORD_SIZE === 0 && at + WORD_SIZE <= type.size; at += WORD_SIZE) {
      const a = old.peek(from + at, 32);
      const b = now.peek(to + at, 32);
      if (a !== b && !(isBuffer && this.addresses.hasMoved(a >>> 0, b >>> 0))) return false;
    }
    for (; at < type.size; at++) if (old.peek(from + at, 8) !== now.peek(to + at, 8)) return false;
    return true;
  }

  /** Where the two differ as wholes. */
  private differingTexts(places: Pair<Place>): Pair<string> | undefined {
    const texts = this.wholeTexts(places);
    return texts && texts[0] !== texts[1] ? texts : undefined;
  }

  private wholeTexts(places: Pair<Place>): Pair<string> | undefined {
    const { sides, addresses } = this;
    const [{ type }, other] = places;
    if (type.kind === 'variants' && other.type.kind === 'variants') {
      const types = [type, other.type];
      return both(places, (place, side) => sides[side].variant(place, types[side]).member.name ?? '');
    }
    const contents = both(places, (place, side) => sides[side].content(place));
    if (contents[0] !== undefined || contents[1] !== undefined) {
      return both(contents, (held) =>
        !held ? 'empty' : held.type.kind === 'array' ? `${held.type.length} long` : 'not empty',
      );
    }
    if (!places.every(({ type }) => isScalar(type) || (type.kind === 'struct' && type.view))) return undefined;
    const values = both(places, (place, side) => valueAt(sides[side], place));
    const [old, now] = values;
    if (typeof old !== 'number' || typeof now !== 'number') return both(values, String);
    if (old === now || (type.kind !== 'float' && this.isMovedAddress(places, [old >>> 0, now >>> 0]))) return undefined;
    if (type.kind !== 'pointer') return both(values, String);
    if (!addresses.areNameless(old, now))
      return both([old, now], (address, side) => addresses.maps[side].describe(address));
    const [oldText, nowText] = both([old, now], (address, side) => textAt(sides[side].core, address));
    return type.target().size === 1 && oldText && nowText ? [oldText, nowText] : undefined;
  }

  private isMovedAddress(places: Pair<Place>, values: Pair<number>): boolean {
    if (places[0].type.kind === 'struct') return false;
    if (widthOf(places[0]) >= LEAST_ADDRESS_WIDTH) return this.addresses.hasMoved(...values);
    // One byte of an address in a buffer.
    const words = both(
      places,
      (place, side) => this.sides[side].core.peek(addressOfPlace(place) & -WORD_SIZE, 32) >>> 0,
    );
    return places[0].type.size === 1 && this.addresses.hasMoved(...words);
  }

  /** Each with what it adds to the path. */
  private *partsOf(places: Pair<Place>): Generator<[step: string, parts: Pair<Place>]> {
    const { sides } = this;
    const [old, now] = places;
    const [oldContent, nowContent] = both(places, (place, side) => sides[side].content(place));
    if (oldContent && nowContent) yield ['', [oldContent, nowContent]];
    else if (old.type.kind === 'variants' && now.type.kind === 'variants') {
      yield [
        '',
        [inside(old, sides[0].variant(old, old.type).member), inside(now, sides[1].variant(now, now.type).member)],
      ];
    } else if (old.type.kind === 'array' && now.type.kind === 'array') {
      const length = Math.min(old.type.length ?? 0, now.type.length ?? 0, MAX_ELEMENTS);
      for (let i = 0; i < length; i++) yield [`[${i}]`, both(places, (place, side) => sides[side].element(place, i))];
    } else if (old.type.kind === 'struct' && now.type.kind === 'struct' && !old.type.view) {
      for (const [name, member] of membersOf(old.type)) {
        const twin = membersOf(now.type).get(name);
        if (twin) yield [`.${name}`, [inside(old, member), inside(now, twin)]];
      }
    }
  }
}
