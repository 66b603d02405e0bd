/** Finds the functions of a program's allocators. */
import { InputError } from '../base/errors';
import { unknownName } from '../base/suggest';
import type { HeapRoutine } from '../consoles/ram';
import { debugInfo } from '../parts';
import type { AllocatorNames } from '../session/sanitizing';
import { plainPath, readableName } from '../symbols/demangle';
import { lazy } from '../symbols/lazy';
import type { ElfSymbol } from '../symbols/symbol-table';
import type { Symbols } from '../symbols/symbols';
import { rustRoutines } from './rust';

const ALLOCATE: HeapRoutine = { size: [0] };
const FREE: HeapRoutine = { pointer: 0 };
const ZEROED: HeapRoutine = { size: [0, 1], zeroes: true };
const RESIZE: HeapRoutine = { pointer: 0, size: [1] };
const ALIGNED: HeapRoutine = { size: [1] };
/** It only looks at the heap's own records. */
const INSPECT: HeapRoutine = {};

/** With one more argument in front: newlib's context, or `this`. */
const shifted = ({ pointer, size, ...rest }: HeapRoutine, by = 1): HeapRoutine => ({
  ...rest,
  pointer: pointer === undefined ? undefined : pointer + by,
  size: size?.map((argument) => argument + by),
});

const C_LIBRARY = { malloc: ALLOCATE, free: FREE, calloc: ZEROED, realloc: RESIZE, memalign: ALIGNED };
const BUTANO = { alloc: ALLOCATE, free: FREE, calloc: ZEROED, realloc: RESIZE };
const INSPECTORS = ['mallinfo', 'malloc_usable_size', 'malloc_trim', 'malloc_stats'];

const named = (routines: Record<string, HeapRoutine>, name: (key: string) => string, by = 0): [string, HeapRoutine][] =>
  Object.entries(routines).map(([key, routine]) => [name(key), shifted(routine, by)]);

const ROUTINES = new Map<string, HeapRoutine>([
  ...named(C_LIBRARY, (key) => key),
  ...named(C_LIBRARY, (key) => `_${key}_r`, 1),
  ...named(C_LIBRARY, (key) => `psyqo_${key}`),
  ...named(BUTANO, (key) => `bn::best_fit_allocator::${key}`, 1),
  ...INSPECTORS.flatMap((name) => [name, `_${name}_r`]).map((name): [string, HeapRoutine] => [name, INSPECT]),
  ['bn::best_fit_allocator::log_status', INSPECT],
  ['aligned_alloc', ALIGNED],
  ['InitHeap', { resets: true }],
]);

/** By their mangled names, since placement `new` reads the same as the others. */
const OPERATORS = /^_Z(n[wa]j|d[la]Pvj?)(St11align_val_t)?(RKSt9nothrow_t)?$/;
const MAY_BE_ROUTINE = /alloc|free|align|mallinfo|InitHeap/;

export interface Allocators {
  /** By their addresses. */
  readonly routines: ReadonlyMap<number, HeapRoutine>;
  /** Whether code of this function may touch the heap's own records. */
  includes(name: string): boolean;
  /** Whether a block may be made with no call that can be seen. This reads the debug information. */
  isInlined(): boolean;
}

function routineOf({ name }: ElfSymbol): HeapRoutine | undefined {
  if (OPERATORS.test(name)) return name.startsWith('_Zn') ? ALLOCATE : FREE;
  if (!MAY_BE_ROUTINE.test(name)) return undefined;
  const [, linked, suffix] = /^(.[^.]*)(.*)$/.exec(name) ?? [];
  const path = readableName(linked);
  const routine = ROUTINES.get(path);
  if (!routine || !/\.(constprop|isra|part)/.test(suffix)) return routine;
  // A compiler's copy for the one object of a class has no `this`. What any other copy takes is not known.
  return path.includes('::') && suffix.includes('.constprop') ? shifted(routine, -1) : INSPECT;
}

const inlinedNames = (symbols: Symbols | undefined, words: readonly string[]): string[] =>
  symbols?.unlessDamaged(() => debugInfo().inlinedFunctions(symbols, words))?.map(({ name }) => name) ?? [];

function functionNamed(symbols: Symbols | undefined, name: string): ElfSymbol {
  if (!symbols) throw new InputError('allocator names functions, so it needs the ELF file');
  const symbol = symbols.find(name);
  if (!symbol) throw new InputError(`allocator: ${unknownName('function', name, symbols.names())}`);
  if (!symbol.isFunction) throw new InputError(`allocator: "${name}" is no function`);
  if (inlinedNames(symbols, [name]).includes(readableName(symbol.name))) {
    throw new InputError(`allocator: the compiler has inlined ${name}. Mark it __attribute__((noinline))`);
  }
  return symbol;
}

/** The size is the first whole number that `allocate` takes, and the block the last pointer that `free` takes. */
function ownRoutines(symbols: Symbols | undefined, names: AllocatorNames): [ElfSymbol, HeapRoutine][] {
  const [allocate, free] = [names.allocate, names.free].map((name) => functionNamed(symbols, name));
  const [making, freeing] = [allocate, free].map(({ address }) => symbols && debugInfo().signatureAt(symbols, address));
  const size = making?.parameters.findIndex(({ type }) => type.kind === 'signed' || type.kind === 'unsigned') ?? 0;
  const pointer = freeing?.parameters.findLastIndex(({ type }) => type.kind === 'pointer') ?? 0;
  const fixedSize = making?.result.kind === 'pointer' ? making.result.target().size : 0;
  if (size < 0 && fixedSize === 0) {
    throw new InputError(`allocator: "${names.allocate}" must take a size, or return a pointer to a type that has one`);
  }
  if (pointer < 0) throw new InputError(`allocator: "${names.free}" must take a pointer`);
  return [
    [allocate, size < 0 ? { fixedSize } : { size: [size] }],
    [free, { pointer }],
  ];
}

export function allocatorsOf(symbols: Symbols | undefined, own: AllocatorNames | undefined): Allocators {
  const functions = (symbols?.unlessDamaged(symbols.table)?.all ?? []).filter(({ isFunction }) => isFunction);
  const found = functions.flatMap((symbol): [ElfSymbol, HeapRoutine][] => {
    const routine = routineOf(symbol);
    return routine ? [[symbol, routine]] : [];
  });
  const owns = own ? ownRoutines(symbols, own) : [];
  const rust = symbols?.unlessDamaged(() => rustRoutines(symbols, functions)) ?? [];
  // Butano's and PSYQo's `malloc` only call their own.
  const word = ['psyqo_malloc', 'best_fit_allocator'].find((part) => found.some(([{ name }]) => name.includes(part)));
  const innermost = word === 'best_fit_allocator' ? 'bn::best_fit_allocator::alloc' : (word ?? 'malloc');
  const ownNames = owns.map(([{ name }]) => plainPath(readableName(name)));
  return {
    routines: new Map([...found, ...rust, ...owns].map(([{ address }, routine]) => [address - (address % 2), routine])),
    includes: (name) => ROUTINES.has(name) || ownNames.includes(plainPath(name)),
    isInlined: lazy(() => inlinedNames(symbols, [innermost]).includes(innermost)),
  };
}
