import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readWav } from '../../../harness/audio/wav';
import { command } from '../../support/project';
import { fileWith, fixture, probe, scratch } from '../../support/roms';

const run = (replay, ...flags) =>
  command(['run', fixture('probe.gba'), '--input', fileWith('in.keys', replay), ...flags]);

test("prints the log and the trace as text, and ends at the replay's end", () => {
  const { status, stdout, stderr } = run('wait 10\npress DOWN', '--trace', 'bg1hofs');
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /^\[1\] info {2}ready\n\[10\] warn {2}tenth\n\[10:160\] BG1HOFS = 0x000A.*\n\[11\] .*\\u001b\[2J\n$/,
  );
  expect(stderr).toContain('Ran 14 frames');
});

test('a panic ends the run with status 1, and an exit with its code', () => {
  const panicked = run('wait 2\npress B\nwait 100', '--json');
  expect(panicked.status).toBe(1);
  const result = JSON.parse(panicked.stdout);
  expect(Object.keys(result)).toEqual(['console', 'frames', 'cycles', 'log', 'panic', 'faults', 'exitCode']);
  expect(result).toMatchObject({ console: 'gba', frames: 3, panic: { line: 41 }, exitCode: null });
  expect(run('wait 2\npress SELECT').status).toBe(3);
  expect(run('wait 2\npress UP', '--strict').status).toBe(1);
});

test('an exit code of 256 does not become 0', () => {
  // mov r0, #256; swi 0x27
  expect(command(['run', fileWith('a.gba', new Uint32Array([0xe3a00c01, 0xef270000]))]).status).toBe(1);
});

test('writes each file that it is asked for', () => {
  const folder = scratch();
  const flags = ['png', 'wav', 'coverage', 'profile', 'report'].flatMap((flag) => [`--${flag}`, join(folder, flag)]);
  expect(run('wait 1\npress START', '--frames', '31', ...flags).status).toBe(0);
  const read = (name) => readFileSync(join(folder, name));
  expect(read('png')).toEqual(probe().run(31).screen().png());
  expect(String(read('coverage'))).toContain('FNDA:1,tone');
  expect(JSON.parse(read('profile')).nodes.map(({ callFrame }) => callFrame.functionName)).toContain('wait_vblank');
  expect(String(read('report'))).toContain('"text":"ready"');

  // A quarter of a second holds 128 periods of the 512 Hz tone.
  const { samples, sampleRate } = readWav(join(folder, 'wav'));
  const left = samples.filter((_, i) => i % 2 === 0).slice(-sampleRate / 4);
  const middle = (Math.min(...left) + Math.max(...left)) / 2;
  expect(Math.abs(left.filter((value, i) => value > middle && left[i - 1] <= middle).length - 128)).toBeLessThanOrEqual(
    1,
  );
});

test.each([
  [['run', 'none.gba'], 'none.gba: no such file'],
  [['run', fixture('probe.gba'), '--frames', '1e3'], 'must be a whole number'],
  [['run', fixture('probe.gba'), '--trace', 'DISPCTN'], 'Nearest: DISPCNT'],
  [['walk'], 'unknown command'],
])('%j exits with status 2', (args, message) => {
  expect(command(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test('colour follows FORCE_COLOR and NO_COLOR', () => {
  const colours = (env) => command(['run', 'none.gba'], { env }).stderr.includes('\x1b[31m');
  expect([{}, { FORCE_COLOR: '1' }, { FORCE_COLOR: '1', NO_COLOR: '1' }].map(colours)).toEqual([false, true, false]);
});
