import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { types } from 'node:util';
import { shown } from '../arguments';
import { InputError, codeOf, messageOf } from '../errors';
import { grouped } from '../format';

export const MIB = 1024 * 1024;

/** A path, or the file's contents. */
export type FileSource = string | Uint8Array | ArrayBuffer;

const LFS_POINTER = 'version https://git-lfs';
const HEAD_SIZE = 0x10000;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file (part of the path is not a folder)',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
};

export function fileError(verb: 'read' | 'write', path: string, error: unknown): InputError {
  return new InputError(`Cannot ${verb} ${path}: ${CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}`);
}

function reading<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** An input whose size and first bytes are known, so that it can be judged before it is read whole. */
export class InputFile {
  /** The path as the user gave it, or a description of the bytes. */
  readonly name: string;
  readonly path: string | undefined;
  readonly size: number;
  readonly head: Buffer;
  /** The contents, if they were given in place of a path. */
  readonly given: Buffer | undefined;

  /** `what` says what the file is for: `ROM`, `save`. */
  constructor(
    readonly source: FileSource,
    what: string,
  ) {
    if (typeof source === 'string') {
      const stats = reading(source, () => statSync(source));
      if (!stats.isFile()) {
        throw new InputError(
          `Cannot read ${source}: ${stats.isDirectory() ? CAUSES.EISDIR : 'it is not a regular file'}`,
        );
      }
      this.name = this.path = source;
      this.size = stats.size;
      this.head = reading(source, () => readHead(source, stats.size));
    } else {
      if (types.isAnyArrayBuffer(source)) this.given = Buffer.from(source);
      else if (ArrayBuffer.isView(source))
        this.given = Buffer.from(source.buffer, source.byteOffset, source.byteLength);
      else throw new InputError(`The ${what} must be a path or bytes, not ${shown(source)}`);
      this.name = `the ${what} given as bytes`;
      this.size = this.given.length;
      this.head = this.given.subarray(0, HEAD_SIZE);
    }
    if (this.startsWith(LFS_POINTER)) {
      throw this.error(`it is a Git LFS pointer, not the ${what} itself. Run "git lfs pull" to get the file`);
    }
  }

  startsWith(magic: string, offset = 0): boolean {
    return this.head.toString('latin1', offset, offset + magic.length) === magic;
  }

  error(cause: string): InputError {
    return new InputError(`Cannot use ${this.name}: ${cause}`);
  }

  refuseIfEmpty(): this {
    if (this.size === 0) throw this.error('it is empty');
    return this;
  }

  /** A copy of all of it. `kind` names the limit in the refusal: `a GBA ROM`. */
  read(limit: number, kind: string): Buffer {
    if (this.size > limit) {
      throw this.error(`it has ${grouped(this.size)} bytes, over the limit of ${limit / MIB} MiB for ${kind}`);
    }
    return this.given ? Buffer.from(this.given) : reading(this.name, () => readFileSync(this.name));
  }
}

function readHead(path: string, size: number): Buffer {
  const head = Buffer.allocUnsafe(Math.min(size, HEAD_SIZE));
  const descriptor = openSync(path, 'r');
  try {
    return head.subarray(0, readSync(descriptor, head, 0, head.length, 0));
  } finally {
    closeSync(descriptor);
  }
}
