import type { Core } from '../../../cores/core';
import { InputError } from '../../base/errors';
import { unknownName } from '../../base/suggest';
import { matchByName, plainPath } from '../demangle';
import { At, Tag } from '../dwarf/constants';
import type { Dwarf } from '../dwarf/dwarf';
import type { Entry } from '../dwarf/entry';
import { declarationOf, qualifiedName } from '../dwarf/functions';
import { cached, lazy } from '../lazy';
import type { SymbolTable } from '../symbol-table';
import { parsePath } from './path';
import { OPTIMISED_AWAY, type Piece, piecesOf, storageOf } from './storage';
import { typeOf } from './types';
import { type Place, ValueReader } from './values';

interface Global {
  readonly entry: Entry;
  /** With its namespaces, or for a function's static variable with the function. */
  readonly name: string;
  readonly pieces: readonly Piece[];
}

/** The variables that DWARF describes and that outlive a call. */
export class Variables {
  private readonly all = lazy(() => this.dwarf.units().flatMap((unit) => globalsIn([...unit.entries().values()])));
  private readonly found = new Map<string, Global>();

  constructor(
    private readonly dwarf: Dwarf,
    private readonly table: () => SymbolTable,
  ) {}

  read(core: Core, path: string): unknown {
    const { name, steps } = parsePath(path);
    const { entry, pieces } = cached(this.found, name, () => this.find(name));
    const root: Place = { storage: storageOf(core, pieces), offset: 0, type: typeOf(entry.type) };
    const reader = new ValueReader(core);
    try {
      return reader.value(steps.reduce((place, step) => reader.step(place, step), root));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`Cannot read ${path}: ${error.message}`) : error;
    }
  }

  private find(name: string): Global {
    const last = name.replace(/.*:/, '');
    const likely = this.all().filter((global) => global.name.endsWith(last));
    const stored = likely.filter(({ pieces }) => pieces.length > 0);
    const matches = matchByName(stored, name, spellingsOf);
    if (matches.length === 0) throw new InputError(this.whyMissing(name, matchByName(likely, name, spellingsOf)));
    if (new Set(matches.map(({ pieces }) => JSON.stringify(pieces))).size === 1) return matches[0];
    const names = matches.map((match) => {
      const [plain, inFile] = spellingsOf(match);
      return matches.some((other) => other !== match && other.name === plain) ? inFile : plain;
    });
    throw new InputError(`"${name}" names several variables. Use one of:\n  ${[...new Set(names)].join('\n  ')}`);
  }

  private whyMissing(name: string, declared: readonly Global[]): string {
    const symbol = this.table().find(name);
    if (declared.length > 0 && !symbol) return `Cannot read ${name}: ${OPTIMISED_AWAY}`;
    if (symbol?.isFunction) return `Cannot read ${name}: it is a function, not a variable`;
    if (symbol || this.all().length === 0) {
      return (
        `Cannot read ${name}: ${this.dwarf.elf.name} has no type for it. ` +
        'Build with -g, or with `debug = true` in the Cargo profile; read8, read16 and read32 need no type.'
      );
    }
    const stored = this.all().filter(({ pieces }) => pieces.length > 0);
    return unknownName(
      'variable',
      name,
      stored.flatMap((global) => [global.name, global.name.replace(/.*::/, '')]),
    );
  }
}

function globalsIn(entries: readonly Entry[]): Global[] {
  return entries.flatMap((entry) => {
    if (entry.tag !== Tag.Variable) return [];
    const isLocal = entry.parent?.tag !== Tag.Namespace && entry.parent !== entry.unit.root;
    if (isLocal && !entry.has(At.Location)) return [];
    const pieces = piecesOf(entry);
    if (isLocal && !pieces.some(({ address }) => address !== undefined)) return [];
    const name = qualifiedName(entry);
    return name ? [{ entry, name: plainPath(name), pieces }] : [];
  });
}

/** `count`, and `world.c:count` for when another file has one too. */
function spellingsOf({ entry, name }: Global): [string, string] {
  return [name, `${declarationOf(entry)?.file.name.replace(/.*\//, '')}:${name}`];
}
