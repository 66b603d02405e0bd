/** Titles as parts of file names. Goldens are found by these, so they can never change. */
import { createHash } from 'node:crypto';

const MAX_TITLE_LENGTH = 64;
const HASH_LENGTH = 8;

/** Where failures leave their pictures and reports. */
export const RESULTS_FOLDER = 'jest-rom-results';

export const GOLDEN_FOLDER = '__frames__';
export const GOLDEN_NAME = /^[a-z0-9-]+\.[0-9a-f]{8}(\.[a-z0-9_-]+)?\.\d+\.(png|wav)$/;

export const hashOf = (contents: string | Uint8Array): string =>
  createHash('sha256').update(contents).digest('hex').slice(0, HASH_LENGTH);

/** Lower-case ASCII, which every file system stores the same way. */
export const slugOf = (text: string, length = MAX_TITLE_LENGTH): string =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, length)
    .replace(/^-|-$/g, '');
