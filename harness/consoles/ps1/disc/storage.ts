import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileError, type InputFile } from '../../../base/files/read';

/** Fills `into` from a position in an image file, with zeros past its end. */
export type Storage = (position: number, into: Uint8Array) => void;

const WINDOW_SIZE = 0x40000;

function copy(bytes: Uint8Array, position: number, into: Uint8Array): void {
  into.fill(0).set(bytes.subarray(position, position + into.length));
}

/** The file is opened for each window that is read, so that a machine needs no closing. */
function fileStorage(file: InputFile): Storage {
  const path = resolve(file.name);
  const { mtimeMs } = statSync(path);
  let window: Buffer | undefined;
  let windowStart = 0;

  function load(position: number): Buffer {
    const bytes = Buffer.alloc(WINDOW_SIZE);
    let changed: boolean;
    let descriptor: number | undefined;
    try {
      descriptor = openSync(path, 'r');
      changed = fstatSync(descriptor).mtimeMs !== mtimeMs;
      readSync(descriptor, bytes, 0, WINDOW_SIZE, position);
    } catch (error) {
      throw fileError('read', file.name, error);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
    if (changed) throw file.error('it changed while a machine was reading it. Boot it again');
    return bytes;
  }

  return (position, into) => {
    if (!window || position < windowStart || position + into.length > windowStart + WINDOW_SIZE) {
      window = load(position);
      windowStart = position;
    }
    copy(window, position - windowStart, into);
  };
}

export function storageOf(file: InputFile): Storage {
  if (!file.given) return fileStorage(file);
  // The test may go on to change its own bytes.
  const bytes = Buffer.from(file.given);
  return (position, into) => copy(bytes, position, into);
}

/** Changes when any of the files does, without reading a file whole. */
export function fingerprintOf(files: readonly InputFile[]): string {
  const hash = createHash('sha256');
  for (const { path, size, given, head } of files) {
    const stats = path === undefined ? undefined : statSync(path);
    hash.update(JSON.stringify([path && resolve(path), size, stats?.mtimeMs, stats?.ctimeMs])).update(given ?? head);
  }
  return hash.digest('hex');
}
