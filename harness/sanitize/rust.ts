/** Rust's global allocator, at whichever of its two layers the compiler has left as functions. */
import type { HeapRoutine } from '../consoles/ram';
import { debugInfo } from '../parts';
import { readableName } from '../symbols/demangle';
import type { ElfSymbol } from '../symbols/symbol-table';
import type { Symbols } from '../symbols/symbols';

/** By the parameters of `GlobalAlloc`'s methods after `self`, in which a layout stands for its size. */
const METHODS: Readonly<Record<string, HeapRoutine>> = {
  alloc: { size: [0] },
  alloc_zeroed: { size: [0], zeroes: true },
  dealloc: { pointer: 0 },
  realloc: { pointer: 0, size: [2] },
};
/** The compiler's own functions take a layout as a size and an alignment. */
const SHIMS: typeof METHODS = { ...METHODS, realloc: { pointer: 0, size: [3] } };

const LAYERS = [
  { pattern: /(?:^|::)__r(?:ust|g)_(alloc|alloc_zeroed|dealloc|realloc)$/, routines: SHIMS, skipped: 0 },
  { pattern: /GlobalAlloc>::(alloc|alloc_zeroed|dealloc|realloc)$/, routines: METHODS, skipped: 1 },
];
const WORDS = Object.keys(METHODS).flatMap((name) => [name, `__rust_${name}`, `__rg_${name}`]);
/** The trait's own `realloc` and `alloc_zeroed` only call the other two. */
const DEFAULTS = /core\/src\/alloc\//;

/** Rust has no fixed way to pass arguments, so they are read as the debug information says. */
function typed(symbols: Symbols, symbol: ElfSymbol, routine: HeapRoutine, skipped: number): HeapRoutine {
  const { Callee, functionStartingAt } = debugInfo();
  const address = symbol.address - (symbol.address % 2);
  const callee = new Callee(symbols, { address, entry: functionStartingAt(symbols, address) });
  return { ...routine, argumentIn: (core, index) => callee.numberIn(core, skipped + index, 'size') };
}

export function rustRoutines(symbols: Symbols, functions: readonly ElfSymbol[]): [ElfSymbol, HeapRoutine][] {
  const likely = functions.filter(({ name }) => /__r(ust|g)_\w*alloc|GlobalAlloc/.test(name));
  for (const { pattern, routines, skipped } of LAYERS) {
    const found = likely.flatMap((symbol) => {
      const method = pattern.exec(readableName(symbol.name))?.[1];
      return method ? { symbol, method } : [];
    });
    const isWhole = ['alloc', 'dealloc'].every((needed) => found.some(({ method }) => method === needed));
    if (!isWhole || symbols.dwarf().units().length === 0) continue;
    const inlined = debugInfo().inlinedFunctions(symbols, WORDS);
    if (inlined.some(({ name, file = '' }) => pattern.test(name) && !DEFAULTS.test(file))) continue;
    return found.map(({ symbol, method }) => [symbol, typed(symbols, symbol, routines[method], skipped)]);
  }
  return [];
}
