import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, realpathSync, renameSync, rmSync } from 'node:fs';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf } from '../errors';
import { workerThreads } from '../libraries';
import { fileError } from './read';

const TEMPORARY_NAME = /^\.jest-rom-(\d+)-\d+\.tmp$/;
/** What Windows answers while a viewer, an indexer or a virus scanner has one of the files open. */
const IN_USE = ['EPERM', 'EBUSY', 'EACCES'];
const RENAME_TRIES = 40;
const RENAME_PAUSE_MS = 50;

const sweptFolders = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

/** Removes what processes left in `folder` when they were killed in mid-write. */
export function sweepTemporaryFiles(folder: string): void {
  if (sweptFolders.has(folder)) return;
  sweptFolders.add(folder);
  try {
    for (const name of readdirSync(folder)) {
      const pid = TEMPORARY_NAME.exec(name)?.[1];
      if (pid && !isRunning(Number(pid))) rmSync(join(folder, name), { force: true });
    }
  } catch {
    // A folder that is missing or read-only is no reason to fail.
  }
}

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
  sweepTemporaryFiles(dirname(path));
  const temporary = join(dirname(path), `.jest-rom-${process.pid}-${workerThreads().threadId}.tmp`);
  const descriptor = openSync(temporary, 'w');
  try {
    try {
      writeFileSync(descriptor, contents);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameWhenFree(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

function renameWhenFree(from: string, to: string): void {
  for (let tries = 1; ; tries++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (process.platform !== 'win32' || tries === RENAME_TRIES || !IN_USE.includes(codeOf(error) ?? '')) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RENAME_PAUSE_MS);
  }
}
