import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

/** A line of a list, by the names in its first line. */
export type Row = Readonly<Record<string, string>> & { readonly repo: string; readonly path: string };

/** In a bundle `__dirname` is the entry's folder, which may be the benchmark's. */
export const LISTS = join(__dirname, '../conformance/lists');

export function readList(name: string): Row[] {
  const text = readFileSync(join(LISTS, name), 'utf8');
  const [columns, ...lines] = text
    .trimEnd()
    .split(/\r?\n/)
    .map((line) => line.split('\t'));
  return lines.map((cells) => Object.fromEntries(columns.map((column, i) => [column, cells[i]])) as Row);
}

/** A file is absent, or is not the one that the list names. That says nothing of the core. */
export class Unavailable extends Error {}

/** A folder of public repositories, each at OWNER/NAME or at NAME. */
export class Corpus {
  constructor(private readonly folder: string) {}

  /** The path of a file, checked against `sha256` if there is one. */
  find({ repo, path, sha256 }: { repo: string; path: string; sha256?: string }): string {
    const found = [repo, basename(repo)].map((root) => join(this.folder, root, path)).filter(existsSync);
    if (found.length === 0) throw new Unavailable('not found');
    const same = found.find(
      (file) => !sha256 || createHash('sha256').update(readFileSync(file)).digest('hex') === sha256,
    );
    if (!same) throw new Unavailable('its SHA-256 is not the one in the list');
    return same;
  }
}
