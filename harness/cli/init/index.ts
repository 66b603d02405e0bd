import type { Command } from 'commander';
import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, lstatSync, readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { boot } from '../../api/boot';
import { InputError } from '../../base/errors';
import { fileError } from '../../base/files/read';
import { writeAtomically } from '../../base/files/write';
import { shellWord } from '../../base/format';
import { ExitStatus } from '../flags';
import { print } from '../terminal';
import { findRoms } from './find-rom';
import { MANIFEST, completedManifest, missingPackages, newManifest, rangeIn, readManifest } from './manifest';
import { IGNORED, SCRIPTS, testFile, workflowFile } from './templates';

const IGNORE_FILE = '.gitignore';
const OTHERS_SHOWN = 5;

function chooseRom(given: string | undefined): string {
  if (given !== undefined) return relative('.', given).replaceAll('\\', '/');
  const [rom, ...others] = findRoms();
  if (rom === undefined) {
    throw new InputError('Found no built ROM below this folder. Build the game first, or name it: jest-rom init ROM');
  }
  print(`Found ${rom}`);
  if (others.length > 0) print(`To test another, name it. Also found: ${others.slice(0, OTHERS_SHOWN).join(', ')}`);
  return rom;
}

function create(path: string, contents: () => string): void {
  if (lstatSync(path, { throwIfNoEntry: false })) return print(`Kept  ${path}, which exists`, 'grey');
  writeAtomically(path, contents());
  print(`Wrote ${path}`);
}

function addIgnoreRules(): void {
  try {
    const before = existsSync(IGNORE_FILE) ? readFileSync(IGNORE_FILE, 'latin1') : '';
    const bare = (rule: string): string => rule.trim().replace(/^\/|\/$/g, '');
    const missing = IGNORED.filter((rule) => !before.split('\n').some((line) => bare(line) === bare(rule)));
    if (missing.length === 0) return;
    const end = before.includes('\r\n') ? '\r\n' : '\n';
    appendFileSync(IGNORE_FILE, (/[^\n]$/.test(before) ? end : '') + missing.join(end) + end);
    print(`Added ${missing.join(' and ')} to ${IGNORE_FILE}`);
  } catch (error) {
    throw fileError('write', IGNORE_FILE, error);
  }
}

/** Only for a package.json that has this package in it; any other belongs to something else. */
function addTestScript(): void {
  const manifest = readManifest();
  const text = manifest && rangeIn(manifest, 'jest-rom') !== undefined && completedManifest(manifest);
  if (!text) return;
  writeAtomically(MANIFEST, text);
  print(`Added the test script to ${MANIFEST}`);
}

/** Tells whether it succeeded. */
function runCommand([name, ...args]: readonly string[]): boolean {
  print(`\n> ${[name, ...args].map(shellWord).join(' ')}`, 'grey');
  // On Windows, npm is a batch file, which only a shell can start.
  const { status } =
    process.platform === 'win32'
      ? spawnSync([name, ...args.map((word) => `"${word}"`)].join(' '), { stdio: 'inherit', shell: true })
      : spawnSync(name, args, { stdio: 'inherit' });
  return status === 0;
}

function init(given: string | undefined, { install }: { install?: boolean }): void {
  const rom = chooseRom(given);
  const manifest = readManifest();
  // Refuses a bad ROM before anything is written.
  boot(rom);

  const testPath = `tests/rom.test.${manifest?.type === 'module' ? 'cjs' : 'js'}`;
  create(MANIFEST, newManifest);
  create(testPath, () => testFile(rom));
  create('.github/workflows/jest-rom.yml', () => workflowFile(rom));
  addIgnoreRules();

  const missing = missingPackages(readManifest());
  const installing = ['npm', 'install', ...(missing.length > 0 ? ['--save-dev', ...missing] : [])];
  const isInstalled = install && runCommand(installing);
  addTestScript();
  const testing = readManifest()?.scripts?.test === SCRIPTS.test ? ['npm', 'test'] : ['npx', 'jest', testPath];
  if (!install) print(`\nNext: ${[installing, testing].map((words) => words.map(shellWord).join(' ')).join(' && ')}`);
  else if (!isInstalled || !runCommand(testing)) process.exitCode = ExitStatus.Failed;
}

export function addInit(program: Command): void {
  program
    .command('init')
    .summary('set a game repo up for "npm test"')
    .description('Writes a package.json, one test, ignore rules and a GitHub Actions workflow. It overwrites nothing.')
    .argument('[rom]', 'the built ROM or ELF file (default: the newest one below this folder)')
    .option('--install', 'then install the packages and run the test')
    .action(init);
}
