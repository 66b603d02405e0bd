/** How values go into and out of a function, in words. Both consoles' C ABIs are alike in nearly all of it. */
import type { Abi } from '../../consoles/architecture';
import { At, Tag } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import { WORD_SIZE } from './storage';
import { isScalar, type Member, type Struct, type Type, type TypeOf } from './types';

/** The next `size` bytes of a value are in that word, counting from the first. Padding has none. */
export interface Slot {
  readonly size: number;
  readonly word?: number;
}

export interface Passing {
  readonly slots: readonly Slot[];
  /** The slots hold a pointer to the value. */
  readonly isIndirect: boolean;
}

type Part = Omit<Member, 'name'>;

/** `parts` each start a word of their own. */
type Shape = { readonly parts: readonly Part[] } | 'indirect' | undefined;

const PASS_BY_REFERENCE = 4;
const DEFAULTED_IN_CLASS = 1;
const DOUBLE_WORD = 8;

const whole = (type: Type): Shape => ({ parts: [{ offset: 0, type }] });

function alignmentOf(type: Type): number {
  if (type.kind === 'array') return alignmentOf(type.element);
  return type.kind === 'struct' ? Math.max(1, ...type.members.map((member) => alignmentOf(member.type))) : type.size;
}

/** C++ leaves an object in memory if copying or destroying it takes code. */
function staysInMemory(type: Type): boolean {
  if (type.kind === 'array') return staysInMemory(type.element);
  if (type.kind !== 'struct') return false;
  const stated = type.entry.number(At.CallingConvention);
  if (stated !== undefined) return stated === PASS_BY_REFERENCE;
  const hasOwnCode = type.entry.childrenTagged(Tag.Subprogram).some((method) => isSpecial(type, method));
  return hasOwnCode || type.isDynamic || type.members.some((member) => staysInMemory(member.type));
}

/** A destructor, or a constructor that copies or moves, which the programmer wrote. */
function isSpecial({ entry }: Struct, method: Entry): boolean {
  if (method.has(At.Artificial) || method.has(At.Deleted)) return false;
  if (method.number(At.Defaulted) === DEFAULTED_IN_CLASS) return false;
  if (method.name?.startsWith('~')) return true;
  const [source, ...others] = method.childrenTagged(Tag.FormalParameter).filter((child) => !child.has(At.Artificial));
  if (method.name !== entry.name?.replace(/<.*/, '') || others.length > 0) return false;
  const isReference = source?.type?.tag === Tag.ReferenceType || source?.type?.tag === Tag.RvalueReferenceType;
  const target = isReference ? source.type?.type : undefined;
  return target === entry || (target?.tag === Tag.ConstType && target.type === entry);
}

function shapeInC(abi: Abi, type: Type, isResult: boolean): Shape {
  if (isScalar(type) || (isResult && type.size === 0)) return whole(type);
  if (type.kind === 'opaque') return undefined;
  return staysInMemory(type) || (isResult && type.size > abi.largestStructResult) ? 'indirect' : whole(type);
}

const fieldsOf = (type: Type): Member[] =>
  type.kind === 'struct' ? type.members.filter((field) => field.type.size > 0).sort((a, b) => a.offset - b.offset) : [];

/** The one or two scalars that Rust takes a value for, however they are wrapped. Undefined for a block of memory. */
function scalarsOf({ offset, type }: Part): Part[] | undefined {
  if (isScalar(type)) return [{ offset, type }];
  const parts = type.kind === 'variants' ? scalarsOfEnum(type) : scalarsOfFields(fieldsOf(type));
  return parts?.map((part) => ({ ...part, offset: offset + part.offset }));
}

function scalarsOfFields(fields: readonly Part[]): Part[] | undefined {
  const each = fields.map(scalarsOf);
  if (each.length === 1) return each[0];
  return each.length === 2 && each[0]?.length === 1 && each[1]?.length === 1 ? [...each[0], ...each[1]] : undefined;
}

function scalarsOfEnum({ tag, variants }: TypeOf<'variants'>): Part[] | undefined {
  const payloads = variants.map(({ member }) => fieldsOf(member.type)).filter((fields) => fields.length > 0);
  // The other variants are spare values of the one that has no tag.
  if (!tag || variants.some((variant) => variant.tag === undefined))
    return payloads.length === 1 ? scalarsOfFields(payloads[0]) : undefined;
  if (payloads.length === 0) return [tag];
  // Else the tag makes a pair with a scalar that all variants have in one place.
  const each = payloads.map(scalarsOfFields);
  const kinds = each.map((parts) => (parts?.length === 1 ? parts[0] : undefined));
  const [first] = kinds;
  const isAlike = (other: Part | undefined): boolean =>
    other !== undefined &&
    other.offset === first?.offset &&
    other.type.size === first.type.size &&
    (other.type.kind === 'float') === (first.type.kind === 'float');
  return first && kinds.every(isAlike) ? [tag, first] : undefined;
}

/** Rust promises no ABI. This is what it has done since 1.84. */
function shapeInRust(type: Type, isResult: boolean): Shape {
  if (type.kind === 'opaque') return undefined;
  const parts = isResult && type.size > DOUBLE_WORD ? undefined : scalarsOf({ offset: 0, type });
  if (parts) return { parts };
  return type.size <= WORD_SIZE ? whole(type) : 'indirect';
}

/** Gives out words to a function's result and then its parameters, in order. Each is undefined if it is not known. */
export class Layout {
  /** How many words the arguments take so far. */
  words = 0;
  private isKnown = true;

  constructor(
    private readonly abi: Abi,
    private readonly isRust: boolean,
  ) {}

  /** Its slots count from the first result register; but those of an indirect one, from the first argument. */
  result(type: Type): Passing | undefined {
    const shape = this.isRust ? shapeInRust(type, true) : shapeInC(this.abi, type, true);
    const passing = this.place(shape);
    if (shape !== 'indirect') this.words = 0;
    return passing;
  }

  parameter(type: Type): Passing | undefined {
    return this.place(this.isRust ? shapeInRust(type, false) : shapeInC(this.abi, type, false));
  }

  private place(shape: Shape): Passing | undefined {
    this.isKnown &&= shape !== undefined;
    if (!shape || !this.isKnown) return undefined;
    if (shape === 'indirect') return { slots: [{ size: WORD_SIZE, word: this.words++ }], isIndirect: true };
    const slots: Slot[] = [];
    let end = 0;
    for (const { offset, type } of shape.parts) {
      if (offset > end) slots.push({ size: offset - end });
      if (alignmentOf(type) >= DOUBLE_WORD) this.words += this.words % 2;
      for (let left = type.size; left > 0; left -= WORD_SIZE) {
        slots.push({ size: Math.min(left, WORD_SIZE), word: this.words++ });
      }
      end = offset + type.size;
    }
    return { slots, isIndirect: false };
  }
}
