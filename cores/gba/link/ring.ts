import type { Queue } from '../../cable';

const enum Field {
  Cycle,
  Kind,
  Value,
  Count,
}

const enum Counter {
  Added,
  Removed,
}

const CAPACITY = 32;

/** All of it is in arrays, which the harness reads at no cost even where the core is compiled. */
export class Ring implements Queue {
  private readonly counters = new Float64Array(2);
  private readonly entries = new Float64Array(CAPACITY * Field.Count);

  get added(): number {
    return this.counters[Counter.Added];
  }

  get removed(): number {
    return this.counters[Counter.Removed];
  }

  get isEmpty(): boolean {
    return this.added === this.removed;
  }

  get isFull(): boolean {
    return this.added - this.removed === CAPACITY;
  }

  get cycle(): number {
    return this.cycleOf(this.removed);
  }

  get kind(): number {
    return this.kindOf(this.removed);
  }

  get value(): number {
    return this.entries[placeOf(this.removed) + Field.Value] | 0;
  }

  /** `index` counts as `added` does. */
  cycleOf(index: number): number {
    return this.entries[placeOf(index) + Field.Cycle];
  }

  kindOf(index: number): number {
    return this.entries[placeOf(index) + Field.Kind] | 0;
  }

  add(cycle: number, kind: number, value: number): void {
    const { entries, added } = this;
    const place = placeOf(added);
    entries[place + Field.Cycle] = cycle;
    entries[place + Field.Kind] = kind;
    entries[place + Field.Value] = value;
    this.counters[Counter.Added] = added + 1;
  }

  remove(): void {
    this.counters[Counter.Removed] = this.removed + 1;
  }

  /** As if those in it had never been added. */
  clear(): void {
    this.counters[Counter.Added] = this.removed;
  }
}

const placeOf = (index: number): number => (index & (CAPACITY - 1)) * Field.Count;
