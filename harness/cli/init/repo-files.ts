/** The game repo's own files, which tell how it is built. */
import { existsSync } from 'node:fs';
import { InputError, messageOf } from '../../base/errors';
import { InputFile, MIB } from '../../base/files/read';
import { decodeText } from '../../base/files/text';

export const MAX_FILE_SIZE = 16 * MIB;

/** The text of the first of `paths` that exists. */
export function textOf(...paths: string[]): string | undefined {
  const path = paths.find((path) => existsSync(path));
  return path && decodeText(new InputFile(path, 'build file').read(MAX_FILE_SIZE, 'a build file'), path);
}

export function parseObject(text: string, path: string): object {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InputError(`Cannot use ${path}: ${messageOf(error)}`);
  }
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value;
  throw new InputError(`Cannot use ${path}: it is not a JSON object`);
}
