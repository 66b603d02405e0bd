import type { Command } from 'commander';
import { lstatSync, rmSync } from 'node:fs';
import { relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../base/errors';
import { writeAtomically } from '../../base/files/write';
import { shellWord } from '../../base/format';
import { describeFault } from '../../messages/fault';
import { ExitStatus } from '../flags';
import { print } from '../terminal';
import { findRoms, stablePath } from './find-rom';
import { conductOf, testFile, type Conduct } from './first-test';
import { IGNORE_FILE, addIgnoreRules } from './ignore-file';
import {
  MANIFEST,
  SCRIPTS,
  completed,
  hasConfigFile,
  manifestText,
  missingPackages,
  rangeIn,
  readManifest,
} from './manifest';
import { sourceFor, type Source } from './own-package';
import { packageManager, spawn, type PackageManager, type Words } from './package-manager';
import { TSCONFIG, TSCONFIG_TEXT, TYPESCRIPT_TRANSFORM } from './typescript';
import { WORKFLOW, buildOf, workflowFile } from './workflow';

const OTHERS_SHOWN = 5;

interface Flags {
  install?: boolean;
  typescript?: boolean;
}

function chooseRom(given: string | undefined): string {
  if (given !== undefined) return stablePath(relative('.', given).replaceAll('\\', '/'));
  const [rom, ...others] = findRoms();
  if (rom === undefined) {
    throw new InputError('Found no built ROM below this folder. Build the game first, or name it: jest-rom init ROM');
  }
  print(`Found ${rom}`);
  if (others.length > 0) print(`To test another, name it. Also found: ${others.slice(0, OTHERS_SHOWN).join(', ')}`);
  return rom;
}

/** Tells whether it wrote the file. */
function create(path: string, contents: string | Buffer): boolean {
  const isNew = !lstatSync(path, { throwIfNoEntry: false });
  if (isNew) writeAtomically(path, contents);
  print(isNew ? `Wrote ${path}` : `Kept  ${path}, which exists`, isNew ? undefined : 'grey');
  return isNew;
}

function tellOf({ faults, symptoms, panic }: Conduct): void {
  for (const fault of faults) print(`      It puts up with this kind of fault: ${describeFault(fault)}`, 'yellow');
  if (symptoms.length > 0) print(`      It allows what the ROM does now: ${symptoms.join(', ')}`, 'yellow');
  if (panic) print(`      It fails, since the ROM panics in frame ${panic.frame}: ${panic.message}`, 'red');
}

/** Only a package.json that has this package in it; any other belongs to something else. */
function completeManifest({ range, tarball }: Source, isTypeScript: boolean): void {
  const manifest = readManifest();
  if (!manifest || rangeIn(manifest, 'jest-rom') === undefined) return;
  const whole = completed(manifest, range, isTypeScript);
  if (isDeepStrictEqual(whole, manifest)) return;
  writeAtomically(MANIFEST, manifestText(whole));
  print(`Added what was missing to ${MANIFEST}, which takes jest-rom from ${range}`);
  if (tarball?.replaces === undefined) return;
  rmSync(tarball.replaces, { force: true });
  print(`Removed ${tarball.replaces}`);
}

const lineOf = (words: Words): string => words.map(shellWord).join(' ');

/** Tells whether it succeeded. */
function runCommand(words: Words): boolean {
  print(`\n> ${lineOf(words)}`, 'grey');
  return spawn(words, { stdio: 'inherit' }).status === 0;
}

/** A repo whose `test` script is not Jest runs only our test. */
function testCommand(manager: PackageManager, testPath: string, ...flags: string[]): Words {
  if (readManifest()?.scripts?.test !== SCRIPTS.test) return [...manager.jest, testPath, ...flags];
  return [...manager.test, ...(flags.length > 0 ? manager.separator : []), ...flags];
}

function init(given: string | undefined, { install = false, typescript = false }: Flags): void {
  // All that can be refused comes before anything is written.
  const rom = chooseRom(given);
  const manifest = readManifest();
  const conduct = conductOf(rom);
  const test = testFile(rom, conduct, typescript);
  const build = buildOf(rom);
  const source = sourceFor(manifest);
  const manager = packageManager();
  const testPath = `tests/rom.test.${typescript ? 'ts' : manifest?.type === 'module' ? 'cjs' : 'js'}`;

  if (source.tarball) create(source.tarball.path, source.tarball.bytes);
  create(MANIFEST, manifestText(completed({ private: true }, source.range, typescript)));
  completeManifest(source, typescript);
  for (const [path, text] of Object.entries(manager.files)) create(path, text);
  if (typescript) create(TSCONFIG, TSCONFIG_TEXT);
  if (create(testPath, test)) tellOf(conduct);
  create(WORKFLOW, workflowFile(build, [...manager.setUp, manager.install, testCommand(manager, testPath, '--ci')]));
  const rules = addIgnoreRules(source.tarball?.path);
  if (rules.length > 0) print(`Added ${rules.join(' and ')} to ${IGNORE_FILE}`);
  if (typescript && hasConfigFile()) {
    print(`Unless your jest.config has it, add: transform: ${JSON.stringify(TYPESCRIPT_TRANSFORM)}`, 'yellow');
  }

  const missing = Object.entries(missingPackages(readManifest(), source.range, typescript));
  const installing =
    missing.length > 0 ? [...manager.add, ...missing.map((entry) => entry.join('@'))] : manager.install;
  if (!install) return print(`\nNext: ${[installing, testCommand(manager, testPath)].map(lineOf).join(' && ')}`);
  const isInstalled = runCommand(installing);
  completeManifest(source, typescript);
  if (!isInstalled || !runCommand(testCommand(manager, testPath))) process.exitCode = ExitStatus.Failed;
}

export function addInit(program: Command): void {
  program
    .command('init')
    .summary('set a game repo up for "npm test"')
    .description(
      'Writes a package.json, one test, ignore rules and a GitHub Actions workflow, and overwrites none that exists. ' +
        'Unless a clone could download jest-rom, it also packs this copy into tests/.',
    )
    .argument('[rom]', 'the built ROM or ELF file (default: the newest one below this folder)')
    .option('--install', 'then install the packages and run the test')
    .option('--typescript', 'write the test in TypeScript, for ts-jest')
    .action(init);
}
