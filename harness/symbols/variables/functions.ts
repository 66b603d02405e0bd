/** Finds all the places where a function starts: the optimiser copies, splits and inlines it. */
import { InputError } from '../../base/errors';
import { unknownName } from '../../base/suggest';
import { readableName } from '../demangle';
import { At, Form, Tag } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import { declarationOf, functionName, functionsAt, qualifiedName } from '../dwarf/functions';
import { rangesOf } from '../dwarf/ranges';
import { unshifted } from '../overlays';
import type { Symbols } from '../symbols';
import { catalogOf, choicesAmong, distinct, identityOf, named } from './catalog';
import { nameOfType } from './type-names';

export interface Copy {
  /** Without ARM's Thumb bit, and with its overlay's shift. */
  readonly address: number;
  /** Its definition or, in a library with no debug information, a declaration. */
  readonly entry: Entry | undefined;
}

const enum Inline {
  Inlined = 1,
  DeclaredAndInlined = 3,
}

const MAX_LISTED = 3;
const MAX_ORIGINS = 8;

export const PARAMETERS_CHANGED = 'the optimiser changed its parameters';
export const KEEP_IT = 'Mark it as used, or as no_mangle in Rust';

/** The first range is the one that is entered; any others are its cold parts. */
export const entryOf = (entry: Entry): number | undefined => rangesOf(entry).at(0)?.start;

export function functionStartingAt(symbols: Symbols, address: number): Entry | undefined {
  const start = symbols.code.linked(address - (address % 2));
  const unit = symbols.dwarf().unitAt(start);
  const entry = unit && functionsAt(unit, start).at(-1);
  return entry && entryOf(entry) === start ? entry : undefined;
}

/** What GCC appends to the name of a copy that it made for its own use. */
export const copySuffixOf = (symbols: Symbols, address: number): string | undefined =>
  /\.(constprop|isra|part)\b.*/.exec(symbols.functionAt(address)?.symbol.name ?? '')?.[0];

function hostOf(inlined: Entry): Entry | undefined {
  const { parent } = inlined;
  return parent && parent.tag !== Tag.Subprogram ? hostOf(parent) : parent;
}

/** The functions whose names end in one of these words, and that were inlined into code that the program has. */
export function inlinedFunctions(symbols: Symbols, words: readonly string[]): { name: string; file?: string }[] {
  const shelf = catalogOf(symbols.dwarf()).inner().functions;
  return words
    .flatMap((word) => shelf.like(word))
    .filter((entry) => entry.tag === Tag.InlinedSubroutine && entryOf(hostOf(entry) ?? entry) !== undefined)
    .map((entry) => ({ name: functionName(entry) ?? '', file: declarationOf(entry)?.file.path }));
}

/** The entry that has all that the source says, where this one is a copy. */
export function originOf(entry: Entry): Entry {
  let origin = entry;
  for (let left = MAX_ORIGINS; left > 0; left--) origin = origin.reference(At.AbstractOrigin) ?? origin;
  return origin;
}

/** A macro may make several functions of one name on one line. */
function overloadOf(entry: Entry): string {
  const parameters = originOf(entry).childrenTagged(Tag.FormalParameter);
  const types = parameters.filter((it) => !it.holderOf(At.Artificial)).map(({ type }) => nameOfType(type));
  return `${identityOf(entry)}(${types.join()})`;
}

/** All of DWARF's entries for one function. */
function entriesNamed(symbols: Symbols, name: string): Entry[] {
  const shelf = catalogOf(symbols.dwarf()).inner().functions;
  const isDefinition = (entry: Entry): boolean => !entry.has(At.Declaration);
  const matches = named(shelf.like(name), name).filter(isDefinition);
  const kinds = distinct(
    matches.filter((entry) => entryOf(entry) !== undefined),
    overloadOf,
  );
  // The linker's name tells overloads apart.
  const symbol = kinds.length === 1 ? undefined : symbols.find(name);
  const one = symbol ? functionStartingAt(symbols, symbol.address + symbol.shift) : kinds.at(0);
  // That the linker has only one of them, the others being inlined, does not make it the one that is meant.
  const isGlobal = symbol?.name === name && symbol.file === undefined;
  if (!isGlobal && kinds.length > 1) throw new InputError(`"${name}" names several functions. ${choicesAmong(kinds)}`);
  if (!one) return matches;
  return shelf.like(one.name ?? '').filter((entry) => isDefinition(entry) && overloadOf(entry) === overloadOf(one));
}

/** For a call by a name that the linker does not have. Undefined if DWARF has no such function either. */
export function addressOfOnlyCopy(symbols: Symbols, name: string): number | undefined {
  if (entriesNamed(symbols, name).length === 0) return undefined;
  const { copies } = new FunctionCopies(symbols, name);
  const own = copies.find(({ address }) => copySuffixOf(symbols, address) === undefined);
  if (own) return symbols.functionAt(own.address)?.symbol.address;
  const why = copies.length > 0 ? PARAMETERS_CHANGED : 'the compiler inlined it, or left it out';
  throw new InputError(`Cannot call ${name}: ${why}. ${KEEP_IT}`);
}

export class FunctionCopies {
  /** Those that are called. */
  readonly copies: readonly Copy[];
  private readonly entries: readonly Entry[];

  constructor(
    private readonly symbols: Symbols,
    private readonly name: string,
  ) {
    this.entries = entriesNamed(symbols, name);
    const defined = this.entries.flatMap((entry) => {
      const address = entry.tag === Tag.Subprogram ? entryOf(entry) : undefined;
      // A `.part` is the rest of a function whose start is elsewhere.
      return address === undefined || copySuffixOf(symbols, address)?.includes('.part') ? [] : [{ address, entry }];
    });
    this.copies = defined.length > 0 ? distinct(defined, ({ address }) => address) : this.undescribed();
  }

  /** Where it is entered, inlined or not. */
  get starts(): number[] {
    const inlined = this.inlined.flatMap((entry) => inlinedStartOf(entry) ?? []);
    const starts = [...this.copies.map(({ address }) => address), ...inlined];
    if (starts.length === 0) throw new InputError(`${this.name} has no code: the compiler or the linker left it out`);
    return starts;
  }

  /** Why its calls cannot be counted exactly; undefined if they can. */
  get whyUncountable(): string | undefined {
    const { symbols, entries, copies, inlined } = this;
    const advice = 'Mark it __attribute__((noipa)), or #[inline(never)] in Rust';
    if (symbols.dwarf().units().length === 0)
      return 'with no debug information, inlined calls cannot be seen. Build with -g';
    if (inlined.length > 0) {
      const hosts = [...new Set(inlined.map((entry) => qualifiedName(hostOf(entry) ?? entry)))];
      const where = hosts.slice(0, MAX_LISTED).join(', ') + (hosts.length > MAX_LISTED ? ' and others' : '');
      return `the compiler inlined it into ${where}, where no call is made. ${advice}`;
    }
    const wasInlined = entries.some((entry) =>
      [Inline.Inlined, Inline.DeclaredAndInlined].includes(entry.number(At.Inline) ?? 0),
    );
    const isExplained = entries.some(
      (entry) => entry.tag === Tag.InlinedSubroutine || copySuffixOf(symbols, entryOf(entry) ?? 0),
    );
    if (wasInlined && !isExplained) return `the compiler inlined it, and left no trace of the call. ${advice}`;
    if (copies.length === 0) return `it has no code: the compiler inlined it, or nothing calls it. ${advice}`;
    const twin = this.twin();
    return twin && `the compiler merged it with ${twin}, which has the same code. ${advice}`;
  }

  private get inlined(): Entry[] {
    return this.entries.filter((entry) => {
      const host = entry.tag === Tag.InlinedSubroutine ? hostOf(entry) : undefined;
      if (!host || entryOf(host) === undefined) return false;
      // GCC splits a function, and may then put the part back as if it were called from the function's first line.
      const isOwnPart = entry.number(At.CallLine) === entry.holderOf(At.DeclLine)?.number(At.DeclLine);
      return !(isOwnPart && this.entries.includes(host));
    });
  }

  private undescribed(): Copy[] {
    const { symbols, name } = this;
    const symbol = symbols.find(name);
    if (!symbol && this.entries.length > 0) return [];
    if (!symbol) throw new InputError(unknownName('function', name, symbols.names()));
    // A label in assembly has neither a type nor a size.
    if (!symbol.isFunction && symbol.size > 0) throw new InputError(`${name} is a variable, not a function`);
    const declared = named(catalogOf(symbols.dwarf()).inner().functions.like(name), name);
    return [
      {
        address: symbol.address - (symbol.address % 2) + symbol.shift,
        entry: declared.find((entry) => entry.has(At.Type)) ?? declared.at(0),
      },
    ];
  }

  /** Another function of the source that has the same address. */
  private twin(): string | undefined {
    const { symbols, copies, entries } = this;
    const shelf = catalogOf(symbols.dwarf()).inner().functions;
    const own = new Set(entries.map(identityOf));
    const aliases = symbols
      .table()
      .all.filter(
        ({ address, shift, isFunction }) =>
          isFunction && copies.some((copy) => copy.address === address - (address % 2) + shift),
      );
    if (aliases.length < 2 || own.size === 0) return undefined;
    return aliases
      .map(({ name }) => readableName(name))
      .find((name) => {
        const defined = named(shelf.like(name), name).filter((entry) => !entry.has(At.Declaration));
        return defined.length > 0 && !defined.some((entry) => own.has(identityOf(entry)));
      });
  }
}

function inlinedStartOf(entry: Entry): number | undefined {
  const stated = entry.attribute(At.EntryPc)?.form === Form.Addr ? entry.number(At.EntryPc) : undefined;
  const first = entryOf(entry);
  return stated && first ? first - unshifted(first) + stated : first;
}
