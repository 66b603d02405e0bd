import type { Plan } from '../../cores/aot/plan';
import { isObject, Unsupported } from './values';

/** A field of an object. */
export type Slot = readonly [holder: object, key: string];

/** The objects of the example core, and the way to each from the core. Any other object is a constant. */
export class Graph {
  /** Every field that holds a view of each buffer. */
  readonly views = new Map<ArrayBufferLike, Slot[]>();
  /** The buffers that an outside or frozen object has a view of, which `install` would leave behind. */
  readonly pinned = new Set<ArrayBufferLike>();
  private readonly slots = new Map<object, Slot | undefined>();
  private readonly instances = new Map<object, object[]>();
  private readonly state = new Set<object>();
  private readonly outside: ReadonlySet<unknown>;

  constructor({ core, outside, isState }: Plan) {
    this.outside = new Set(outside);
    this.slots.set(core, undefined);
    this.state.add(core);
    for (const holder of this.state)
      for (const [, value] of this.fieldsOf(holder)) if (isState(value)) this.state.add(value);
    for (const holder of this.slots.keys()) {
      for (const [key, value] of this.fieldsOf(holder)) {
        if (!this.slots.has(value)) this.slots.set(value, [holder, key]);
        if (ArrayBuffer.isView(value))
          this.views.set(value.buffer, [...(this.views.get(value.buffer) ?? []), [holder, key]]);
      }
    }
    const hidden = new Set([...this.slots.keys()].filter((each) => this.outside.has(each) || Object.isFrozen(each)));
    for (const object of hidden) {
      if (ArrayBuffer.isView(object)) this.pinned.add(object.buffer);
      else
        for (const value of Object.values(object))
          if (isObject(value) && (ArrayBuffer.isView(value) || !this.slots.has(value))) hidden.add(value);
    }
  }

  instancesOf(prototype: object): object[] {
    const { instances, slots } = this;
    if (!instances.has(prototype))
      instances.set(
        prototype,
        [...slots.keys()].filter((each) => Object.prototype.isPrototypeOf.call(prototype, each)),
      );
    return instances.get(prototype) as object[];
  }

  /** Whether some field of the core leads to it, though it may be frozen. */
  reaches(object: object): boolean {
    return this.slots.has(object);
  }

  has(object: object): boolean {
    return this.slots.has(object) && !Object.isFrozen(object);
  }

  /** Whether it is saved and restored with a machine. */
  isState(object: object): boolean {
    return this.state.has(object);
  }

  isOutside(object: unknown): boolean {
    return this.outside.has(object);
  }

  /** Undefined for the core itself. */
  slotOf(object: object): Slot | undefined {
    if (!this.slots.has(object)) throw new Unsupported(`No field of the core leads to this ${object.constructor.name}`);
    return this.slots.get(object);
  }

  private fieldsOf(holder: object): [string, object][] {
    if (ArrayBuffer.isView(holder) || this.outside.has(holder) || Object.isFrozen(holder)) return [];
    return Object.entries(holder).filter(([, value]) => isObject(value));
  }
}
