import { spawnSync, type SpawnSyncOptions, type SpawnSyncReturns } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cmdWord } from '../../base/format';

export type Words = readonly string[];

/** The commands that differ between npm and pnpm. */
export interface PackageManager {
  readonly install: Words;
  readonly add: Words;
  readonly test: Words;
  readonly jest: Words;
  /** What puts flags for Jest after `test`. */
  readonly separator: Words;
  /** What a machine that has only Node must run first. */
  readonly setUp: readonly Words[];
  /** Its own settings, by file. */
  readonly files: Readonly<Record<string, string>>;
}

const NPM: PackageManager = {
  install: ['npm', 'install'],
  add: ['npm', 'install', '--save-dev'],
  test: ['npm', 'test'],
  jest: ['npx', 'jest'],
  separator: ['--'],
  setUp: [],
  files: {},
};

const PNPM: PackageManager = {
  install: ['pnpm', 'install'],
  add: ['pnpm', 'add', '--save-dev'],
  test: ['pnpm', 'test'],
  jest: ['pnpm', 'exec', 'jest'],
  separator: [],
  setUp: [['npm', 'install', '--global', 'pnpm']],
  files: {
    'pnpm-workspace.yaml':
      "packages: ['.']\n# Jest works without its dependencies' install scripts, so leaving them out is no error.\nstrictDepBuilds: false\n",
  },
};

/** The one that the repo uses, or else the one that started this command. */
export function packageManager(): PackageManager {
  if (existsSync('package-lock.json')) return NPM;
  return existsSync('pnpm-lock.yaml') || process.env.npm_config_user_agent?.startsWith('pnpm/') ? PNPM : NPM;
}

/** On Windows a package manager is a batch file, which only a shell can start. */
export const spawn = ([name, ...args]: Words, options: SpawnSyncOptions): SpawnSyncReturns<string | Buffer> =>
  process.platform === 'win32'
    ? spawnSync([name, ...args].map(cmdWord).join(' '), { ...options, shell: true })
    : spawnSync(name, args, options);
