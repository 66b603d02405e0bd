/** Goldens that no test uses any more. Only files with names of our making are ever counted or removed. */
import { existsSync, readdirSync, rmSync, rmdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { GOLDEN_FOLDER, GOLDEN_NAME } from '../../harness/base/files/names';

export const goldenFolder = (testPath: string): string => join(dirname(testPath), GOLDEN_FOLDER, basename(testPath));

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

export const goldensIn = (folder: string): string[] =>
  namesIn(folder)
    .filter((name) => GOLDEN_NAME.test(name))
    .map((name) => join(folder, name));

/** Those of deleted test files. Among the neighbours that have goldens, the first answers for them. */
export function orphansBeside(testPath: string): string[] {
  const root = dirname(goldenFolder(testPath));
  const owners = namesIn(root);
  const living = owners.filter((name) => existsSync(join(dirname(testPath), name)));
  if (living.length > 0 && living[0] !== basename(testPath)) return [];
  return owners.filter((name) => !living.includes(name)).flatMap((name) => goldensIn(join(root, name)));
}

export function removeGoldens(paths: readonly string[]): void {
  for (const path of paths) rmSync(path, { force: true });
  for (const folder of new Set(paths.map(dirname))) {
    // Another worker may be removing the same folder, or a file of the user's may be in it.
    try {
      rmdirSync(folder);
    } catch {
      continue;
    }
  }
}
