import type { Core } from '../../../cores/core';
import { InputError } from '../../base/errors';
import type { Store } from '../../base/memory';
import { cached } from '../lazy';
import { IS_CONSTANT } from '../read-only';
import type { Symbols } from '../symbols';
import { Assignment } from './assign';
import { Casts, constantPlace } from './casts';
import { findGlobal, type Global, unknownGlobal, whyNoGlobal } from './globals';
import { Locals, splitLocal } from './locals';
import { parsePath, type Path } from './path';
import { Places } from './places';
import { addressOfPlace, type Memory, type Place, placeAt, WORD_SIZE } from './storage';
import { isScalar, pointerTo, type Type, VOID } from './types';
import { valueAt } from './values';

const INT: Type = { kind: 'signed', size: WORD_SIZE };
/** A test may make up a new path for each frame. */
const MAX_PARSED = 10_000;

/** Reads and sets what paths name, typed by DWARF. */
export class Variables {
  private readonly paths = new Map<string, Path>();
  private readonly globals = new Map<string, Global>();
  private readonly locals: Locals;
  private readonly casts: Casts;

  constructor(private readonly symbols: Symbols) {
    this.locals = new Locals(symbols);
    this.casts = new Casts(symbols);
  }

  placesIn(core: Memory): Places {
    return new Places(core, this.casts.wholeObject);
  }

  read(core: Core, path: string): unknown {
    return this.at(core, 'read', path, (place, places) => valueAt(places, place));
  }

  /** The memory that it takes. */
  extentOf(core: Core, path: string): { address: number; size: number } {
    return this.at(core, 'take the address of', path, (place) => {
      if (place.bits) throw new InputError('it is a bit field');
      return { address: addressOfPlace(place), size: place.type.size };
    });
  }

  /** The address in a pointer to a function. */
  functionIn(core: Core, path: string): number {
    return this.at(core, 'call', path, (place, places) => {
      const target = place.type.kind === 'pointer' ? places.follow(place) : place;
      if (target.type.kind !== 'function') throw new InputError('it is a variable, not a function');
      return addressOfPlace(target);
    });
  }

  /** What it takes to give it this value. Nothing is changed yet. */
  storesFor(core: Core, path: string, value: unknown): Store[] {
    return this.at(core, 'set', path, (place, places) => {
      const isConstant = [...this.globals.values()].some((it) => it.isConstant && it.place.pieces === place.pieces);
      if (isConstant) throw new InputError(IS_CONSTANT);
      const assignment = new Assignment(places, this.symbols);
      assignment.assign(place, value);
      return assignment.changes.stores();
    });
  }

  /** `verb` is for errors. */
  at<T>(core: Core, verb: string, path: string, use: (place: Place, places: Places) => T): T {
    if (this.paths.size > MAX_PARSED) this.paths.clear();
    const parsed = cached(this.paths, path, () => parsePath(path));
    const places = this.placesIn(core);
    try {
      return use(this.placeOf(core, places, parsed), places);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`Cannot ${verb} ${path}: ${error.message}`) : error;
    }
  }

  private placeOf(core: Core, places: Places, path: Path): Place {
    if (path.kind === 'number') return constantPlace(path.value, INT);
    if (path.kind === 'name') return places.referent(this.root(core, places, path.name));
    // A symbol that has no type still has an address, which a cast can give one.
    const of =
      path.kind === '&' && path.of.kind === 'name'
        ? this.rootOrSymbol(core, places, path.of.name)
        : this.placeOf(core, places, path.of);
    switch (path.kind) {
      case 'member':
        return places.referent(places.member(of, path.name, path.isArrow));
      case 'index': {
        const index = this.placeOf(core, places, path.index);
        if (!isScalar(index.type) || index.type.kind === 'float')
          throw new InputError('an index must be a whole number');
        return places.element(of, places.number(index));
      }
      case '*':
        return places.follow(of);
      case '&':
        return constantPlace(addressOfPlace(of), pointerTo(of.type));
      case 'cast':
        return this.casts.cast(places, of, path.type);
    }
  }

  private rootOrSymbol(core: Core, places: Places, name: string): Place {
    try {
      return places.referent(this.root(core, places, name));
    } catch (error) {
      const symbol = error instanceof InputError && this.symbols.find(name);
      if (!symbol) throw error;
      return placeAt(symbol.address, VOID);
    }
  }

  private root(core: Core, places: Places, name: string): Place {
    const known = this.globals.get(name);
    if (known) return known.place;
    const parts = splitLocal(name);
    const local = parts && this.locals.find(core, places, ...parts);
    if (local) return local;
    const global = findGlobal(this.symbols, name);
    if (!global) {
      const why = whyNoGlobal(this.symbols, name) ?? (parts && this.locals.whyMissing(core, ...parts));
      throw new InputError(why ?? unknownGlobal(this.symbols, name));
    }
    this.globals.set(name, global);
    return global.place;
  }
}
