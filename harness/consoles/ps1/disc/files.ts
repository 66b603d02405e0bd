import type { Disc } from '../../../../cores/disc';
import { listFiles } from '../../../../cores/ps1/cdrom/iso9660';
import { DATA_SIZE } from '../../../../cores/ps1/cdrom/sector';

export interface DiscFile {
  /** As in `DATA/MAP.BIN`. */
  readonly path: string;
  /** Its sectors. */
  readonly first: number;
  readonly count: number;
}

export const filesOn = (disc: Disc): DiscFile[] =>
  listFiles(disc).map(({ name, start, size }) => ({ path: name, first: start, count: Math.ceil(size / DATA_SIZE) }));

/** Takes a path as a program writes it, too: `cdrom:\DATA\MAP.BIN;1`. */
export const plainPath = (path: string): string =>
  path
    .replaceAll('\\', '/')
    .replace(/^(cdrom\d*:)?\/*|\.?(;\d*)?$/gi, '')
    .toUpperCase();
