/** A user's project in a folder of its own, with the built package linked in. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT, fixture, scratch } from './roms';

const ENVIRONMENT = { PATH: process.env.PATH, NO_COLOR: '1' };

const JEST = require.resolve('jest/bin/jest');
/** This repository, or under `.ci/packed` the installed package. */
const PACKAGE = dirname(require.resolve('jest-rom/package.json'));

export const COMMAND = join(PACKAGE, 'dist/lib/cli.cjs');

export const command = (args, options = {}) =>
  spawnSync(process.execPath, [COMMAND, ...args], { encoding: 'utf8', env: ENVIRONMENT, ...options });

export class Project {
  folder = scratch();

  constructor(config = {}) {
    mkdirSync(this.path('node_modules'));
    symlinkSync(PACKAGE, this.path('node_modules/jest-rom'), 'junction');
    symlinkSync(join(ROOT, 'node_modules/fast-check'), this.path('node_modules/fast-check'), 'junction');
    this.write(
      'package.json',
      JSON.stringify({ jest: { transform: {}, globals: { ROM: fixture('probe.elf') }, ...config } }),
    );
  }

  path(name) {
    return join(this.folder, name);
  }

  write(name, contents) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), contents);
    return this;
  }

  remove(name) {
    rmSync(this.path(name));
    return this;
  }

  read(name) {
    return readFileSync(this.path(name));
  }

  /** A test file, in which `probe()` boots the probe ROM. */
  tests(body, name = 'game.test.js') {
    return this.write(
      name,
      `const { boot, parseInput } = require('jest-rom'); require('jest-rom/setup'); const probe = (options) => boot(ROM, options);\n${body}`,
    );
  }

  /** The files below a folder, by their paths from there. */
  files(folder) {
    if (!existsSync(this.path(folder))) return [];
    return readdirSync(this.path(folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.(png|wav|html|keys|txt|snap)$/.test(name))
      .sort();
  }

  jest(args = [], env = {}, cwd = this.folder) {
    const jest = [JEST, '--json', '--no-watchman', ...args];
    const { status, stdout, stderr } = spawnSync(process.execPath, jest, {
      cwd,
      encoding: 'utf8',
      env: { ...ENVIRONMENT, ...env },
    });
    if (!stdout.includes('{')) throw new Error(stderr);
    const { snapshot, testResults } = JSON.parse(stdout.slice(stdout.indexOf('{')));
    const tests = testResults.flatMap((file) => file.assertionResults);
    const failed = tests.filter((test) => test.status === 'failed');
    const failures = Object.fromEntries(failed.map((test) => [test.title, test.failureMessages.join('\n')]));
    return { status, stderr, snapshot, failures, passed: tests.filter((test) => test.status === 'passed').length };
  }
}
