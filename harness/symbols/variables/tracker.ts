/** Reads one path at any moment of a run, and tells which memory its value came from. */
import { InputError } from '../../base/errors';
import type { Span } from '../spans';
import { type Memory, peekingBy } from './storage';

/** Between a struct's members. */
const MAX_PADDING = 7;

export interface Tracker {
  /** The same for two that would read alike. */
  readonly key: string;
  /** If the path starts in a function's frame: where on the stack, and where that function is entered. */
  readonly local?: { readonly address: number; readonly entries: readonly number[] };
  /** The value is undefined while there is none, as behind a null pointer. */
  read(core: Memory): { value: unknown; spans: Span[] };
}

export function tracked(core: Memory, read: (memory: Memory) => unknown): ReturnType<Tracker['read']> {
  const touched: Span[] = [];
  const peek: Memory['peek'] = (address, width) => {
    touched.push({ start: address, end: address + width / 8 });
    return core.peek(address, width);
  };
  let value: unknown;
  try {
    value = read(peekingBy(core, peek));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const spans: Span[] = [];
  for (const span of touched.sort((a, b) => a.start - b.start)) {
    const last = spans.at(-1);
    if (!last || span.start > last.end + MAX_PADDING) spans.push(span);
    else spans[spans.length - 1] = { start: last.start, end: Math.max(last.end, span.end) };
  }
  return { value, spans };
}
