/** DWARF gives code in overlays the addresses that they share, and does not say to which each belongs. Symbols do. */
import { posix } from 'node:path';
import { unshifted } from '../overlays';
import { withSlashes } from '../sources';
import type { Span } from '../spans';
import type { FunctionSpan } from '../symbol-table';
import { At, Tag } from './constants';
import type { Entry } from './entry';
import type { Unit } from './unit';

const shifted = <T extends Span>(span: T, shift: number): T => ({
  ...span,
  start: span.start + shift,
  end: span.end + shift,
});
const shiftOf = (span: Span | undefined): number => (span ? span.start - unshifted(span.start) : 0);

function best<T>(items: readonly T[], scoreOf: (item: T) => number): T | undefined {
  return items.toSorted((a, b) => scoreOf(b) - scoreOf(a)).at(0);
}

/** Each overlay's function at this address. */
function rivalsAt({ dwarf }: Unit, address: number): FunctionSpan[] {
  return dwarf.code.overlays.at(address).flatMap(({ shift }) => dwarf.table().functionAt(address + shift) ?? []);
}

/** What speaks for a symbol, where its name does not. */
function likeness(unit: Unit, { start, end }: Span, rival: FunctionSpan): number {
  const isOfUnit = rival.symbol.file === posix.basename(withSlashes(unit.root.name ?? ''));
  return 4 * Number(unshifted(rival.start) === start) + 2 * Number(isOfUnit) + Number(unshifted(rival.end) === end);
}

/** Some code of a function, or of what lies in one, at its linked addresses. */
export function placeCode(entry: Entry, span: Span): Span {
  const rivals = rivalsAt(entry.unit, span.start);
  let owner = rivals.length > 0 ? entry : undefined;
  while (owner && owner.tag !== Tag.Subprogram) owner = owner.parent;
  if (!owner) return span;
  const name = owner.linkageName ?? owner.name;
  const start = owner.number(At.LowPc) ?? span.start;
  const whole = { start, end: start + (owner.number(At.HighPc) ?? 0) };
  const isNamed = ({ symbol }: FunctionSpan): boolean => symbol.name.split('.')[0] === name;
  // GCC gives a static function of C++ no linkage name.
  const isMangled = ({ symbol }: FunctionSpan): boolean => symbol.name.includes(`${name?.length}${name}`);
  const scoreOf = (rival: FunctionSpan): number =>
    8 * Number(isNamed(rival) || isMangled(rival)) + likeness(entry.unit, whole, rival);
  return shifted(span, shiftOf(best(rivals, scoreOf)));
}

/** How far a run of line numbers is shifted: as the function that it begins with, which is declared just before its line. */
export function shiftOfLines(unit: Unit, span: Span, firstLine: () => number): number {
  const rivals = rivalsAt(unit, span.start);
  if (rivals.length === 0) return 0;
  const starting = unit.functions().filter((entry) => entry.number(At.LowPc) === span.start);
  const distance = (entry: Entry): number =>
    Math.abs(firstLine() - (entry.holderOf(At.DeclLine)?.number(At.DeclLine) ?? 0));
  const first = best(starting, (entry) => -distance(entry));
  return shiftOf(first ? placeCode(first, span) : best(rivals, (rival) => likeness(unit, span, rival)));
}
