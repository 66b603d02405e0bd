import { InputError } from '../base/errors';
import { demangle, matchByName, plainPath, readableName } from './demangle';
import { type Elf, SectionFlag, SectionType } from '../elf/elf';
import { cached, lazy } from './lazy';
import { Reader } from '../elf/reader';
import type { Overlays } from './overlays';
import { type Span, SpanIndex } from './spans';

export interface ElfSymbol {
  /** As the linker has it, mangled. */
  readonly name: string;
  /** With bit 0 set for a Thumb function. */
  readonly address: number;
  readonly size: number;
  readonly isFunction: boolean;
  /** That of its overlay, or 0. */
  readonly shift: number;
  /** The source file of a static symbol. */
  readonly file?: string;
}

export interface FunctionSpan extends Span {
  readonly symbol: ElfSymbol;
}

interface Entry extends ElfSymbol {
  readonly isGlobal: boolean;
  /** An assembly label in code, which is the best name there is for what follows it. */
  readonly isLabel: boolean;
  readonly sectionEnd: number;
}

const enum Kind {
  None,
  Object,
  Function,
  Section,
  File,
}

const ENTRY_SIZE = 16;
const UNDEFINED_SECTION = 0;
/** ARM's markers for code and data, and the assembler's own labels. */
const MARKER = /^(\$|\.L)/;

/** The ELF's symbol table, by name and by address. */
export class SymbolTable {
  readonly isWhole: boolean;
  private readonly entries: Entry[];
  private readonly found = new Map<string, ElfSymbol | undefined>();
  private readonly spellings = new Map<Entry, string[]>();
  private readonly functions = lazy(() => new SpanIndex(functionSpans(this.entries)));

  /** `substitutes` is asked only if the file has no table. */
  constructor(
    private readonly elf: Elf,
    overlays: Overlays,
    substitutes: () => readonly ElfSymbol[],
  ) {
    const entries = readEntries(elf, overlays);
    this.isWhole = entries.length > 0;
    this.entries = this.isWhole
      ? entries
      : substitutes().map((symbol) => ({ ...symbol, isGlobal: false, isLabel: false, sectionEnd: 0 }));
  }

  get all(): readonly ElfSymbol[] {
    return this.entries;
  }

  find(name: string): ElfSymbol | undefined {
    return cached(this.found, name, () => this.search(name));
  }

  functionAt(address: number): FunctionSpan | undefined {
    return this.functions().find(address);
  }

  private search(name: string): ElfSymbol | undefined {
    let matches = this.entries.filter((entry) => entry.name === name);
    const global = matches.find((entry) => entry.isGlobal);
    if (global) return global;
    if (matches.length === 0) {
      // Every mangling holds the last identifier as it is, which spares demangling all the rest.
      const identifier = /(\w+)\W*$/.exec(plainPath(name.replace(/\(.*\)( const)?$/, '')))?.[1] ?? '';
      const likely = this.entries.filter((entry) => entry.name.includes(identifier) || name.includes('operator'));
      matches = matchByName(likely, name, (entry) => this.spellingsOf(entry));
    }
    // Compilers change the parameters of their private copies, so these do not answer to the original's name.
    matches = matches.filter((entry) => entry.name === name || !/\.(constprop|isra|part|cold)\b/.test(entry.name));
    if (new Set(matches.map((entry) => entry.address + entry.shift)).size <= 1) return matches.at(0);
    const candidates = matches.map((entry) => `\n  ${this.distinctName(entry, matches)}`);
    throw new InputError(`"${name}" names several symbols in ${this.elf.name}. Use one of:${candidates.join('')}`);
  }

  private spellingsOf(entry: Entry): string[] {
    return cached(this.spellings, entry, () => {
      const readable = readableName(entry.name);
      const inFile =
        entry.file === undefined ? [] : [readable, plainPath(readable)].map((name) => `${entry.file}:${name}`);
      return [demangle(entry.name), ...inFile, readable, plainPath(readable), entry.name];
    });
  }

  private distinctName(entry: Entry, among: Entry[]): string {
    const others = among.filter((other) => other !== entry).flatMap((other) => this.spellingsOf(other));
    return this.spellingsOf(entry).find((name) => !others.includes(name)) ?? `0x${entry.address.toString(16)}`;
  }
}

function readEntries({ name: fileName, sections }: Elf, overlays: Overlays): Entry[] {
  const section = sections.find(({ type }) => type === SectionType.SymbolTable);
  if (!section) return [];
  const what = `${fileName}: the symbol table`;
  const table = new Reader(section.bytes, what);
  const nameAt = nameReader(new Reader(sections.at(section.link)?.bytes ?? new Uint8Array(), what));
  const shifts = new Map(overlays.all.map(({ section, shift }) => [section, shift]));
  const entries: Entry[] = [];
  let file: string | undefined;
  while (table.offset + ENTRY_SIZE <= table.end) {
    const nameOffset = table.u32();
    const address = table.u32();
    const size = table.u32();
    const info = table.u16();
    const sectionIndex = table.u16();
    const kind: Kind = info & 0xf;
    if (nameOffset === 0 || kind === Kind.Section) continue;
    const name = nameAt(nameOffset);
    if (kind === Kind.File) file = name.replace(/.*[/\\]/, '');
    if (kind === Kind.File || sectionIndex === UNDEFINED_SECTION || MARKER.test(name)) continue;
    const home = sections.at(sectionIndex);
    const isGlobal = (info & 0xf0) !== 0;
    const isLabel = kind === Kind.None && home !== undefined && (home.flags & SectionFlag.Execute) !== 0;
    entries.push({
      name,
      address,
      size,
      isFunction: kind === Kind.Function,
      isGlobal,
      isLabel,
      sectionEnd: home ? home.address + home.size : address,
      shift: (home && shifts.get(home)) ?? 0,
      file: isGlobal ? undefined : file,
    });
  }
  return entries;
}

/** Every boot reads the table, and decoding all names at once is many times faster. Offsets hold only in ASCII. */
function nameReader(names: Reader): (offset: number) => string {
  const text = Buffer.from(names.bytes).toString();
  return (offset) => {
    const end = text.length === names.end ? text.indexOf('\0', offset) : -1;
    return end < 0 ? names.at(offset).string() : text.slice(offset, end);
  };
}

/** A symbol with no size reaches to the next one; labels inside a sized function are left out. */
function functionSpans(entries: Entry[]): FunctionSpan[] {
  const startOf = (entry: Entry): number => entry.address - (entry.address & 1) + entry.shift;
  const rank = (entry: Entry): number => (entry.size > 0 ? 4 : 0) + (entry.isFunction ? 2 : 0) + Number(entry.isGlobal);
  const sorted = entries.toSorted((a, b) => startOf(a) - startOf(b) || rank(a) - rank(b));
  const spans: FunctionSpan[] = [];
  let covered = 0;
  sorted.forEach((symbol, index) => {
    const start = startOf(symbol);
    if (!symbol.isFunction && !symbol.isLabel) return;
    if (symbol.size > 0) {
      spans.push({ symbol, start, end: start + symbol.size });
      covered = start + symbol.size;
    } else if (start >= covered) {
      const next = sorted.at(index + 1);
      spans.push({ symbol, start, end: Math.min(next ? startOf(next) : Infinity, symbol.sectionEnd + symbol.shift) });
    }
  });
  return spans;
}
