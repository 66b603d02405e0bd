/** A function's parameters and result, and where they are as it starts and as it returns. */
import { InputError } from '../../base/errors';
import { platformOf } from '../../consoles';
import type { Abi, Architecture } from '../../consoles/architecture';
import { At, Language, Tag } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import { cached } from '../lazy';
import { unshifted } from '../overlays';
import type { Symbols } from '../symbols';
import { CLASSES } from './catalog';
import { registerOf, type Surroundings } from './expression';
import { type Frame, registerPiece } from './frames';
import { copySuffixOf, entryOf, originOf } from './functions';
import { expressionAt, hasLocationList, piecesOf } from './locations';
import { Layout, type Passing } from './passing';
import type { Places } from './places';
import { type Piece, type Place, placeAt, WORD_SIZE } from './storage';
import { isInRust, pointerTo, type Type, typeOf } from './types';

export interface Parameter {
  readonly name: string | undefined;
  readonly type: Type;
  /** In this copy of the function, which may have dropped it. */
  readonly entry: Entry | undefined;
  readonly isThis: boolean;
  readonly passing: Passing | undefined;
}

/** How a function is called, by one ABI. */
type Plan = Pick<Signature, 'isRust' | 'returning' | 'parameters' | 'words'>;

const NO_CALL = 3;
const REGISTER_ARGUMENTS = 4;
const SIGNS_OF_TYPES = [Tag.BaseType, Tag.PointerType, ...CLASSES];

const parametersOf = (entry: Entry): Entry[] =>
  entry.children.flatMap((child) =>
    child.tag === Tag.GnuFormalParameterPack ? parametersOf(child) : child.tag === Tag.FormalParameter ? child : [],
  );

function declaredParametersOf(copy: Entry): Omit<Parameter, 'passing'>[] {
  const own = parametersOf(copy);
  return (
    parametersOf(originOf(copy))
      // GCC describes all forms of a constructor or destructor as one, with a parameter to tell them apart.
      .filter(({ name }) => name !== '__in_chrg' && name !== '__vtt_parm')
      .map((declared, index) => ({
        name: declared.name,
        type: typeOf(declared.type),
        entry: own.find((parameter) => originOf(parameter) === declared),
        isThis: index === 0 && declared.has(At.Artificial),
      }))
  );
}

const unknown = (): undefined => undefined;
const REGISTERS_ALONE: Surroundings = {
  register: registerPiece,
  valueIn: unknown,
  load: unknown,
  frameBase: unknown,
  frameAddress: undefined,
  entryValueIn: unknown,
};

/** False if DWARF has a part of it, as the function starts, in another register than the ABI has. */
function mayBePassed(cpu: Architecture, { entry, passing }: Parameter, start: number): boolean {
  if (!entry || !passing) return true;
  let offset = 0;
  return piecesOf(entry, { ...REGISTERS_ALONE, pc: unshifted(start) }).every(({ register, size }) => {
    let end = 0;
    const word = passing.slots.find((slot) => (end += slot.size) > offset)?.word;
    offset += size;
    if (register === undefined || cpu.calleeSaved.includes(register)) return true;
    return (
      !passing.isIndirect && word !== undefined && word < REGISTER_ARGUMENTS && register === cpu.firstArgument + word
    );
  });
}

/** To a function that is private, LLVM may pass what a pointer leads to in its place. */
const isLostPointer = ({ entry, type, passing }: Parameter): boolean =>
  (type.kind === 'pointer' || passing?.isIndirect === true) && !entry?.has(At.Location);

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
  private readonly isByLlvm: boolean;
  private readonly registerPlaces = new Map<Passing, Place>();

  constructor(symbols: Symbols, entry: Entry) {
    const origin = originOf(entry);
    const start = entryOf(entry) ?? 0;
    const abi = (this.abi = platformOf(symbols.elf).cpu);
    this.isByLlvm = start !== 0 && /clang/.test(origin.unit.root.string(At.Producer) ?? '');
    this.isVariadic = origin.childrenTagged(Tag.UnspecifiedParameters).length > 0;
    this.result = typeOf(entry.type);
    const declared = declaredParametersOf(entry);
    const planFor = (isRust: boolean): Plan => {
      const layout = new Layout(abi, isRust);
      const returning = layout.result(this.result);
      const parameters = declared.map((parameter) => ({ ...parameter, passing: layout.parameter(parameter.type) }));
      return { isRust, returning, parameters, words: layout.words };
    };
    // A function with an unmangled name is there for C to call. DWARF does not say if any other is `extern "C"`.
    const plans =
      isInRust(origin) && /^_[ZR]/.test(entry.linkageName ?? '') ? [true, false].map(planFor) : [planFor(false)];
    // LLVM may leave no sign of its changes, but where the arguments are as the function starts.
    const fitting = plans.find(
      ({ parameters }) => !this.isByLlvm || parameters.every((it) => mayBePassed(abi, it, start)),
    );
    const plan = fitting ?? plans[0];
    const suffix = copySuffixOf(symbols, start);
    const isMarked = entry.holderOf(At.CallingConvention)?.number(At.CallingConvention) === NO_CALL;
    const isPromoted = this.isByLlvm && !entry.holderOf(At.External) && plans[0].parameters.some(isLostPointer);
    this.isAltered = isMarked || suffix !== undefined || !fitting || isPromoted;
    // A copy for constant arguments returns as the original does, and Rust marks those that may not.
    const keepsResult = suffix ? /^(\.constprop\.\d+)+$/.test(suffix) : plan.isRust && !isMarked;
    this.returning = !this.isAltered || keepsResult ? plan.returning : undefined;
    this.parameters = plan.parameters.map((it) => (this.isAltered ? { ...it, passing: undefined } : it));
    this.words = plan.words;
    this.isRust = plan.isRust;
  }

  /** While `frame` is at the function's first instruction. */
  argumentAt(places: Places, { entry, type, passing }: Parameter, frame: Frame): Place {
    // LLVM keeps an unused parameter in its place, and passes nothing in it.
    const isPassed = !this.isRust && (!this.isByLlvm || entry?.has(At.Location));
    if (passing && isPassed) return this.passed(places, type, passing);
    const location = entry && expressionAt(entry, At.Location, frame.pc);
    const awaitsPrologue = entry && location && !hasLocationList(entry) && registerOf(location) === undefined;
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
