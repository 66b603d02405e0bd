/** The functions through which toolchains panic. A breakpoint on each sees their arguments. */
import { cached } from '../symbols/lazy';
import { withSlashes } from '../symbols/sources';
import type { Symbols } from '../symbols/symbols';
import type { Evidence } from './evidence';
import type { Guest } from './guest';
import { assertionMessage } from './printed';
import { RUST_FUNNEL, RUST_HANDLER, RUST_HELPER, helperMessage } from './rust/helpers';

export interface Hook {
  /** What the function's name alone says. */
  readonly guess: Evidence;
  /** Reads the C arguments, of which `words` has the first five. */
  readonly read?: (guest: Guest, words: readonly number[]) => Evidence | undefined;
  /** Whether this is where all of Rust's panics end up, with their message and place. */
  readonly isRustFunnel?: boolean;
}

type Parameter = 'file' | 'line' | 'function' | 'expression' | 'message' | 'bn::istring_base';

const ASSERTS: Readonly<Record<string, readonly Parameter[]>> = {
  // newlib and picolibc
  __assert_func: ['file', 'line', 'function', 'expression'],
  __assert: ['file', 'line', 'expression'],
  __assert_no_args: [],
  // The headers of glibc and musl, which Debian's MIPS compiler has
  __assert_fail: ['expression', 'file', 'line', 'function'],
  // PSn00bSDK and ps1-bare-metal
  _assert_abort: ['file', 'line', 'expression'],
  _assertAbort: ['file', 'line', 'expression'],
  // libstdc++
  _ZSt21__glibcxx_assert_failPKciS0_S0_: ['file', 'line', 'function', 'expression'],
  // PSYQo under PSYQO_RELEASE; otherwise it prints.
  _ZN5psyqo6Kernel8Internal5abortEv: [],
  // Butano
  _ZN3_bn6assert4showEPKci: ['file', 'line'],
  _ZN3_bn6assert4showEPKcS2_S2_i: ['expression', 'file', 'function', 'line'],
  _ZN3_bn6assert4showEPKcS2_S2_iS2_: ['expression', 'file', 'function', 'line', 'message'],
  _ZN3_bn6assert4showEPKcS2_S2_iRKN2bn12istring_baseE: ['expression', 'file', 'function', 'line', 'bn::istring_base'],
};

const ABORTS: Readonly<Record<string, string>> = {
  abort: 'abort() was called',
  __cxa_pure_virtual: 'a pure virtual function was called',
  __stack_chk_fail: 'a buffer on the stack was overrun',
  _ZSt9terminatev: 'std::terminate() was called',
};

const SOURCE_FILE = /\.\w{1,4}$/;
/** A compiler's private copy of a function, whose parameters it may have changed. */
const CHANGED_COPY = /\.(constprop|isra)\b/;
/** The rest of a function that was split in two. */
const PART = /\.(part|cold)\b/;

const hooksOfProgram = new WeakMap<Symbols, ReadonlyMap<number, Hook>>();

/** By address. */
export function hooksOf(symbols: Symbols): ReadonlyMap<number, Hook> {
  return cached(hooksOfProgram, symbols, () => {
    const functions = (symbols.unlessDamaged(symbols.table)?.all ?? []).filter(({ isFunction }) => isFunction);
    const hooks = new Map<number, Hook>();
    for (const { name, address } of functions) {
      if (!hookFor(name)) continue;
      // Optimisers merge functions that have the same code, and one that merely hangs is not a panic.
      const aliases = functions.filter((other) => other.address === address && !RUST_HANDLER.test(other.name));
      const merged = aliases.map((other) => hookFor(other.name));
      if (merged.every((hook) => hook !== undefined)) hooks.set(address - (address % 2), combine(merged));
    }
    return hooks;
  });
}

/** Whether the program may have a Rust panic that no hook sees. One with no Rust of its own may load some. */
export function mayHideRustPanics(symbols: Symbols | undefined): boolean {
  if (!symbols) return true;
  const rust = [...hooksOf(symbols).values()].filter(({ guess }) => guess.kind === 'panic');
  if (rust.some(({ isRustFunnel }) => isRustFunnel)) return false;
  return rust.length === 0 || !symbols.unlessDamaged(symbols.table)?.isWhole;
}

function combine(merged: readonly Hook[]): Hook {
  const hook = merged.find(({ isRustFunnel }) => isRustFunnel) ?? merged[0];
  const isAmbiguous = merged.some(({ guess }) => guess.message !== hook.guess.message);
  return isAmbiguous ? { ...hook, guess: { kind: hook.guess.kind } } : hook;
}

function hookFor(symbol: string): Hook | undefined {
  if (RUST_FUNNEL.test(symbol)) return { guess: { kind: 'panic' }, isRustFunnel: true };
  if (RUST_HELPER.test(symbol)) return { guess: { kind: 'panic', message: helperMessage(symbol) } };
  const dot = symbol.indexOf('.');
  const name = dot < 0 ? symbol : symbol.slice(0, dot);
  if (Object.hasOwn(ABORTS, name)) return { guess: { kind: 'abort', message: ABORTS[name] } };
  if (!Object.hasOwn(ASSERTS, name) || PART.test(symbol)) return undefined;
  const guess: Evidence = { kind: 'assert', message: assertionMessage(undefined) };
  return CHANGED_COPY.test(symbol)
    ? { guess }
    : { guess, read: (guest, words) => readAssert(guest, words, ASSERTS[name]) };
}

function readAssert(guest: Guest, words: readonly number[], parameters: readonly Parameter[]): Evidence | undefined {
  const word = (parameter: Parameter): number => words[parameters.indexOf(parameter)] ?? 0;
  const [file, line] = [guest.cString(word('file')), word('line')];
  if (file === undefined || !SOURCE_FILE.test(file)) return undefined;
  // Butano's string is a pointer and a length.
  const string = word('bn::istring_base');
  const note = string ? guest.text(guest.word(string), guest.word(string + 4)) : guest.cString(word('message'));
  const expression = guest.cString(word('expression'));
  const message = note && !expression ? note : [assertionMessage(expression), note].filter(Boolean).join(': ');
  const name = guest.cString(word('function')) || undefined;
  return { kind: 'assert', message, place: { file: withSlashes(file), line }, function: name };
}
