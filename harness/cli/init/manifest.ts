/** The game's package.json. */
import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { version } from '../../../package.json';
import { InputError, messageOf } from '../../base/errors';
import { InputFile, MIB } from '../../base/files/read';
import { normaliseText } from '../../base/files/text';
import { JEST_CONFIG, SCRIPTS } from './templates';

export const MANIFEST = 'package.json';
const JEST_RANGE = '^30.0.0';
/** What `npm init` puts in. */
const NO_TEST = /no test specified/;

export interface Manifest {
  type?: string;
  jest?: unknown;
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

export function readManifest(path = MANIFEST): Manifest | undefined {
  if (!existsSync(path)) return undefined;
  const file = new InputFile(path, 'package file');
  const bytes = file.read(16 * MIB, 'a package file');
  if (!isUtf8(bytes)) throw file.error('it is not in UTF-8, which npm needs');
  try {
    const manifest: unknown = JSON.parse(normaliseText(bytes.toString()));
    if (typeof manifest === 'object' && manifest !== null && !Array.isArray(manifest)) return manifest;
  } catch (error) {
    throw new InputError(`Cannot use ${path}: ${messageOf(error)}`);
  }
  throw file.error('it is not a JSON object');
}

export const rangeIn = (manifest: Manifest | undefined, name: string): string | undefined =>
  manifest?.devDependencies?.[name] ?? manifest?.dependencies?.[name];

const fileRange = (path: string): string => `file:${relative('.', path).replaceAll('\\', '/')}`;

/** Where this very copy came from, be it the registry, a git URL, a tarball or a checkout. */
function ownRange(): string {
  let root = __dirname;
  while (!existsSync(join(root, MANIFEST)) && dirname(root) !== root) root = dirname(root);
  if (basename(dirname(root)) !== 'node_modules') return fileRange(root);
  const owner = resolve(root, '../..');
  const range = rangeIn(readManifest(join(owner, MANIFEST)), 'jest-rom') ?? `^${version}`;
  return range.startsWith('file:') ? fileRange(resolve(owner, range.slice('file:'.length))) : range;
}

const neededPackages = (): Record<string, string> => ({ jest: JEST_RANGE, 'jest-rom': ownRange() });

/** As arguments for `npm install`. */
export const missingPackages = (manifest: Manifest | undefined): string[] =>
  Object.entries(neededPackages())
    .filter(([name]) => rangeIn(manifest, name) === undefined)
    .map(([name, range]) => `${name}@${range}`);

export const newManifest = (): string =>
  `${JSON.stringify({ private: true, scripts: SCRIPTS, devDependencies: neededPackages(), jest: JEST_CONFIG }, null, 2)}\n`;

/** The text of the manifest with the scripts and settings that it lacks; undefined if it has a test script. */
export function completedManifest(manifest: Manifest): string | undefined {
  if (manifest.scripts?.test && !NO_TEST.test(manifest.scripts.test)) return undefined;
  const hasConfig = manifest.jest !== undefined || readdirSync('.').some((name) => name.startsWith('jest.config.'));
  const scripts = { ...SCRIPTS, ...manifest.scripts, test: SCRIPTS.test };
  const before = readFileSync(MANIFEST, 'utf8');
  const indent = /^[ \t]+/m.exec(before)?.[0] ?? 2;
  const text = `${JSON.stringify({ ...manifest, scripts, ...(!hasConfig && { jest: JEST_CONFIG }) }, null, indent)}\n`;
  return before.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
}
