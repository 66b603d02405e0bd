/** See fixtures/explore/puzzles.c. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixturePath } from '../../support/diagnostics';
import { COMMAND, command } from '../../support/project';
import { fileWith, scratch } from '../../support/roms';

const ROM = fixturePath('explore/gba.elf');
const exploreInto = (out, ...flags) => command(['explore', ROM, '--out', out, '--workers', '1', ...flags]);
const contentsOf = (folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.includes('.'))
    .sort()
    .map((name) => [name, readFileSync(join(folder, name), 'utf8')]);

test('writes the same for any number of workers, and goes on from a copy of the folder', () => {
  const [one, two, merged] = [scratch(), scratch(), scratch()];
  const flags = ['--frames', '12000', '--buttons', 'A,DOWN,START'];
  const { status, stdout } = exploreInto(one, ...flags);
  exploreInto(two, ...flags, '--workers', '2');
  expect(stdout).toMatch(/was frozen[^]*3 failures/);
  expect(status).toBe(1);
  expect(contentsOf(two)).toEqual(contentsOf(one));

  cpSync(one, join(merged, 'job-1'), { recursive: true });
  expect(exploreInto(merged, '--frames', '1').stdout).toMatch(/^Going on from[^]*3 failures/);
  expect(readdirSync(join(merged, 'failures'))).toEqual(readdirSync(join(one, 'failures')));
});

test('the replay that meets --until starts at power-on', () => {
  const out = scratch();
  const input = fileWith('maze.keys', 'wait 5\nset scene MAZE\nhold LEFT\nwait 2\n');
  expect(exploreInto(out, '--input', input, '--until', 'y == 3', '--frames', '20000').status).toBe(0);
  const replay = `${readFileSync(join(out, 'reached.keys'), 'utf8')}expect y == 3\n`;
  expect(command(['run', ROM, '--input', fileWith('checked.keys', replay)]).status).toBe(0);
});

(process.platform === 'win32' ? test.skip : test)(
  'Ctrl+C leaves all that was found',
  async () => {
    const out = scratch();
    const child = spawn(process.execPath, [COMMAND, 'explore', ROM, '--out', out, '--workers', '1', '--time', '600']);
    child.stdout.once('data', () => child.kill('SIGINT'));
    expect(await once(child, 'exit')).toEqual([1, null]);
    expect(readdirSync(out)).toEqual(expect.arrayContaining(['failures', 'replays', 'index.html']));
  },
  60_000,
);
