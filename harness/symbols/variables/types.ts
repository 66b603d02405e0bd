/** DWARF's descriptions of types, reduced to what it takes to read a value. */
import { At, Encoding, Tag } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import { qualifiedName } from '../dwarf/functions';
import { cached } from '../lazy';
import { Reader } from '../../elf/reader';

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

export type Type = { readonly size: number } & (
  | { readonly kind: 'signed' | 'unsigned' | 'float' | 'boolean' | 'character' }
  | { readonly kind: 'enum'; readonly isSigned: boolean; readonly names: ReadonlyMap<bigint, string> }
  | { readonly kind: 'pointer'; readonly target: () => Type }
  | { readonly kind: 'array'; readonly element: Type; readonly length: number | undefined }
  | { readonly kind: 'struct'; readonly members: readonly Member[] }
  | { readonly kind: 'variants'; readonly tag: Member | undefined; readonly variants: readonly Variant[] }
  | { readonly kind: 'slice'; readonly isText: boolean; readonly data: Member; readonly length: Member }
);

const POINTER_SIZE = 4;
const MAX_NESTING = 64;
const OP_PLUS_UCONST = 0x23;
const NOTHING: Type = { kind: 'struct', size: 0, members: [] };

/** Rust's cells hold one value and add nothing to it. */
const TRANSPARENT =
  /^core::(cell::(Sync)?(Unsafe)?Cell|sync::atomic::|mem::|num::(wrapping|nonzero|niche_types)::|ptr::non_null::)/;

const types = new WeakMap<Entry, Type>();

export function typeOf(entry: Entry | undefined, depth = 0): Type {
  if (!entry) return NOTHING;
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
    case Tag.ReferenceType:
    case Tag.RvalueReferenceType:
      return { kind: 'pointer', size: POINTER_SIZE, target: () => typeOf(entry.type) };
    case Tag.ArrayType:
      return entry.childrenTagged(Tag.SubrangeType).reduceRight(arrayOf, typeOf(entry.type, depth));
    case Tag.StructureType:
    case Tag.ClassType:
    case Tag.UnionType:
      return composite(entry, size ?? 0, depth);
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
  const names = new Map<bigint, string>();
  let isSigned = base.kind === 'signed';
  for (const enumerator of entry.childrenTagged(Tag.Enumerator).reverse()) {
    const value = enumerator.number(At.ConstValue) ?? 0;
    isSigned ||= value < 0;
    names.set(BigInt.asUintN(8 * Math.min(size, 16), BigInt(value)), enumerator.name ?? '');
  }
  return { kind: 'enum', size, isSigned, names };
}

function arrayOf(element: Type, subrange: Entry): Type {
  const last = subrange.number(At.UpperBound);
  const length = subrange.number(At.Count) ?? (last === undefined ? undefined : (last + 1) >>> 0);
  return { kind: 'array', size: element.size * (length ?? 0), element, length };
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
  const members = entry.children
    .filter((child) => child.tag === Tag.Member || child.tag === Tag.Inheritance)
    .filter((child) => !child.has(At.Declaration) && !child.has(At.Artificial))
    .map((child) => memberOf(child, depth));
  const [data, length] = members;
  if (members.length === 2 && data.name === 'data_ptr' && length.name === 'length') {
    return { kind: 'slice', size, isText: /^&(mut )?str$/.test(entry.name ?? ''), data, length };
  }
  const content = members.filter(({ type }) => type.size > 0);
  if (content.length === 1 && content[0].offset === 0 && TRANSPARENT.test(qualifiedName(entry) ?? '')) {
    return content[0].type;
  }
  return { kind: 'struct', size, members };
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
  return value[0] === OP_PLUS_UCONST ? new Reader(value, entry.unit.body.what, 1).uleb() : 0;
}
