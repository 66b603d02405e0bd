/** Stretches of time, in cycles. */
import { lastAtMost, type Span } from '../../symbols/spans';

/** In order, with those that touch joined. */
export function union(spans: readonly Span[]): Span[] {
  const joined: Span[] = [];
  for (const span of spans.toSorted((a, b) => a.start - b.start)) extend(joined, span.start, span.end);
  return joined;
}

/** Adds a span that starts no earlier than any other. */
export function extend(spans: Span[], start: number, end: number): void {
  const last = spans.at(-1);
  if (last && start <= last.end) spans[spans.length - 1] = { start: last.start, end: Math.max(end, last.end) };
  else if (end > start) spans.push({ start, end });
}

/** The parts of `whole` that none of `spans` covers. They are in order, and apart. */
export function gaps(whole: Span, spans: readonly Span[]): Span[] {
  const found: Span[] = [];
  let { start } = whole;
  const first = Math.max(
    0,
    lastAtMost(spans.length, (index) => spans[index].start, start),
  );
  for (let i = first; i < spans.length && spans[i].start < whole.end; i++) {
    extend(found, start, spans[i].start);
    start = Math.max(start, spans[i].end);
  }
  extend(found, start, whole.end);
  return found;
}

export const lengthOf = (spans: readonly Span[]): number => spans.reduce((sum, { start, end }) => sum + end - start, 0);
