/** Searching and sorting. Each comparison calls the program, so each loop is a step that schedules itself. */
import type { Context } from '../context';
import type { Service } from '../routine';
import { COPY_CYCLES } from './memory';

type Result = number | undefined;

function search(
  k: Context,
  key: number,
  base: number,
  count: number,
  size: number,
  compare: number,
  binary: number,
): Result {
  if (count <= 0) return 0;
  const index = binary ? count >> 1 : 0;
  k.thenWith(narrow, [key, base, count, size, compare, binary]);
  return k.jump(compare, key, base + Math.imul(index, size));
}

function narrow(k: Context, order: number, ...[key, base, count, size, compare, binary]: number[]): Result {
  const index = binary ? count >> 1 : 0;
  const element = base + Math.imul(index, size);
  if (order === 0) return element;
  if (binary && order < 0) return search(k, key, base, index, size, compare, binary);
  return search(k, key, element + size, count - index - 1, size, compare, binary);
}

/** A Shell sort, which needs no stack: element `next` is being inserted, and has sunk as far as `at`. */
function sort(k: Context, ...[base, count, size, compare, gap, next, at]: number[]): void {
  if (at < gap) at = ++next;
  if (next >= count) at = next = gap = gap === 2 ? 1 : Math.trunc(gap / 2.2);
  if (gap <= 0) return;
  k.thenWith(sink, [base, count, size, compare, gap, next, at]);
  k.jump(compare, base + Math.imul(at - gap, size), base + Math.imul(at, size));
}

function sink(k: Context, order: number, ...[base, count, size, compare, gap, next, at]: number[]): void {
  if (order > 0) swap(k, base + Math.imul(at - gap, size), base + Math.imul(at, size), size >>> 0);
  sort(k, base, count, size, compare, gap, next, order > 0 ? at - gap : 0);
}

function swap(k: Context, a: number, b: number, size: number): void {
  const first = k.memory.bytes(a, size);
  k.memory.setBytes(a, k.memory.bytes(b, size));
  k.memory.setBytes(b, first);
  k.charge(2 * size * COPY_CYCLES);
}

export const SEARCH: Service = {
  routines: {
    lsearch: (k, key, base, count, size) => search(k, key, base, count, size, k.argument(4), 0),
    bsearch: (k, key, base, count, size) => search(k, key, base, count, size, k.argument(4), 1),
    qsort: (k, base, count, size, compare) => sort(k, base, count, size, compare, count >> 1, count >> 1, count >> 1),
  },
  steps: [narrow, sink],
};
