/** How values go into and out of a function, in words. Both consoles' C ABIs are alike in nearly all of it. */
import type { Abi } from '../../consoles/architecture';
import { At, Tag } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import { WORD_SIZE } from './storage';
import { isScalar, type Member, type Struct, type Type } from './types';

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

/** `parts` each start a word of their own. */
type Shape = { readonly parts: readonly Omit<Member, 'name'>[] } | 'indirect' | undefined;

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

/** Rust promises no ABI. It has long passed one or two scalars as such, however they are wrapped. */
function shapeInRust(type: Type, offset = 0): Shape {
  if (isScalar(type) || type.size === 0) return { parts: [{ offset, type }] };
  if (type.kind === 'array') return type.size <= WORD_SIZE ? { parts: [{ offset, type }] } : 'indirect';
  // An enum with data may be a pair or a block of memory, and DWARF does not say which.
  if (type.kind !== 'struct') return type.size > 2 * DOUBLE_WORD ? 'indirect' : undefined;
  const fields = type.members.filter((member) => member.type.size > 0).sort((a, b) => a.offset - b.offset);
  const shapes = fields.map((field) => shapeInRust(field.type, offset + field.offset));
  if (fields.length === 1 || (fields.length === 2 && shapes.includes(undefined)))
    return fields.length === 1 ? shapes[0] : undefined;
  const parts = shapes.flatMap((shape) => (typeof shape === 'object' ? shape.parts : []));
  const isPair = fields.length === 2 && parts.length === 2 && parts.every((part) => isScalar(part.type));
  if (isPair && !shapes.includes('indirect')) return { parts };
  return type.size <= WORD_SIZE ? { parts: [{ offset, type }] } : 'indirect';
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
    const shape = this.isRust ? shapeInRust(type) : shapeInC(this.abi, type, true);
    const passing = this.place(shape);
    if (shape !== 'indirect') this.words = 0;
    return passing;
  }

  parameter(type: Type): Passing | undefined {
    return this.place(this.isRust ? shapeInRust(type) : shapeInC(this.abi, type, false));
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
