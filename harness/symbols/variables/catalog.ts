/** Finds DWARF's entries by name. */
import { demangle, plainPath } from '../demangle';
import { At, Tag } from '../dwarf/constants';
import type { Dwarf } from '../dwarf/dwarf';
import type { Entry } from '../dwarf/entry';
import { declarationOf, functionName, qualifiedName } from '../dwarf/functions';
import { cached, lazy } from '../lazy';
import { withoutAnonymous } from './path';

export const CLASSES = [Tag.StructureType, Tag.ClassType, Tag.UnionType];
const TYPES = [...CLASSES, Tag.EnumerationType, Tag.Typedef, Tag.BaseType];

/** Its signs would be taken for brackets, so all of C++'s operators go by one word. */
const OPERATOR = /(?:^|:)operator\b/;

/** The last part of a name, with no file, scope, template arguments or parameters. */
const lastWord = (name: string): string =>
  OPERATOR.test(name) ? 'operator' : plainPath(name).replace(/\(.*/, '').replace(/.*:/, '');

/** Entries by the last word of their names. Only their offsets are kept, since a large program has millions. */
class Shelf {
  private readonly offsets = new Map<string, number[]>();

  constructor(private readonly dwarf: Dwarf) {}

  add(entry: Entry): void {
    const { name } = entry;
    if (!name) return;
    const word = OPERATOR.test(name) ? 'operator' : name.includes('<') ? name.replace(/<.*/, '') : name;
    cached(this.offsets, word, () => []).push(entry.offset);
  }

  /** Those whose names end as this one does. */
  like(name: string): readonly Entry[] {
    return (this.offsets.get(lastWord(name)) ?? []).map((offset) => this.dwarf.entryAt(offset));
  }

  get all(): Entry[] {
    return [...this.offsets.values()].flat().map((offset) => this.dwarf.entryAt(offset));
  }
}

class Catalog {
  /** What lies outside of functions. Most tests need no more, and it is the smaller part. */
  readonly outer = lazy(() => {
    const found = { variables: this.shelf(), types: this.shelf(), enumerators: this.shelf() };
    this.visitOuter((entry) => {
      const { tag } = entry;
      // Before DWARF 5 a class's constant is a member.
      if (tag === Tag.Variable || (tag === Tag.Member && entry.has(At.ConstValue))) found.variables.add(entry);
      else if (TYPES.includes(tag) && !entry.has(At.Declaration)) found.types.add(entry);
      else if (tag === Tag.Enumerator) found.enumerators.add(entry);
    });
    return found;
  });

  /** Functions, their inlined copies and their static variables. */
  readonly inner = lazy(() => {
    const found = { functions: this.shelf(), statics: this.shelf() };
    const visit = (scope: Entry): void =>
      scope.glimpseChildren((entry) => {
        const { tag } = entry;
        if (tag === Tag.Variable && entry.has(At.Location)) found.statics.add(entry);
        if (tag === Tag.InlinedSubroutine) found.functions.add(entry);
        if (tag === Tag.Subprogram) visitFunction(entry);
        else if (tag !== Tag.Variable && tag !== Tag.FormalParameter) visit(entry);
      });
    const visitFunction = (entry: Entry): void => {
      const isDeclaration = entry.has(At.Declaration);
      if (!isDeclaration || entry.isTopLevel) found.functions.add(entry);
      if (!isDeclaration) visit(entry);
    };
    this.visitOuter((entry) => entry.tag === Tag.Subprogram && visitFunction(entry));
    return found;
  });

  constructor(private readonly dwarf: Dwarf) {}

  private shelf(): Shelf {
    return new Shelf(this.dwarf);
  }

  private visitOuter(see: (entry: Entry) => void): void {
    const visit = (entry: Entry): void => {
      const { tag } = entry;
      see(entry);
      if (tag === Tag.Namespace || tag === Tag.EnumerationType || CLASSES.includes(tag)) entry.glimpseChildren(visit);
    };
    for (const unit of this.dwarf.units()) unit.root.glimpseChildren(visit);
  }
}

const catalogs = new WeakMap<Dwarf, Catalog>();

export const catalogOf = (dwarf: Dwarf): Catalog => cached(catalogs, dwarf, () => new Catalog(dwarf));

/** Compilers and demanglers differ in their spaces, in the suffixes of numbers, and in `short unsigned int`. */
const tidy = (name: string): string =>
  withoutAnonymous(name)
    .replace(/\b(short|long long|long) (unsigned )?int\b/g, '$2$1')
    .replace(/\s+|(?<=\b\d+)[ul]+\b/g, '');

function withoutInlineNamespaces(name: string, scope: Entry | undefined): string {
  if (!scope) return name;
  const isInline = scope.tag === Tag.Namespace && scope.has(At.ExportSymbols) && scope.name;
  return withoutInlineNamespaces(isInline ? name.replace(`::${scope.name}::`, '::') : name, scope.parent);
}

const spellings = new WeakMap<Entry, readonly string[]>();

function spellingsOf(entry: Entry): readonly string[] {
  return cached(spellings, entry, () => {
    const isFunction = entry.tag === Tag.Subprogram || entry.tag === Tag.InlinedSubroutine;
    const names = [qualifiedName(entry), isFunction ? functionName(entry) : undefined];
    const scope = entry.holderOf(At.Name)?.parent;
    const bare = names.flatMap((name) => (name ? [name, plainPath(name)] : []));
    const withParameters = isFunction && entry.linkageName ? [demangle(entry.linkageName)] : [];
    const all = [...bare, ...withParameters].flatMap((name) => [name, withoutInlineNamespaces(name, scope)]);
    return [...new Set(all)].map(tidy);
  });
}

const fileOf = (entry: Entry): string | undefined => declarationOf(entry)?.file.name.replace(/.*\//, '');

/** Of `entries`, those that `name` names in full, or failing that by its last parts. It may start with `file.c:`. */
export function named(entries: readonly Entry[], name: string): Entry[] {
  const [, file, rest] = /^(?:([^:<]+\.\w+):(?!:))?(.*)$/s.exec(name) ?? [];
  const path = tidy(rest);
  const likely = entries.filter((entry) => spellingsOf(entry).some((own) => own === path || own.endsWith(`::${path}`)));
  const inFile = file ? likely.filter((entry) => fileOf(entry) === file) : likely;
  const whole = inFile.filter((entry) => spellingsOf(entry).includes(path));
  return whole.length > 0 ? whole : inFile;
}

/** For an error: a name for each that tells it from the others. */
export function choicesAmong(entries: readonly Entry[]): string {
  const plain = entries.map((entry) => qualifiedName(entry));
  const names = entries.map(({ linkageName }, index) =>
    linkageName && plain.indexOf(plain[index]) !== plain.lastIndexOf(plain[index])
      ? demangle(linkageName)
      : plain[index],
  );
  const isShared = (name: string | undefined): boolean => names.indexOf(name) !== names.lastIndexOf(name);
  const distinct = names.map((name, index) => (isShared(name) ? `${fileOf(entries[index])}:${name}` : name));
  return `Use one of:\n  ${[...new Set(distinct)].join('\n  ')}`;
}

/** The first of each kind. */
export function distinct<T>(items: readonly T[], kindOf: (item: T) => unknown): T[] {
  return [...new Map(items.toReversed().map((item) => [kindOf(item), item])).values()].reverse();
}

/** The same for every unit's copy of a function or type. */
export function identityOf(entry: Entry): string {
  const declared = declarationOf(entry);
  return `${declared?.file.path}:${declared?.line}:${qualifiedName(entry)}`;
}
