import type { StackFrame } from '../../base/records';
import { readableName } from '../../symbols/demangle';
import { cached } from '../../symbols/lazy';
import type { Symbols } from '../../symbols/symbols';

/** Gives `functionsAt`, and works it out once for all the instructions of a row of the line table. */
export function namer(symbols: Symbols, called: ReadonlySet<number>): (pc: number) => readonly StackFrame[] {
  const known = new Map<object | number, readonly StackFrame[]>();
  const placeOf = (pc: number): object | number => {
    const row = symbols.unlessDamaged(() => symbols.dwarf().unitAt(pc)?.lines()?.rowAt(pc));
    const span = symbols.functionAt(pc);
    return row && span && row.address >= span.start ? row : (span ?? pc);
  };
  return (pc) => cached(known, pc, () => cached(known, placeOf(pc), () => functionsAt(symbols, pc, called)));
}

/** As `Symbols.framesAt`, but code under an assembly label belongs to the function before it, unless it is `called`. */
export function functionsAt(symbols: Symbols, pc: number, called: ReadonlySet<number>): readonly StackFrame[] {
  const frames = symbols.framesAt(pc);
  const label = symbols.functionAt(pc);
  if (!label || label.symbol.isFunction || frames.at(-1)?.function !== readableName(label.symbol.name)) return frames;
  let span = label;
  while (!span.symbol.isFunction && !called.has(span.start)) {
    const before = symbols.functionAt(span.start - 1);
    if (!before || before.symbol.size > 0) break;
    span = before;
  }
  return frames.with(-1, { ...frames[frames.length - 1], function: readableName(span.symbol.name) });
}
