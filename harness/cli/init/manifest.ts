/** The game's package.json. */
import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { InputFile } from '../../base/files/read';
import { normaliseText } from '../../base/files/text';
import { MAX_FILE_SIZE, parseObject } from './repo-files';
import { TYPESCRIPT_PACKAGES, TYPESCRIPT_TRANSFORM } from './typescript';

export const MANIFEST = 'package.json';
export const SCRIPTS = { test: 'jest', watch: 'jest --watchAll' };

/** fast-check is held at 4, since Jest cannot `require` version 5, which is only an ES module. */
const PACKAGES = { 'fast-check': '^4.0.0', jest: '^30.0.0' };

/**
 * Jest watches only files with these extensions. Cargo's ELF files have none, but each build ends by writing a
 * `.json` fingerprint.
 */
const WATCHED = 'js cjs mjs ts json gba mb elf exe ps-exe psexe cue iso keys'.split(' ');

/** What `npm init` puts in. */
const NO_TEST = /no test specified/;

export type Ranges = Readonly<Record<string, string>>;

export interface Manifest {
  private?: boolean;
  type?: string;
  files?: string[];
  jest?: { moduleFileExtensions?: string[]; preset?: string; transform?: object };
  scripts?: Record<string, string>;
  dependencies?: Ranges;
  devDependencies?: Ranges;
}

export function readManifest(path = MANIFEST): Manifest | undefined {
  if (!existsSync(path)) return undefined;
  const file = new InputFile(path, 'package file');
  const bytes = file.read(MAX_FILE_SIZE, 'a package file');
  if (!isUtf8(bytes)) throw file.error('it is not in UTF-8, which npm needs');
  return parseObject(normaliseText(bytes.toString()), path);
}

export const rangeIn = (manifest: Manifest | undefined, name: string): string | undefined =>
  manifest?.devDependencies?.[name] ?? manifest?.dependencies?.[name];

/** Each that the manifest lacks, and this package unless it has that very range. */
export function missingPackages(manifest: Manifest | undefined, ownRange: string, isTypeScript: boolean): Ranges {
  const needed = Object.entries({ ...PACKAGES, ...(isTypeScript && TYPESCRIPT_PACKAGES) });
  return {
    ...Object.fromEntries(needed.filter(([name]) => rangeIn(manifest, name) === undefined)),
    ...(rangeIn(manifest, 'jest-rom') !== ownRange && { 'jest-rom': ownRange }),
  };
}

export const hasConfigFile = (): boolean => readdirSync('.').some((name) => name.startsWith('jest.config.'));

const sorted = (ranges: Ranges): Ranges =>
  Object.fromEntries(Object.entries(ranges).sort(([a], [b]) => (a < b ? -1 : 1)));

/** With the packages, the scripts and the settings for Jest that it lacks. */
export function completed(manifest: Manifest, ownRange: string, isTypeScript: boolean): Manifest {
  const result = { ...manifest };
  if (!manifest.scripts?.test || NO_TEST.test(manifest.scripts.test)) {
    result.scripts = { ...SCRIPTS, ...manifest.scripts, test: SCRIPTS.test };
    if (!hasConfigFile()) result.jest ??= { moduleFileExtensions: WATCHED };
  }
  if (isTypeScript && !hasConfigFile() && !result.jest?.preset) {
    result.jest = { transform: TYPESCRIPT_TRANSFORM, ...result.jest };
  }
  if (manifest.dependencies?.['jest-rom']) result.dependencies = { ...manifest.dependencies, 'jest-rom': ownRange };
  const missing = missingPackages(result, ownRange, isTypeScript);
  if (Object.keys(missing).length > 0) result.devDependencies = sorted({ ...manifest.devDependencies, ...missing });
  return result;
}

/** With the indentation and the line ends that the file has now. */
export function manifestText(manifest: Manifest): string {
  const before = existsSync(MANIFEST) ? readFileSync(MANIFEST, 'utf8') : '';
  const text = `${JSON.stringify(manifest, null, /^[ \t]+/m.exec(before)?.[0] ?? 2)}\n`;
  return before.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
}
