import { ANY_KEY, type Path } from './changes';
import type { Graph } from './graph';
import type { Sources } from './sources';
import { isObject, propertyOf, refuse } from './values';

const isList = (object: object): boolean => Array.isArray(object) || ArrayBuffer.isView(object);

/** Holds what compiled code takes for a constant against what the rest of the source changes. */
export class Constants {
  /** The code that changes each member of an object. A prototype stands for its instances that are no part of the core. */
  private readonly changed = new Map<object, Map<string, string>>();
  /** The same for objects that could not be traced, by the member's name alone. */
  private readonly untraced = new Map<string, string>();
  private readonly scratch: ReadonlySet<unknown>;

  constructor(
    private readonly sources: Sources<unknown>,
    private readonly graph: Graph,
  ) {
    this.scratch = new Set(sources.changes.scratch.map((name) => sources.variable(name)));
    for (const { holder, key, isByMethod, text } of sources.changes.ofMembers) {
      if (!holder.variable && !holder.className && /^[a-z_$]/i.test(key)) this.untraced.set(key, text);
      for (const object of this.objectsAt(holder)) {
        if (isByMethod && !isList(object)) continue;
        this.changed.set(object, (this.changed.get(object) ?? new Map<string, string>()).set(key, text));
      }
    }
  }

  isScratch(array: object): boolean {
    return this.scratch.has(array);
  }

  /** Throws if the member is seen to change. With no key, if any does. */
  require(object: object, key = ANY_KEY): void {
    const text = Object.isFrozen(object) || this.isScratch(object) ? undefined : this.changeOf(object, key);
    if (!text) return;
    const what = key === ANY_KEY ? 'This list' : key;
    const advice = this.graph.has(object)
      ? "Keep a number or a flag in its place, or use it in a 'use javascript' method"
      : 'Keep it in a field of the core, or freeze the object if that code changes another';
    refuse(`${what} would be compiled as a constant, but \`${text}\` changes it. ${advice}`);
  }

  private changeOf(object: object, key: string): string | undefined {
    const { changed, graph } = this;
    const own = changed.get(object);
    if (isList(object)) return own?.values().next().value;
    let text = own?.get(key) ?? own?.get(ANY_KEY);
    if (!graph.has(object)) for (let at = object; (at = Object.getPrototypeOf(at));) text ??= changed.get(at)?.get(key);
    // A name alone says too little of the core's own parts, which `install` makes read-only.
    return text ?? (graph.has(object) && isObject(propertyOf(object, key)?.value) ? undefined : this.untraced.get(key));
  }

  private objectsAt({ variable, className, method = '', keys }: Path): object[] {
    const name = variable ?? className;
    const root = name === undefined ? undefined : this.sources.variable(name);
    if (!isObject(root)) return [];
    let objects = [root];
    if (className) {
      const prototype = Reflect.get(root, 'prototype');
      const original = propertyOf(prototype, method)?.value;
      const runsIt = (instance: object): boolean => {
        const actual = propertyOf(instance, method)?.value;
        return actual === original || method === 'constructor' || String(actual).includes('super.');
      };
      objects = [prototype, ...this.graph.instancesOf(prototype).filter(runsIt)];
    }
    for (const key of keys) {
      const inside = (object: object): unknown[] =>
        key === ANY_KEY ? Object.values(object) : [Object.getOwnPropertyDescriptor(object, key)?.value];
      objects = objects.flatMap((object) => (ArrayBuffer.isView(object) ? [] : inside(object))).filter(isObject);
    }
    return objects;
  }
}
