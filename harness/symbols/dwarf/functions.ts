import type { StackFrame } from '../../base/records';
import { readableName } from '../demangle';
import { cached } from '../lazy';
import type { SourceFile } from '../sources';
import { contains, type Span, SpanIndex } from '../spans';
import { At, Tag } from './constants';
import type { Dwarf } from './dwarf';
import type { Entry } from './entry';
import { hasLostRanges, rangesOf } from './ranges';
import type { Unit } from './unit';

type Place = Pick<StackFrame, 'file' | 'line' | 'column'>;

interface Call {
  readonly entry: Entry;
  readonly spans: readonly Span[] | undefined;
}

const SCOPES = [Tag.Namespace, Tag.StructureType, Tag.ClassType, Tag.UnionType, Tag.EnumerationType, Tag.Subprogram];
/** A damaged file may have a loop of them. */
const MAX_SCOPES = 64;
const callsOfScope = new WeakMap<Entry, readonly Call[]>();
const functionsOfUnit = new WeakMap<Unit, SpanIndex<Span & { entry: Entry }>>();

/** The function at `address` and those inlined there, innermost first. Empty if DWARF does not cover it. */
export function inlinedFrames(dwarf: Dwarf, address: number): Omit<StackFrame, 'address'>[] {
  const unit = dwarf.unitAt(address);
  if (!unit) return [];
  const lines = unit.lines();
  const row = lines?.rowAt(address);
  let place = placeOf(lines?.file(row?.file), row?.line, row?.column);
  const known = functionsAt(unit, address);
  const [chain = known, ...rivals] = known.length > 0 ? lostChains(known, place) : [];
  const frames = chain.map((entry, depth) => {
    const frame = { function: functionName(entry), ...place };
    place = callOf(entry);
    // Of several calls that it may be, no line is better than the wrong one.
    const isDoubtful = rivals.some((rival) => {
      const other = rival.at(depth) && callOf(rival[depth]);
      return other?.line !== place.line || other?.file !== place.file;
    });
    if (isDoubtful) place = { file: place.file };
    return frame;
  });
  return frames.length > 0 ? frames : [place];
}

const callOf = (entry: Entry): Place =>
  placeOf(entry.unit.lines()?.file(entry.number(At.CallFile)), entry.number(At.CallLine), entry.number(At.CallColumn));

/**
 * Where inlined calls have lost their addresses, a line still tells its function: the one declared last before it.
 * Gives a chain for each such call of that function, or none if it is the innermost that is known.
 */
function lostChains(known: Entry[], { file, line = 0 }: Place): Entry[][] {
  const below = (chain: Entry[]): Entry[][] =>
    callsIn(chain[0]).flatMap(({ entry, spans }) => (spans ? [] : [[entry, ...chain], ...below([entry, ...chain])]));
  const startOf = ([entry]: Entry[]): number => {
    const declaration = declarationOf(entry);
    return declaration && declaration.file.name === file && declaration.line <= line ? declaration.line : 0;
  };
  const chains = below(known);
  const nearest = Math.max(0, ...chains.map(startOf));
  return nearest > 0 && nearest > startOf(known) ? chains.filter((chain) => startOf(chain) === nearest) : [];
}

export function functionName(entry: Entry): string | undefined {
  const mangled = entry.linkageName;
  return mangled ? readableName(mangled) : qualifiedName(entry);
}

/** With the namespaces, types and functions in which it was declared. */
export function qualifiedName(entry: Entry): string | undefined {
  const named = entry.holderOf(At.Name);
  let name = named?.name;
  // A method's body lies outside of its class.
  const around = (scope: Entry): Entry | undefined => (scope.holderOf(At.Name) ?? scope).parent;
  for (
    let scope = name ? named?.parent : undefined, left = MAX_SCOPES;
    scope && left > 0;
    scope = around(scope), left--
  ) {
    const scopeName = SCOPES.includes(scope.tag) ? scope.name : undefined;
    if (scopeName) name = `${scopeName}::${name}`;
  }
  return name;
}

export function declarationOf(entry: Entry): { file: SourceFile; line: number } | undefined {
  const holder = entry.holderOf(At.DeclFile);
  const file = holder?.unit.lines()?.file(holder.number(At.DeclFile));
  const line = entry.holderOf(At.DeclLine)?.number(At.DeclLine);
  return file && line ? { file, line } : undefined;
}

function placeOf(file: SourceFile | undefined, line = 0, column = 0): Place {
  if (!file) return {};
  if (line <= 0) return { file: file.name };
  return column > 0 ? { file: file.name, line, column } : { file: file.name, line };
}

/** The function at `address` and those inlined there, innermost first. */
export function functionsAt(unit: Unit, address: number): Entry[] {
  const spans = (): (Span & { entry: Entry })[] =>
    unit.functions().flatMap((entry) => rangesOf(entry).map((span) => ({ ...span, entry })));
  const entry = cached(functionsOfUnit, unit, () => new SpanIndex(spans())).find(address)?.entry;
  return entry ? [...inlinedAt(entry, address), entry] : [];
}

/** What is directly inlined in a scope, with its code. A call that has lost its addresses has none. */
const callsIn = (scope: Entry): readonly Call[] =>
  cached(callsOfScope, scope, () =>
    scope.children.flatMap((entry) => {
      if (entry.tag === Tag.LexicalBlock) return callsIn(entry);
      return entry.tag === Tag.InlinedSubroutine
        ? { entry, spans: hasLostRanges(entry) ? undefined : rangesOf(entry) }
        : [];
    }),
  );

function inlinedAt(scope: Entry, address: number): Entry[] {
  for (const { entry, spans } of callsIn(scope)) {
    if (spans && !spans.some((span) => contains(span, address))) continue;
    const inner = inlinedAt(entry, address);
    if (spans || inner.length > 0) return [...inner, entry];
  }
  return [];
}
