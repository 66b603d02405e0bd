import { InputError } from '../../base/errors';
import type { Store } from '../../base/memory';
import { cached } from '../lazy';
import { IS_CONSTANT } from '../read-only';
import type { Symbols } from '../symbols';
import { Assignment } from './assign';
import { Callee } from './callee';
import { Casts, constantPlace } from './casts';
import { FunctionCopies } from './functions';
import { findGlobal, type Global, unknownGlobal, whyNoGlobal } from './globals';
import type { Subject } from './interrupted';
import { Locals, splitLocal } from './locals';
import { parsePath, type Path } from './path';
import { Places } from './places';
import { addressOfPlace, bytesAt, constantPiece, type Memory, type Place, placeAt, WORD_SIZE } from './storage';
import { tracked, type Tracker } from './tracker';
import { isScalar, pointerTo, type Type, VOID } from './types';
import { valueAt } from './values';

/** Finds the variable that a name in a path stands for. */
type Roots = (name: string) => Place;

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

  read(subject: Subject, path: string): unknown {
    return this.at(subject, 'read', path, (place, places) => valueAt(places, place));
  }

  /** The memory that it takes. */
  extentOf(subject: Subject, path: string): { address: number; size: number } {
    return this.at(subject, 'take the address of', path, (place) => {
      if (place.bits) throw new InputError('it is a bit field');
      return { address: addressOfPlace(place), size: place.type.size };
    });
  }

  /** The address in a pointer to a function. */
  functionIn(subject: Subject, path: string): number {
    return this.at(subject, 'call', path, (place, places) => {
      const target = place.type.kind === 'pointer' ? places.follow(place) : place;
      if (target.type.kind !== 'function') throw new InputError('it is a variable, not a function');
      return addressOfPlace(target);
    });
  }

  /** What it takes to give it this value. Nothing is changed yet. */
  storesFor(subject: Subject, path: string, value: unknown): Store[] {
    return this.at(subject, 'set', path, (place, places) => {
      const isConstant = [...this.globals.values()].some((it) => it.isConstant && it.place.pieces === place.pieces);
      if (isConstant) throw new InputError(IS_CONSTANT);
      const assignment = new Assignment(places, this.symbols);
      assignment.assign(place, value);
      return assignment.changes.stores();
    });
  }

  /** Each copy of a function. Throws unless every call goes to one of them. */
  calleesOf(name: string): Callee[] {
    const { copies, whyUncountable } = new FunctionCopies(this.symbols, name);
    if (whyUncountable) throw new InputError(`Cannot spy on ${name}: ${whyUncountable}`);
    return copies.map((copy) => new Callee(this.symbols, copy));
  }

  /** For a history. The path must lead somewhere now, and a local is the one that is on the stack now. */
  trackerOf(subject: Subject, path: string): Tracker {
    const { core } = subject;
    const parsed = parsePath(path);
    const pinned = new Map<string, Place>();
    const roots: Roots = (name) => cached(pinned, name, () => this.root(subject, this.placesIn(core), name));
    let local: Tracker['local'];
    explained('follow', path, () => {
      const place = this.placeOf(roots, this.placesIn(core), parsed);
      addressOfPlace(place.bits ? { ...place, type: VOID } : place);
      for (const [name, root] of pinned) {
        const fn = this.globals.has(name) ? undefined : splitLocal(name)?.[0];
        if (!fn) continue;
        const isOnStack = root.pieces.every(({ address, isWord }) => address !== undefined && !isWord);
        if (root.pieces === place.pieces || (isOnStack && !isScalar(root.type))) {
          const entries = new FunctionCopies(this.symbols, fn).copies.map(({ address }) => address);
          local = { address: addressOfPlace({ ...(isOnStack ? root : place), type: VOID }), entries };
        } else {
          // A local that only leads to the value, as a pointer or an index, stays as it is now.
          pinned.set(name, { ...root, pieces: [constantPiece(bytesAt(core, root, root.type.size))] });
        }
      }
    });
    const read = (memory: Memory): unknown => {
      const places = this.placesIn(memory);
      return valueAt(places, this.placeOf(roots, places, parsed));
    };
    const key = JSON.stringify([path, [...pinned.values()].map(({ pieces }) => pieces)]);
    return { key, local, read: (memory) => tracked(memory, read) };
  }

  /** `verb` is for errors. */
  at<T>(subject: Subject, verb: string, path: string, use: (place: Place, places: Places) => T): T {
    if (this.paths.size > MAX_PARSED) this.paths.clear();
    const parsed = cached(this.paths, path, () => parsePath(path));
    const places = this.placesIn(subject.core);
    const roots: Roots = (name) => this.root(subject, places, name);
    return explained(verb, path, () => use(this.placeOf(roots, places, parsed), places));
  }

  private placeOf(roots: Roots, places: Places, path: Path): Place {
    if (path.kind === 'number') return constantPlace(path.value, INT);
    if (path.kind === 'name') return places.referent(roots(path.name));
    const of = this.placeOf(path.kind === '&' ? (name) => this.rootOrSymbol(roots, name) : roots, places, path.of);
    switch (path.kind) {
      case 'member':
        return places.referent(places.member(of, path.name, path.isArrow));
      case 'index': {
        const index = this.placeOf(roots, places, path.index);
        if (!isScalar(index.type) || index.type.kind === 'float')
          throw new InputError('an index must be a whole number');
        return places.element(of, places.number(index));
      }
      case '*':
        return places.follow(of);
      case '&':
        return constantPlace(addressOfPlace(of), pointerTo(of.type));
      case 'cast':
        return this.casts.cast(places, of, path.type, path.keepsAddress);
    }
  }

  /** A symbol that has no type still has an address, to which a cast can give one. */
  private rootOrSymbol(roots: Roots, name: string): Place {
    try {
      return roots(name);
    } catch (error) {
      const symbol = error instanceof InputError && this.symbols.find(name);
      if (!symbol) throw error;
      return placeAt(symbol.address, VOID);
    }
  }

  private root(subject: Subject, places: Places, name: string): Place {
    const known = this.globals.get(name);
    if (known) return known.place;
    const parts = splitLocal(name);
    const local = parts && this.locals.find(subject, places, ...parts);
    if (local) return local;
    const global = findGlobal(this.symbols, name);
    if (!global) {
      const why = whyNoGlobal(this.symbols, name) ?? (parts && this.locals.whyMissing(subject, ...parts));
      throw new InputError(why ?? unknownGlobal(this.symbols, name));
    }
    this.globals.set(name, global);
    return global.place;
  }
}

function explained<T>(verb: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`Cannot ${verb} ${path}: ${error.message}`) : error;
  }
}
