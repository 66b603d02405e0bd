/** Finds the file that a cue sheet means, which may have been written on another system. */
import { existsSync, readdirSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';

const folded = (name: string): string => name.normalize('NFKC').toLowerCase();
/** What is left of a name whichever code page it was saved in. */
const asciiPart = (name: string): string => folded(name).replace(/[^ -~]+/g, '\0');

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** A looser match counts only if it is the only one. */
function findIn(folder: string, wanted: string): string | undefined {
  if (existsSync(join(folder, wanted))) return join(folder, wanted);
  const names = namesIn(folder);
  for (const simplify of [folded, asciiPart]) {
    const key = simplify(wanted);
    const matches = names.filter((name) => simplify(name) === key);
    if (matches.length === 1) return join(folder, matches[0]);
  }
  return undefined;
}

/** Tries the path from the sheet's folder, then as it stands, and last the bare name beside the sheet. */
export function locate(folder: string, written: string): string | undefined {
  const parts = written.split(/[\\/]/).filter(Boolean);
  const name = parts.at(-1);
  if (name === undefined) return undefined;
  const relative = parts.reduce<string | undefined>((found, part) => found && findIn(found, part), folder);
  return relative ?? (isAbsolute(written) && existsSync(written) ? written : findIn(folder, name));
}
