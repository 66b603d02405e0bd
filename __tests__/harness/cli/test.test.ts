import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { Project, command } from '../../support/project';
import { fileWith, scratch } from '../../support/roms';
import { puppet, romFixture } from '../rom-tests/puppet';

function runPuppet(lines: string[], flags: string[] = [], cwd = scratch()) {
  return command(['test', fileWith('tests.gba', puppet('puppet.gba', lines), cwd), ...flags], { cwd });
}

const showing = (colour: number, path: string) => [
  ...['Running 1 tests', 'paints...', `!c${colour}`, '!w2'],
  ...[`image:${path}`, '[ok]', 'Tests finished successfully'],
];

test('prints a line for each test, and takes what cargo passes on', () => {
  const { status, stdout } = command(['test', romFixture('passing-ps1.elf'), 'level', '--nocapture']);

  expect(stdout).toContain('test scores::first_level_gives_ten ... ok\n');
  expect(stdout).toContain('test result: ok. 3 passed; 0 failed; 0 ignored');
  expect(status).toBe(0);
});

test("the status is the program's own code, from any BIOS call and register", () => {
  expect(runPuppet(['!s7'], ['-S', '3', '-R', 'r2']).status).toBe(7);
  expect(runPuppet(['!x256']).status).toBe(1);
});

test('a hang fails at the budget, and text from the ROM stays text', () => {
  const { status, stdout } = runPuppet(['Running 1 tests', 'bell\x07...'], ['--frames', '5']);

  expect(stdout).toMatch(/test bell\\u0007 \.\.\. FAILED.*budget of 5 frames/s);
  expect(status).toBe(1);
});

test('a wrong picture fails a test that the ROM passed, and leaves a diff', () => {
  const cwd = scratch();

  expect(runPuppet(showing(31, 'red.png'), ['-u'], cwd).status).toBe(0);
  expect([...PNG.sync.read(readFileSync(join(cwd, 'red.png'))).data.subarray(0, 3)]).toEqual([255, 0, 0]);

  const { status, stdout } = runPuppet(showing(29, 'red.png'), ['--tolerance', '1'], cwd);

  expect(stdout).toMatch(/paints \.\.\. FAILED.*38,400 pixels differ/s);
  expect(existsSync(join(cwd, /\S+diff\.png/.exec(stdout)[0]))).toBe(true);
  expect(status).toBe(1);
});

test('describeRom makes a Jest test of each', () => {
  const project = new Project()
    .write('skips.gba', puppet('puppet.gba', ['running test: later', 'test ignored', '!x0']))
    .write('exits.gba', puppet('puppet.gba', ['!x0']));
  const roms = [romFixture('failing-gba.elf'), 'skips.gba', 'exits.gba'];
  project.write('roms.test.js', `for (const rom of ${JSON.stringify(roms)}) require('jest-rom').describeRom(rom);`);

  const { passed, failures, stderr } = project.jest();

  expect(failures).toEqual({
    'scores::late_levels_give_the_most': expect.stringContaining('src/main.rs:17:5'),
    'runs to its end': expect.stringContaining('1 of the 3 tests did not run'),
  });
  expect(passed).toBe(2);
  expect(stderr).toContain('1 skipped');
});
