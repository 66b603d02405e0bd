/** The variables that two builds both have. */
import { plainPath } from '../../symbols/demangle';
import { declarationOf, qualifiedName } from '../../symbols/dwarf/functions';
import type { Symbols } from '../../symbols/symbols';
import { catalogOf } from '../../symbols/variables/catalog';
import { piecesOf } from '../../symbols/variables/locations';
import type { Place } from '../../symbols/variables/storage';
import { isConstant, typeOf, type Type } from '../../symbols/variables/types';

export interface SharedGlobal {
  readonly path: string;
  readonly places: readonly [Place, Place];
}

const LEAST_STACK_SIZE = 256;

/** As an SDK keeps for its interrupts or threads. What is left on one depends on the code alone. */
const isStack = (name: string, type: Type): boolean =>
  /stack$/i.test(name) && type.kind === 'array' && /signed$/.test(type.element.kind) && type.size >= LEAST_STACK_SIZE;

/** Those that can change, by a path that names each alone. */
function globalsOf(symbols: Symbols): Map<string, Place> {
  const { outer, inner } = catalogOf(symbols.dwarf());
  const byAddress = new Map(
    [...outer().variables.all, ...inner().statics.all].flatMap((entry) => {
      const pieces = piecesOf(entry);
      const address = pieces.find((piece) => piece.address)?.address;
      return address && !isConstant(entry.type)
        ? [[address, { entry, pieces, name: plainPath(qualifiedName(entry) ?? '') }] as const]
        : [];
    }),
  );
  const counts = new Map<string, number>();
  for (const { name } of byAddress.values()) counts.set(name, (counts.get(name) ?? 0) + 1);
  const globals = new Map<string, Place>();
  const ambiguous = new Set<string>();
  for (const { entry, pieces, name } of byAddress.values()) {
    const path = counts.get(name) === 1 ? name : `${declarationOf(entry)?.file.name.replace(/.*\//, '')}:${name}`;
    if (globals.has(path)) ambiguous.add(path);
    const type = typeOf(entry.type);
    if (!isStack(name, type)) globals.set(path, { pieces, offset: 0, type });
  }
  for (const path of ambiguous) globals.delete(path);
  return globals;
}

export function sharedGlobals(old: Symbols, now: Symbols): SharedGlobal[] {
  const others = globalsOf(now);
  return [...globalsOf(old)].flatMap(([path, place]) => {
    const other = others.get(path);
    return other ? [{ path, places: [place, other] as const }] : [];
  });
}
