import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { boot } from '../../harness/api';

export const ROOT = join(__dirname, '../..');
export const fixture = (name) => join(ROOT, '__tests__/fixtures/probe', name);
export const build = (name) => join(ROOT, `__tests__/fixtures/builds/${name}.elf`);
export const example = (path) => join(ROOT, 'examples', path);

/** See fixtures/probe/probe.c for what each button does. */
export const probe = (options?) => boot(fixture('probe.elf'), options);

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** An empty folder, with a space and an accent in its path. */
export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'jest-rom é ')));
  folders.push(folder);
  return folder;
}

export function fileWith(name, contents, folder = scratch()) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

/** The message with which an assertion fails, without colours. */
export function failureOf(assertion) {
  try {
    assertion();
  } catch (error) {
    return stripVTControlCharacters(error.message);
  }
  throw new Error('The assertion passed');
}
