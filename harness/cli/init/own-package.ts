/** How the game repo gets this package, on any machine that clones it. */
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { version } from '../../../package.json';
import { InputError, messageOf } from '../../base/errors';
import { hashOf } from '../../base/files/names';
import { isBelow } from '../../base/files/paths';
import { MANIFEST, rangeIn, readManifest, type Manifest } from './manifest';
import { spawn } from './package-manager';

/** The tarballs that `init` makes. A lock file would refuse new contents under an old name, so each has its hash. */
export const TARBALLS = 'tests/jest-rom-*.tgz';
const PACKED_RANGE = /^file:(tests\/jest-rom-[^/]+-[0-9a-f]{8}\.tgz)$/;

const LOCAL_PATH = /^((git\+)?file:|link:|\.|(~|[a-z]:)?[/\\])/i;
const LOOPBACK = /[/@](localhost|127\.[\d.]+|\[::1\])[:/]/;

export interface Source {
  /** For package.json. */
  readonly range: string;
  /** What to put in the repo, and the older one that it takes the place of. */
  readonly tarball?: { readonly path: string; readonly bytes: Buffer; readonly replaces: string | undefined };
}

const isRemote = (range: string): boolean => !LOCAL_PATH.test(range) && !LOOPBACK.test(range);

function isInRepo(range: string): boolean {
  const path = /^(?:file:|link:)(?!\/|\w:)(.*)/.exec(range)?.[1];
  return path !== undefined && isBelow('.', path) && existsSync(path);
}

function ownFolder(): string {
  let folder = __dirname;
  while (!existsSync(join(folder, MANIFEST)) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

/** The project, or the cache of `npx`, that has `folder` installed. pnpm nests it in a second node_modules. */
function ownerOf(folder: string): string | undefined {
  const nested = `${sep}node_modules${sep}`;
  const at = folder.includes(`${nested}.pnpm`) ? folder.lastIndexOf(`${nested}.pnpm`) : folder.lastIndexOf(nested);
  return at < 0 ? undefined : folder.slice(0, at);
}

/** From a copy without the scripts, since npm would run `prepare`, which needs the source. */
function pack(folder: string): Buffer {
  const stage = mkdtempSync(join(tmpdir(), 'jest-rom-'));
  try {
    const manifest = readManifest(join(folder, MANIFEST));
    for (const name of [...(manifest?.files ?? []), 'README.md', 'LICENSE']) {
      if (existsSync(join(folder, name))) cpSync(join(folder, name), join(stage, name), { recursive: true });
    }
    writeFileSync(
      join(stage, MANIFEST),
      JSON.stringify({ ...manifest, scripts: undefined, devDependencies: undefined }, null, 2),
    );
    const { error, stderr } = spawn(['npm', 'pack', '--loglevel=error'], { cwd: stage });
    const tarball = readdirSync(stage).find((name) => name.endsWith('.tgz'));
    if (tarball === undefined) throw error ?? new Error(String(stderr).trim());
    return readFileSync(join(stage, tarball));
  } catch (error) {
    throw new InputError(`Cannot pack jest-rom with "npm pack": ${messageOf(error)}`);
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}

/** What the repo names already, or where this copy came from, if a clone can reach that. Otherwise this copy, packed. */
export function sourceFor(manifest: Manifest | undefined): Source {
  const folder = ownFolder();
  const owner = ownerOf(folder);
  const listed = rangeIn(manifest, 'jest-rom');
  const replaces = PACKED_RANGE.exec(listed ?? '')?.[1];
  const isUpgrade = replaces !== undefined && owner !== realpathSync('.');
  if (listed !== undefined && !isUpgrade && (isRemote(listed) || isInRepo(listed))) return { range: listed };

  const origin = owner && rangeIn(readManifest(join(owner, MANIFEST)), 'jest-rom');
  if (origin && isRemote(origin) && !isUpgrade) return { range: origin };

  const bytes = pack(folder);
  const path = TARBALLS.replace('*', `${version}-${hashOf(bytes)}`);
  return { range: `file:${path}`, tarball: { path, bytes, replaces: replaces === path ? undefined : replaces } };
}
