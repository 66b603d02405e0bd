/** Addresses from `start` up to but not including `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export const contains = (span: Span, address: number): boolean => address >= span.start && address < span.end;

/** The index of the last of `count` ascending keys that is at most `value`, or -1. */
export function lastAtMost(count: number, keyAt: (index: number) => number, value: number): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyAt(middle) <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Finds spans by address. Of several that hold it, the one that starts last wins, and then the one given last. */
export class SpanIndex<T extends Span> {
  readonly spans: readonly T[];
  /** The furthest end among the spans up to each index. */
  private readonly reach: number[] = [];

  constructor(spans: readonly T[]) {
    this.spans = spans.toSorted((a, b) => a.start - b.start);
    for (const { end } of this.spans) this.reach.push(Math.max(end, this.reach.at(-1) ?? 0));
  }

  find(address: number): T | undefined {
    const { spans, reach } = this;
    for (let i = lastAtMost(spans.length, (at) => spans[at].start, address); i >= 0 && reach[i] > address; i--) {
      if (address < spans[i].end) return spans[i];
    }
    return undefined;
  }
}
