import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, realpathSync, renameSync, rmSync } from 'node:fs';
import { statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { fileError } from './read';

/** After a full disk or a kill, the file is either the old one or the new one. Makes its folder. */
export function writeAtomically(path: string, contents: string | Uint8Array): void {
  try {
    if (!existsSync(path)) replace(path, contents);
    else if (statSync(path).isFile()) replace(realpathSync(path), contents);
    // A device or a pipe, such as /dev/stdout, must not be replaced.
    else writeFileSync(path, contents);
  } catch (error) {
    throw fileError('write', path, error);
  }
}

function replace(path: string, contents: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  const temporary = join(dirname(path), `.jest-rom-${process.pid}-${threadId}.tmp`);
  const descriptor = openSync(temporary, 'w');
  try {
    try {
      writeFileSync(descriptor, contents);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
