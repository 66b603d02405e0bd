/**
 * Saves and restores a whole core, with no code in any device. A state is the arena's state bytes and the
 * fields of every object that can be reached from the core, and it is restored in place. Hence two rules:
 *
 * - State lives in ordinary fields, arrays and typed arrays; never in a closure, a module variable, a
 *   `#private` field, a Map or a Set. An object's fields all exist once it is constructed.
 * - What machines share (ROM, disc, host, tables, compiled code) is passed through `notState`.
 */
import type { Core } from './core';

/** Unchanged pages are shared between states, so that many machines of one program cost little. */
const PAGE_SIZE = 0x8000;
const BLANK_PAGE: Uint8Array = new Uint8Array(PAGE_SIZE);

const shared = new WeakSet<object>();

/** Marks an object, and all behind it, as no part of a machine's state. */
export function notState<T extends object>(object: T): T {
  shared.add(object);
  return object;
}

export const isState = (object: object): boolean => !shared.has(object);

type Fields = Record<string, unknown>;

export interface State {
  readonly objects: readonly (readonly [object: Fields, fields: Fields])[];
  readonly arrays: readonly (readonly [array: unknown[], items: readonly unknown[]])[];
  readonly pages: readonly (readonly [live: Uint8Array, copy: Uint8Array])[];
}

export type BytesEqual = (a: Uint8Array, b: Uint8Array) => boolean;

export class StateKeeper {
  private readonly pagesOf = new WeakMap<ArrayBufferLike, Uint8Array[]>();
  /** The copy that each live page was last saved to or restored from. */
  private readonly lastCopy = new WeakMap<Uint8Array, Uint8Array>();
  /** The pages of the shadow, which only the states of a machine that keeps its marks have. */
  private shadowPages: Uint8Array[] | undefined;

  /** Without `bytesEqual`, which JavaScript has no fast way to do, states share no pages. */
  constructor(
    private readonly core: Core,
    private readonly bytesEqual?: BytesEqual,
  ) {
    notState(core.spec);
    notState(core.arena);
    this.pagesOf.set(core.arena.buffer, paginate(new Uint8Array(core.arena.buffer, 0, core.arena.stateSize)));
  }

  /** Only between two calls of `run`. */
  save(): State {
    const objects: [Fields, Fields][] = [];
    const arrays: [unknown[], unknown[]][] = [];
    const buffers = new Set<ArrayBufferLike>([this.core.arena.buffer]);
    const reached = new Set<object>([this.core]);
    const reach = (value: unknown): void => {
      if (typeof value !== 'object' || value === null || shared.has(value)) return;
      if (ArrayBuffer.isView(value)) buffers.add(value.buffer);
      else reached.add(value);
    };
    for (const object of reached) {
      if (Array.isArray(object)) {
        arrays.push([object, object.slice()]);
        object.forEach(reach);
      } else if (object instanceof Map || object instanceof Set) {
        throw new Error('A Map or Set in a core must be marked with notState');
      } else if (!Object.isFrozen(object)) {
        const fields = { ...object };
        objects.push([object as Fields, fields]);
        Object.values(fields).forEach(reach);
      }
    }
    return { objects, arrays, pages: this.copyPages(buffers) };
  }

  restore(state: State): void {
    const { shadow } = this.core.probes;
    const wasKept = shadow.isKept;
    for (const [object, fields] of state.objects) {
      // Writing only what differs lets the engine go on treating the other fields as constants.
      for (const key in fields) if (object[key] !== fields[key]) object[key] = fields[key];
    }
    for (const [array, items] of state.arrays) {
      array.length = items.length;
      for (let i = 0; i < items.length; i++) if (array[i] !== items[i]) array[i] = items[i];
    }
    for (const [live, copy] of state.pages) {
      // A page that has never been written takes no memory.
      if (copy !== BLANK_PAGE || !this.bytesEqual?.(live, copy)) live.set(copy);
      this.lastCopy.set(live, copy);
    }
    if (wasKept && !shadow.isKept) for (const bytes of shadow.kept) bytes.fill(0);
    this.core.afterRestore();
  }

  private copyPages(buffers: Iterable<ArrayBufferLike>): State['pages'] {
    const copies: [Uint8Array, Uint8Array][] = [];
    const { shadow } = this.core.probes;
    const lists = shadow.isKept ? [(this.shadowPages ??= shadow.kept.flatMap(paginate))] : [];
    for (const buffer of buffers) {
      let pages = this.pagesOf.get(buffer);
      if (!pages) this.pagesOf.set(buffer, (pages = paginate(new Uint8Array(buffer))));
      lists.push(pages);
    }
    for (const pages of lists) {
      for (const live of pages) {
        let copy = this.lastCopy.get(live) ?? BLANK_PAGE;
        if (!this.bytesEqual?.(live, copy)) this.lastCopy.set(live, (copy = live.slice()));
        copies.push([live, copy]);
      }
    }
    return copies;
  }
}

function paginate(bytes: Uint8Array): Uint8Array[] {
  const pages: Uint8Array[] = [];
  for (let start = 0; start < bytes.length; start += PAGE_SIZE) pages.push(bytes.subarray(start, start + PAGE_SIZE));
  return pages;
}
