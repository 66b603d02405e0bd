/** A function's parameters and result, and where they are as it starts and as it returns. */
import { InputError } from '../../base/errors';
import { platformOf } from '../../consoles';
import type { Abi } from '../../consoles/architecture';
import { At, Tag } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import { cached } from '../lazy';
import type { Symbols } from '../symbols';
import { CLASSES } from './catalog';
import { registerOf } from './expression';
import { type Frame, registerPiece } from './frames';
import { copySuffixOf, entryOf } from './functions';
import { expressionAt, hasLocationList, piecesOf } from './locations';
import { Layout, type Passing } from './passing';
import type { Places } from './places';
import { type Piece, type Place, placeAt, WORD_SIZE } from './storage';
import { pointerTo, type Type, typeOf } from './types';

export interface Parameter {
  readonly name: string | undefined;
  readonly type: Type;
  /** In this copy of the function, which may have dropped it. */
  readonly entry: Entry | undefined;
  readonly isThis: boolean;
  readonly passing: Passing | undefined;
}

const enum Language {
  Rust = 0x1c,
  Assembly = 0x8001,
}

const NO_CALL = 3;
const REGISTER_ARGUMENTS = 4;
const MAX_ORIGINS = 8;
const SIGNS_OF_TYPES = [Tag.BaseType, Tag.PointerType, ...CLASSES];

/** The entry that has all that the source says, where this one is a copy. */
export function originOf(entry: Entry): Entry {
  let origin = entry;
  for (let left = MAX_ORIGINS; left > 0; left--) origin = origin.reference(At.AbstractOrigin) ?? origin;
  return origin;
}

const parametersOf = (entry: Entry): Entry[] =>
  entry.children.flatMap((child) =>
    child.tag === Tag.GnuFormalParameterPack ? parametersOf(child) : child.tag === Tag.FormalParameter ? child : [],
  );

/** Assembly has none, nor has a build with lines alone: there a function only seems to take nothing. */
export function hasSignature(entry: Entry): boolean {
  const { root } = originOf(entry).unit;
  return (
    root.number(At.Language) !== Language.Assembly && root.children.some(({ tag }) => SIGNS_OF_TYPES.includes(tag))
  );
}

const signatures = new WeakMap<Entry, Signature>();

export const signatureOf = (symbols: Symbols, entry: Entry): Signature =>
  cached(signatures, entry, () => new Signature(symbols, entry));

export class Signature {
  readonly parameters: readonly Parameter[];
  readonly isVariadic: boolean;
  readonly result: Type;
  readonly returning: Passing | undefined;
  /** How many words the named arguments take. */
  readonly words: number;
  /** The optimiser has changed what this copy takes or gives. */
  readonly isAltered: boolean;
  readonly isRust: boolean;
  private readonly abi: Abi;
  private readonly registerPlaces = new Map<Passing, Place>();

  constructor(symbols: Symbols, entry: Entry) {
    const origin = originOf(entry);
    const convention = entry.holderOf(At.CallingConvention)?.number(At.CallingConvention);
    this.abi = platformOf(symbols.elf).cpu;
    const suffix = copySuffixOf(symbols, entryOf(entry) ?? 0);
    this.isAltered = convention === NO_CALL || suffix !== undefined;
    // A function with an unmangled name is there for C to call.
    this.isRust = origin.unit.root.number(At.Language) === Language.Rust && /^_[ZR]/.test(entry.linkageName ?? '');
    this.isVariadic = origin.childrenTagged(Tag.UnspecifiedParameters).length > 0;
    this.result = typeOf(entry.type);
    const layout = new Layout(this.abi, this.isRust);
    // A copy that was made for constant arguments returns as the original does.
    this.returning =
      !this.isAltered || /^(\.constprop\.\d+)+$/.test(suffix ?? '') ? layout.result(this.result) : undefined;
    const own = parametersOf(entry);
    this.parameters = parametersOf(origin)
      // GCC describes all forms of a constructor or destructor as one, with a parameter to tell them apart.
      .filter(({ name }) => name !== '__in_chrg' && name !== '__vtt_parm')
      .map((declared, index) => {
        const type = typeOf(declared.type);
        const entry = own.find((parameter) => originOf(parameter) === declared);
        const isThis = index === 0 && declared.has(At.Artificial);
        return {
          name: declared.name,
          type,
          entry,
          isThis,
          passing: this.isAltered ? undefined : layout.parameter(type),
        };
      });
    this.words = layout.words;
  }

  /** While `frame` is at the function's first instruction. */
  argumentAt(places: Places, { entry, type, passing }: Parameter, frame: Frame): Place {
    if (passing && !this.isRust) return this.passed(places, type, passing);
    const location = entry && expressionAt(entry, At.Location, frame.pc);
    const awaitsPrologue = entry && location && !hasLocationList(entry) && registerOf(location) === undefined;
    // LLVM keeps an unused parameter in its place, and passes nothing in it.
    if (passing && awaitsPrologue) return this.passed(places, type, passing);
    const pieces = entry && !awaitsPrologue ? piecesOf(entry, frame) : [];
    if (pieces.length === 0 && type.size > 0) throw new InputError('the compiler optimised it away');
    return { pieces, offset: 0, type };
  }

  /** Asked as the function starts; the place holds the result once it has returned. */
  resultPlace(places: Places): Place | undefined {
    const { returning, result: type, abi } = this;
    if (returning?.isIndirect !== false) return returning && this.passed(places, type, returning);
    return this.inRegisters(type, returning, abi.firstResult);
  }

  private passed(places: Places, type: Type, passing: Passing): Place {
    const { abi } = this;
    const held = passing.isIndirect ? pointerTo(type) : type;
    const place = passing.slots.some(({ word = 0 }) => word >= REGISTER_ARGUMENTS)
      ? { pieces: piecesFor(passing, (word) => argumentWord(places, abi, word)), offset: 0, type: held }
      : this.inRegisters(held, passing, abi.firstArgument);
    return passing.isIndirect ? placeAt(places.number(place), type) : place;
  }

  /** The same for every call. */
  private inRegisters(type: Type, passing: Passing, first: number): Place {
    const make = (): Place => ({ pieces: piecesFor(passing, (word) => registerPiece(first + word)), offset: 0, type });
    return cached(this.registerPlaces, passing, make);
  }
}

function argumentWord({ core }: Places, abi: Abi, word: number): Piece {
  if (word < REGISTER_ARGUMENTS) return registerPiece(abi.firstArgument + word);
  const address = core.cpu.get(abi.stackPointer) + abi.homeSpace + WORD_SIZE * (word - REGISTER_ARGUMENTS);
  return { size: WORD_SIZE, address, isWord: true };
}

export const piecesFor = ({ slots }: Passing, pieceOf: (word: number) => Piece): Piece[] =>
  slots.map(({ size, word }) => (word === undefined ? { size } : { ...pieceOf(word), size }));
