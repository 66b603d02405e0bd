/** Finds variables by their addresses. */
import type { Core } from '../../../cores/core';
import { readableName } from '../demangle';
import type { Entry } from '../dwarf/entry';
import { declarationOf } from '../dwarf/functions';
import { contains, type Span } from '../spans';
import type { ElfSymbol } from '../symbol-table';
import type { Symbols } from '../symbols';
import { architectureOf } from '../../consoles/cpu';
import { catalogOf } from './catalog';
import { type Frame, stackOf } from './frames';
import { variablesIn } from './locals';
import { piecesOf } from './locations';
import { nameOfType } from './type-names';
import { type Type, typeOf } from './types';

export interface Occupant extends Span {
  readonly name: string;
  readonly type?: Type;
  /** As C writes it. */
  readonly typeName?: string;
  /** For a local, its function. */
  readonly owner?: string;
}

const typed = ({ type }: Entry): Pick<Occupant, 'type' | 'typeName'> =>
  type ? { type: typeOf(type), typeName: nameOfType(type) } : {};

export function globalOf(symbols: Symbols, { name: linked, address, size }: ElfSymbol): Occupant {
  // A static in a function, or one that LTO has renamed, has a suffix.
  const name = readableName(linked.replace(/(?<=.)\..*/, ''));
  const { outer, inner } = catalogOf(symbols.dwarf());
  const isThere = (entry: Entry): boolean => piecesOf(entry).at(0)?.address === address;
  const entry = outer().variables.like(name).find(isThere) ?? inner().statics.like(name).find(isThere);
  return { name, start: address, end: address + size, ...(entry && typed(entry)) };
}

/** Until a variable is declared, a temporary may have its room. */
function localsOf(symbols: Symbols, frame: Frame): Occupant[] {
  const places = symbols.framesAt(frame.address);
  return frame.functions.flatMap((scope, depth) =>
    variablesIn(scope, frame.address).flatMap((variable) => {
      const pieces = piecesOf(variable, frame);
      const start = pieces.length === 1 ? pieces[0].address : undefined;
      if (start === undefined || (declarationOf(variable)?.line ?? 0) > (places.at(depth)?.line ?? 0)) return [];
      const about = typed(variable);
      return { name: variable.name ?? '', owner: scope.name, start, end: start + (about.type?.size ?? 0), ...about };
    }),
  );
}

/** Of a call that is under way. Variables may share their room, and the largest is then the safe guess. */
export function localAt(core: Core, symbols: Symbols, address: number): Occupant | undefined {
  const { stackPointer } = architectureOf(core);
  const frame = stackOf(core, symbols).find((call) => address < (call.frameAddress ?? 0));
  if (!frame || address < (frame.valueIn(stackPointer) ?? Infinity)) return undefined;
  const locals = localsOf(symbols, frame).filter((local) => contains(local, address));
  return locals.sort((a, b) => b.end - b.start - (a.end - a.start)).at(0);
}
