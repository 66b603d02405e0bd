/** File names for what tests leave on disk. Goldens are found by these names, so they can never change. */
import { createHash } from 'node:crypto';

const MAX_TITLE_LENGTH = 64;
const MAX_HINT_LENGTH = 40;
const HASH_LENGTH = 8;

export const GOLDEN_FOLDER = '__frames__';
export const GOLDEN_NAME = /^[a-z0-9-]+\.[0-9a-f]{8}(\.[a-z0-9_-]+)?\.\d+\.(png|wav)$/;

export const hashOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, HASH_LENGTH);

/** Lower-case ASCII, which every file system stores the same way. */
export const slugOf = (text: string, length = MAX_TITLE_LENGTH): string =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, length)
    .replace(/^-|-$/g, '');

/** How all goldens of one test start. The hash tells apart the titles that have the same slug. */
export const testPrefix = (title: string): string => `${slugOf(title) || 'test'}.${hashOf(title)}.`;

/** `a-makes-the-hero-jump.1c5e1c0f.mid-jump.1.png` */
export function goldenName(title: string, hint: string, count: number, extension: string): string {
  const slug = slugOf(hint, MAX_HINT_LENGTH);
  const label = hint === '' ? '' : slug === hint ? `${slug}.` : `${slug}_${hashOf(hint)}.`;
  return `${testPrefix(title)}${label}${count}.${extension}`;
}
