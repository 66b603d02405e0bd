/** DWARF's descriptions of types, reduced to what it takes to read and write a value. */
import { At, Encoding, Language, Tag } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import { qualifiedName } from '../dwarf/functions';
import { cached, lazy } from '../lazy';
import { Reader } from '../../elf/reader';
import { catalogOf, named } from './catalog';
import { Op } from './expression';
import { type View, viewOf } from './libraries';
import { WORD_SIZE } from './storage';

export interface Member {
  /** Undefined for a base class and for an anonymous struct or union, whose members count as the parent's. */
  readonly name: string | undefined;
  readonly offset: number;
  readonly type: Type;
  /** For a bit field: where it lies, counting from the lowest bit at `offset`. */
  readonly bits?: { readonly shift: number; readonly count: number };
}

export interface Variant {
  /** Undefined for the one that holds when no other does. */
  readonly tag: bigint | undefined;
  readonly member: Member;
}

export interface Struct {
  readonly kind: 'struct';
  readonly size: number;
  readonly entry: Entry;
  readonly members: readonly Member[];
  /** It starts with a pointer to its vtable. */
  readonly isDynamic: boolean;
  readonly view?: View;
}

/** Its values are unsigned, of the type's own width. Where several names have one value, the first stands for it. */
export interface Enumeration {
  readonly kind: 'enum';
  readonly size: number;
  readonly isSigned: boolean;
  readonly names: ReadonlyMap<bigint, string>;
  readonly values: ReadonlyMap<string, bigint>;
}

export interface Pointer {
  readonly kind: 'pointer';
  readonly size: number;
  readonly target: () => Type;
  /** A C++ reference, or a Rust `Box`. */
  readonly role?: 'reference' | 'owner';
  /** An index then goes into the array that it points to, where in C it counts such arrays. */
  readonly isRust?: boolean;
}

export type Type = { readonly size: number } & (
  | { readonly kind: 'signed' | 'unsigned' | 'float' | 'boolean' | 'character' | 'function' }
  | Enumeration
  | { readonly kind: 'array'; readonly element: Type; readonly length: number | undefined }
  | { readonly kind: 'variants'; readonly tag: Member | undefined; readonly variants: readonly Variant[] }
  | { readonly kind: 'opaque'; readonly name: string }
  | Pointer
  | Struct
);

export type TypeOf<Kind extends Type['kind']> = Extract<Type, { kind: Kind }>;

const MAX_NESTING = 64;
export const VOID: Type = { kind: 'opaque', size: 0, name: 'void' };

export const pointerTo = (target: Type): Type => ({ kind: 'pointer', size: WORD_SIZE, target: () => target });

export const arrayOf = (element: Type, length: number | undefined): Type => ({
  kind: 'array',
  size: element.size * (length ?? 0),
  element,
  length,
});

export const isScalar = ({ kind }: Type): boolean =>
  kind !== 'struct' && kind !== 'array' && kind !== 'variants' && kind !== 'opaque' && kind !== 'function';

export const isTuple = ({ members }: Struct): boolean =>
  members.length > 0 && members.every(({ name }, index) => name === String(index));

const memberMaps = new WeakMap<Struct, ReadonlyMap<string, Member>>();

/** With those of its base classes and its anonymous parts. One whose name is not its alone is `Base::name`. */
export function membersOf(struct: Struct): ReadonlyMap<string, Member> {
  return cached(memberMaps, struct, () => {
    const all = struct.members.flatMap((member): { name: string; base?: string; member: Member }[] => {
      const { name, type, offset } = member;
      if (name !== undefined) return [{ name, member }];
      if (type.kind !== 'struct') return [];
      const base = type.entry.name;
      return [...membersOf(type)].map(([name, inner]) => ({
        name,
        base,
        member: { ...inner, offset: offset + inner.offset },
      }));
    });
    const isShared = (name: string): boolean => all.filter((other) => other.name === name).length > 1;
    return new Map(all.map(({ name, base, member }) => [base && isShared(name) ? `${base}::${name}` : name, member]));
  });
}

/** Whether a variable of this type was declared never to change. */
export function isConstant(type: Entry | undefined): boolean {
  const tags: Tag[] = [];
  for (let entry = type; entry && SEEN_THROUGH.includes(entry.tag) && tags.length < MAX_NESTING; entry = entry.type) {
    tags.push(entry.tag);
  }
  return tags.includes(Tag.ConstType) && !tags.includes(Tag.VolatileType);
}

const SEEN_THROUGH = [Tag.ConstType, Tag.VolatileType, Tag.Typedef, Tag.ArrayType];

/** Rust's cells hold one value and add nothing to it. */
const TRANSPARENT =
  /^core::(cell::(Sync)?(Unsafe)?Cell|sync::atomic::|mem::|num::(wrapping|nonzero|niche_types)::|ptr::non_null::)|^gba::gba_cell::GbaCell</;

const types = new WeakMap<Entry, Type>();

export function typeOf(entry: Entry | undefined, depth = 0): Type {
  if (!entry) return VOID;
  if (depth > MAX_NESTING) entry.unit.body.fail('a type contains itself');
  return cached(types, entry, () => describe(entry, depth + 1));
}

function describe(entry: Entry, depth: number): Type {
  const size = entry.number(At.ByteSize);
  switch (entry.tag) {
    case Tag.BaseType:
      return { kind: scalarKind(entry), size: size ?? 0 };
    case Tag.EnumerationType:
      return enumeration(entry, size, depth);
    case Tag.PointerType:
      return pointer(entry, entry.name?.startsWith('alloc::boxed::Box<') ? 'owner' : undefined);
    case Tag.ReferenceType:
    case Tag.RvalueReferenceType:
      return pointer(entry, 'reference');
    case Tag.PtrToMemberType: {
      // An offset; or for a method its address, and what to add to `this`.
      const word: Type = { kind: 'signed', size: WORD_SIZE };
      return entry.type?.tag === Tag.SubroutineType ? arrayOf(word, 2) : word;
    }
    case Tag.SubroutineType:
      return { kind: 'function', size: 0 };
    case Tag.ArrayType:
      return entry.childrenTagged(Tag.SubrangeType).map(lengthOf).reduceRight(arrayOf, typeOf(entry.type, depth));
    case Tag.StructureType:
    case Tag.ClassType:
    case Tag.UnionType:
      return entry.has(At.Declaration) ? definition(entry, depth) : composite(entry, size ?? 0, depth);
    default:
      // A typedef, or a qualifier such as `volatile`.
      return typeOf(entry.type, depth);
  }
}

function scalarKind(entry: Entry): 'signed' | 'unsigned' | 'float' | 'boolean' | 'character' {
  switch (entry.number(At.Encoding)) {
    case Encoding.Boolean:
      return 'boolean';
    case Encoding.Float:
      return 'float';
    case Encoding.Signed:
    case Encoding.SignedChar:
      return 'signed';
    case Encoding.Utf:
      return entry.name === 'char' ? 'character' : 'unsigned';
    default:
      return 'unsigned';
  }
}

function enumeration(entry: Entry, statedSize: number | undefined, depth: number): Type {
  const base = typeOf(entry.type, depth);
  const size = statedSize ?? base.size;
  const values = new Map<string, bigint>();
  let isSigned = base.kind === 'signed';
  for (const enumerator of entry.childrenTagged(Tag.Enumerator)) {
    const value = enumerator.number(At.ConstValue) ?? 0;
    isSigned ||= value < 0;
    values.set(enumerator.name ?? '', BigInt.asUintN(8 * Math.min(size, 16), BigInt(value)));
  }
  const names = new Map([...values].reverse().map(([name, value]) => [value, name]));
  return { kind: 'enum', size, isSigned, names, values };
}

export const isInRust = ({ unit }: Entry): boolean => unit.root.number(At.Language) === Language.Rust;

const pointer = (entry: Entry, role: Pointer['role']): Type => ({
  kind: 'pointer',
  size: WORD_SIZE,
  target: lazy(() => typeOf(entry.type)),
  role,
  isRust: isInRust(entry),
});

function lengthOf(subrange: Entry): number | undefined {
  const last = subrange.number(At.UpperBound);
  return subrange.number(At.Count) ?? (last === undefined ? undefined : (last + 1) >>> 0);
}

/** A unit may only declare a type: GCC describes a class just where its vtable is. */
function definition(declaration: Entry, depth: number): Type {
  const name = qualifiedName(declaration) ?? '';
  const found = named(catalogOf(declaration.unit.dwarf).outer().types.like(name), name);
  const entry = found.find((other) => other.tag !== Tag.Typedef && qualifiedName(other) === name);
  return entry ? typeOf(entry, depth) : { kind: 'opaque', size: 0, name };
}

function composite(entry: Entry, size: number, depth: number): Type {
  const part = entry.childrenTagged(Tag.VariantPart).at(0);
  if (part) {
    const discriminant = part.reference(At.Discr);
    const variants = part.childrenTagged(Tag.Variant).flatMap((variant) => {
      const value = variant.number(At.DiscrValue);
      const tag = value === undefined ? undefined : BigInt(value);
      return variant.childrenTagged(Tag.Member).map((child) => ({ tag, member: memberOf(child, depth) }));
    });
    return { kind: 'variants', size, tag: discriminant && memberOf(discriminant, depth), variants };
  }
  const stored = entry.children.filter(
    (child) => (child.tag === Tag.Member || child.tag === Tag.Inheritance) && !child.has(At.Declaration),
  );
  // Where a virtual base lies differs from one object to the next.
  const members = stored
    .filter((child) => !child.has(At.Artificial) && !Number.isNaN(memberOffset(child)))
    .map((child) => memberOf(child, depth));
  const content = members.filter(({ type }) => type.size > 0);
  if (content.length === 1 && content[0].offset === 0 && TRANSPARENT.test(qualifiedName(entry) ?? '')) {
    return content[0].type;
  }
  const isDynamic =
    stored.some((child) => child.has(At.Artificial) && child.name?.startsWith('_vptr')) ||
    members.some(({ name, offset, type }) => !name && offset === 0 && type.kind === 'struct' && type.isDynamic);
  const struct: Struct = { kind: 'struct', size, entry, members, isDynamic };
  return { ...struct, view: viewOf(entry, struct) };
}

function memberOf(entry: Entry, depth: number): Member {
  const type = typeOf(entry.type, depth);
  // Rust calls the fields of a tuple `__0`, `__1`.
  const name = entry.name?.replace(/^__(\d+)$/, '$1');
  const offset = memberOffset(entry);
  const count = entry.number(At.BitSize);
  if (count === undefined) return { name, offset, type };
  // Before DWARF 4, bits were counted from the top of the field's storage.
  const storage = 8 * (entry.number(At.ByteSize) ?? type.size);
  const position = 8 * offset + (entry.number(At.DataBitOffset) ?? storage - (entry.number(At.BitOffset) ?? 0) - count);
  return { name, offset: position >> 3, type, bits: { shift: position & 7, count } };
}

function memberOffset(entry: Entry): number {
  const value = entry.attribute(At.DataMemberLocation)?.value;
  if (typeof value !== 'object') return typeof value === 'number' ? value : 0;
  return value[0] === Op.PlusUconst ? new Reader(value, entry.unit.body.what, 1).uleb() : NaN;
}
