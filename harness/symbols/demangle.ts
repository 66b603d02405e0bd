import { readFileSync } from 'node:fs';
import { reservingAddresses } from '../base/address-space';
import { lazy } from './lazy';

/** The module's own JavaScript wrapper needs a bundler, so we call its wasm-bindgen exports ourselves. */
interface Demangler {
  readonly memory: WebAssembly.Memory;
  demangle_any(text: number, length: number): [text: number, length: number];
  __wbindgen_malloc(size: number, alignment: number): number;
  __wbindgen_free(text: number, size: number, alignment: number): void;
}

const MAX_MANGLED_LENGTH = 4096;
const MANGLED = /^_(Z|R[A-Z])/;
/** What compilers append to their private copies of a function or variable. */
const COPY_SUFFIX = /(\.(llvm|lto_priv|constprop|isra|part|cold|localalias|\d+))+$/;

/** The demangler leaves this as it is before the name of a `static`. */
const ANONYMOUS = '_GLOBAL__N_1';

const compiled = lazy(() => {
  return new WebAssembly.Module(readFileSync(require.resolve('gecko-profiler-demangle/index_bg.wasm')));
});
let demangler: Demangler | undefined;

function instantiate(): Demangler {
  const imports = { './index_bg.js': { __wbindgen_init_externref_table: () => undefined } };
  return new WebAssembly.Instance(compiled(), imports).exports as unknown as Demangler;
}

/** A Rust or C++ symbol as its source spells it, C++ parameters included. Other names only lose a copy's suffix. */
export function demangle(symbol: string): string {
  const name = symbol.replace(COPY_SUFFIX, '');
  if (!MANGLED.test(name) || name.length > MAX_MANGLED_LENGTH) return name;
  const wasm = (demangler ??= reservingAddresses(instantiate));
  try {
    const input = Buffer.from(name);
    const address = wasm.__wbindgen_malloc(input.length, 1);
    new Uint8Array(wasm.memory.buffer).set(input, address);
    const [text, length] = wasm.demangle_any(address, input.length);
    const readable = Buffer.from(wasm.memory.buffer, text, length).toString();
    wasm.__wbindgen_free(text, length, 1);
    // What it cannot read comes back without its underscore.
    return readable === name.slice(1) ? name : readable.replaceAll(ANONYMOUS, '(anonymous namespace)');
  } catch {
    // A malformed name made it trap, which leaves its heap in an unknown state.
    demangler = undefined;
    return name;
  }
}

/** As `demangle`, less a C++ function's parameters and return type. */
export function readableName(symbol: string): string {
  const name = demangle(symbol);
  if (symbol.startsWith('_R')) return withoutImplBrackets(name);
  const close = /\)( const| volatile| &&?)*$/.exec(name)?.index;
  if (close === undefined) return name;
  const bare = name.slice(0, openingOf(name, close));
  // Only a template has its return type in its name.
  if (!bare.endsWith('>') || bare.includes('operator')) return bare;
  let start = bare.length - 1;
  for (; start >= 0 && bare[start] !== ' '; start--) if ('>)'.includes(bare[start])) start = openingOf(bare, start);
  return bare.slice(Math.max(0, start + 1));
}

/** Rust's newer mangling has `<game::World>::tick` where its source and its older one have `game::World::tick`. */
function withoutImplBrackets(name: string): string {
  const close = [...name.matchAll(/>::/g)].find(({ index }) => openingOf(name, index) === 0)?.index;
  if (close === undefined || !/^<\w/.test(name) || name.slice(0, close).includes(' as ')) return name;
  return name.slice(1, close) + name.slice(close + 1);
}

/** `<game::World as Tick>::tick::<u8>` gives `game::World::tick`, as one would name it in a test. */
export function plainPath(name: string): string {
  let path = name.replaceAll('(anonymous namespace)::', '');
  for (let close = path.lastIndexOf('>'); close > 0; close = path.lastIndexOf('>', close - 1)) {
    const open = openingOf(path, close);
    if (path[open] !== '<') break;
    const before = path.slice(0, open);
    const inner = open === 0 ? path.slice(1, close).replace(/ as .*/, '') : '';
    path = before.replace(/::$/, '') + inner + path.slice(close + 1);
    close = path.length;
  }
  return path;
}

/** Where the bracket at `close` was opened, or 0. */
function openingOf(text: string, close: number): number {
  const closing = text[close];
  const opening = closing === ')' ? '(' : '<';
  for (let i = close, depth = 0; i > 0; i--) {
    if (text[i] === closing && text[i - 1] + closing !== '->') depth++;
    else if (text[i] === opening && --depth === 0) return i;
  }
  return 0;
}

/** Of `items`, those that `name` names in full, or failing that by the last parts of their path. */
export function matchByName<T>(items: readonly T[], name: string, namesOf: (item: T) => readonly string[]): T[] {
  const whole = items.filter((item) => namesOf(item).includes(name));
  if (whole.length > 0) return whole;
  return items.filter((item) => namesOf(item).some((candidate) => candidate.endsWith(`::${name}`)));
}
