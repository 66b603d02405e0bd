import type { StackFrame } from '../../base/records';
import { readableName } from '../demangle';
import { cached } from '../lazy';
import type { SourceFile } from '../sources';
import { contains, type Span, SpanIndex } from '../spans';
import { At, Tag } from './constants';
import type { Dwarf } from './dwarf';
import type { Entry } from './entry';
import { rangesOf } from './ranges';
import type { Unit } from './unit';

const SCOPES = [Tag.Namespace, Tag.StructureType, Tag.ClassType, Tag.UnionType, Tag.EnumerationType, Tag.Subprogram];
const functionsOfUnit = new WeakMap<Unit, SpanIndex<Span & { entry: Entry }>>();

/** The function at `address` and those inlined there, innermost first. Empty if DWARF does not cover it. */
export function inlinedFrames(dwarf: Dwarf, address: number): Omit<StackFrame, 'address'>[] {
  const unit = dwarf.unitAt(address);
  if (!unit) return [];
  const lines = unit.lines();
  const row = lines?.rowAt(address);
  let place = placeOf(lines?.file(row?.file), row?.line, row?.column);
  const frames = functionsAt(unit, address).map((entry) => {
    const frame = { function: functionName(entry), ...place };
    place = placeOf(lines?.file(entry.number(At.CallFile)), entry.number(At.CallLine), entry.number(At.CallColumn));
    return frame;
  });
  return frames.length > 0 ? frames : [place];
}

export function functionName(entry: Entry): string | undefined {
  const mangled = linkageName(entry);
  return mangled ? readableName(mangled) : qualifiedName(entry);
}

export const linkageName = (entry: Entry): string | undefined =>
  entry.holderOf(At.LinkageName)?.string(At.LinkageName) ??
  entry.holderOf(At.MipsLinkageName)?.string(At.MipsLinkageName);

/** With the namespaces, types and functions in which it was declared. */
export function qualifiedName(entry: Entry): string | undefined {
  const named = entry.holderOf(At.Name);
  let name = named?.name;
  for (let scope = name ? named?.parent : undefined; scope; scope = scope.parent) {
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

function placeOf(file: SourceFile | undefined, line = 0, column = 0): Pick<StackFrame, 'file' | 'line' | 'column'> {
  if (!file) return {};
  if (line <= 0) return { file: file.name };
  return column > 0 ? { file: file.name, line, column } : { file: file.name, line };
}

/** The function at `address` and those inlined there, innermost first. */
export function functionsAt(unit: Unit, address: number): Entry[] {
  const index = cached(functionsOfUnit, unit, () => {
    const functions = [...unit.entries().values()].filter(({ tag }) => tag === Tag.Subprogram);
    return new SpanIndex(functions.flatMap((entry) => rangesOf(entry).map((span) => ({ ...span, entry }))));
  });
  const chain: Entry[] = [];
  for (let entry = index.find(address)?.entry; entry; entry = inlinedAt(entry, address)) chain.unshift(entry);
  return chain;
}

function inlinedAt(scope: Entry, address: number): Entry | undefined {
  for (const child of scope.children) {
    if (child.tag === Tag.InlinedSubroutine && rangesOf(child).some((span) => contains(span, address))) return child;
    const inner = child.tag === Tag.LexicalBlock ? inlinedAt(child, address) : undefined;
    if (inner) return inner;
  }
  return undefined;
}
