/** See fixtures/builds/game.c. */
import { command } from '../../support/project';
import { build, example, fileWith } from '../../support/roms';

const LEVEL = 'wait 8\npress START\nwait 8\nhold RIGHT\nwait 5\npress A\n';
const diff = (name, text, ...flags) =>
  command(['diff', build('first'), build(name), '--input', fileWith('run.keys', text), ...flags]);

test('addresses that moved, and a struct laid out anew, are no difference', () => {
  const { status, stdout } = diff('moved', LEVEL);
  expect(stdout).toMatch(/^The builds do not differ in 29 frames\.\n[^]*Variables: the same, in \d+ globals/);
  expect(status).toBe(0);
});

test('gives the first frame, the variable, both values and the lines that wrote them', () => {
  const { status, stdout } = diff('faster-hero', `${LEVEL}expect player.x < 110`);
  expect(stdout).toMatch(/^The builds first differ in frame 21\./);
  expect(stdout).toMatch(/player\.x\n +old: 101, .*game\.c:\d+.*\n +new: 102, .*game\.c:\d+/);
  expect(stdout).toMatch(/Picture, from frame 21:\n +2 pixels differ/);
  expect(stdout).toMatch(/Outcome, from frame 29:\n.*\n.*run\.keys:7: expect/);
  expect(stdout).toMatch(/Log: the same\nSound: the same\n/);
  expect(stdout).toMatch(/Cycles per frame: [\d,]+ to [\d,]+/);
  expect(status).toBe(1);
});

test('under skip lag, longer loading is no difference', () => {
  expect(diff('slow-to-load', LEVEL).stdout).toMatch(
    /^The builds first differ in frame 6\.[^]*old: TITLE.*\n +new: LOADING/,
  );
  expect(diff('slow-to-load', `skip lag\n${LEVEL}`).status).toBe(0);
});

test('what cannot be compared is a wrong call', () => {
  expect(diff('moved', 'expect player.lives == 9')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('on both builds'),
  });
  expect(command(['diff', build('first'), example('ps1-cube/build/cube.exe')]).stderr).toContain('new one for the PS1');
});
