import { spawnSync } from 'node:child_process';
import { COMMAND, Project } from '../support/project';
import { example } from '../support/roms';

const ROM = example('gba-panic/build/doors.elf');

test("Cargo's runner needs only node, from any folder of the project", () => {
  const project = new Project().write('src/main.rs', '');
  const runner = ['-e', "require('jest-rom/cli')", 'run', ROM, '--frames', '5', '--json'];
  const { status, stdout } = spawnSync(process.execPath, runner, { cwd: project.path('src'), encoding: 'utf8' });

  expect([status, JSON.parse(stdout).frames]).toEqual([0, 5]);
});

(process.platform === 'linux' ? test : test.skip)('under ulimit -v it runs, or names what makes it run', () => {
  const limited = (env) =>
    spawnSync(
      'sh',
      ['-c', 'ulimit -v 4000000; exec "$@"', 'sh', process.execPath, COMMAND, 'run', ROM, '--frames', '5'],
      {
        encoding: 'utf8',
        env,
      },
    );
  const NODE_OPTIONS = /NODE_OPTIONS=([\w-]+)/.exec(limited({}).stderr)?.[1];

  expect(limited({ NODE_OPTIONS }).status).toBe(0);
});
