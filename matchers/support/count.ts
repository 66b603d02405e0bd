import { checkInteger } from '../../harness/base/arguments';
import { plural } from '../../harness/base/format';
import type { Times } from '../options';

export interface Count {
  holds(count: number): boolean;
  /** `at least 1 write`, `exactly 2 writes` */
  describe(noun: string): string;
}

export function countOf({ times }: Times): Count {
  if (times === undefined) return { holds: (count) => count > 0, describe: (noun) => `at least 1 ${noun}` };
  checkInteger('times', times, 0);
  return { holds: (count) => count === times, describe: (noun) => `exactly ${plural(times, noun)}` };
}

/** Keeps the newest few of a long series, for a message. */
export function keepNewest<T>(list: T[], item: T, most: number): void {
  if (list.push(item) > most) list.shift();
}
