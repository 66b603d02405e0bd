import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const ROOT = resolve(__dirname, '../..');

/** The command's status for a ROM that fails. */
const PANICKED = 1;

/** Makes Node write down, as it exits, the CPU time of its whole life. */
const TIMER = `process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  require('node:fs').writeFileSync('seconds.json', String((user + system) / 1e6));
});`;

/** A user's project in a temporary folder, with the packed build installed and the files of cases/ as its tests. */
export class Project {
  readonly folder = mkdtempSync(join(tmpdir(), 'jest-rom-bench-'));

  install(): void {
    const { folder } = this;
    run('npm', ['run', 'build'], ROOT);
    const [{ filename }] = JSON.parse(
      run('npm', ['pack', '--json', '--ignore-scripts', '--pack-destination', folder], ROOT),
    );
    const installed = join(folder, 'node_modules/jest-rom');
    mkdirSync(installed, { recursive: true });
    run('tar', ['xzf', filename, '--strip-components=1', '-C', installed], folder);
    cpSync(join(__dirname, 'cases'), join(folder, 'cases'), { recursive: true });
    const jest = { testMatch: ['<rootDir>/cases/*.cjs'], cacheDirectory: '<rootDir>/cache', testTimeout: 600_000 };
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ jest }));
    writeFileSync(join(folder, 'timer.cjs'), TIMER);
  }

  /** Runs one case in a fresh Jest, and gives the CPU seconds of that whole process. */
  time(name: string, job: object): number {
    const jest = join(ROOT, 'node_modules/jest/bin/jest.js');
    const args = [
      '--expose-gc',
      '--require',
      './timer.cjs',
      jest,
      '--ci=false',
      '--runTestsByPath',
      `cases/${name}.cjs`,
    ];
    run(process.execPath, args, this.folder, { BENCH_JOB: JSON.stringify(job), NODE_PATH: join(ROOT, 'node_modules') });
    return this.read('seconds.json');
  }

  /** The same for the command, which may end in a panic. */
  timeCommand(args: readonly string[]): number {
    const command = ['--require', './timer.cjs', 'node_modules/jest-rom/dist/lib/cli.cjs', ...args];
    const env = { ...process.env, NODE_PATH: join(ROOT, 'node_modules') };
    const { status, stderr } = spawnSync(process.execPath, command, {
      cwd: this.folder,
      env,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    if (status !== 0 && status !== PANICKED) throw new Error(String(stderr));
    return this.read('seconds.json');
  }

  /** Runs one case in a fresh Jest, and gives what it reports. */
  measure<Result>(name: string, job: object): Result {
    this.time(name, job);
    return this.read('result.json');
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private read<Value>(file: string): Value {
    return JSON.parse(readFileSync(join(this.folder, file), 'utf8'));
  }
}

/** Gives the program's output; throws with what it said if it fails. */
export function run(program: string, args: string[], cwd: string, variables?: object): string {
  return execFileSync(program, args, { cwd, env: { ...process.env, ...variables }, encoding: 'utf8', stdio: 'pipe' });
}
