/** File names for what tests leave on disk. Goldens are found by these names, so they can never change. */
import { hashOf, slugOf } from '../../harness/base/files/names';

const MAX_HINT_LENGTH = 40;

/** How all goldens of one test start. The hash tells apart the titles that have the same slug. */
export const testPrefix = (title: string): string => `${slugOf(title) || 'test'}.${hashOf(title)}.`;

/** Gives the name for each count: `a-makes-the-hero-jump.1c5e1c0f.mid-jump.1.png`. */
export function goldenNames(title: string, hint: string, extension: string): (count: number) => string {
  const slug = slugOf(hint, MAX_HINT_LENGTH);
  const label = hint === '' ? '' : slug === hint ? `${slug}.` : `${slug}_${hashOf(hint)}.`;
  const start = testPrefix(title) + label;
  return (count) => `${start}${count}.${extension}`;
}
