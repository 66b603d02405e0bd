/** A test names a file or a function by its trailing parts. */
import { plainPath } from './demangle';

const pathParts = (path: string): string[] =>
  path
    .normalize()
    .split(/[\\/]+/)
    .filter((part) => part !== '' && part !== '.');

const endsWith = (parts: readonly string[], wanted: readonly string[]): boolean =>
  wanted.length > 0 && wanted.every((part, i) => part === parts[parts.length - wanted.length + i]);

export const isFile = (file: string, wanted: string): boolean => endsWith(pathParts(file), pathParts(wanted));

export const isFunction = (name: string, wanted: string): boolean =>
  [name, plainPath(name)].some((spelling) => endsWith(spelling.split('::'), wanted.split('::')));
