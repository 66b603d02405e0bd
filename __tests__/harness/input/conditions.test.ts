/** The lines of a replay that wait for the game, set its state and check it. See fixtures/builds/game.c. */
import { boot, parseInput } from '../../../harness/api';
import { driverOf } from '../../../harness/api/internals';
import { reproduce } from '../../../harness/replays';
import { command } from '../../support/project';
import { build, failureOf, fileWith, fixture, probe } from '../../support/roms';

const play = (text, name = 'first') => boot(build(name), { allowPanic: true }).play(parseInput(text, 'run.keys'));

// Five frames of loading and the wait of the first step: the buttons are first read in frame 7.
describe('skip lag', () => {
  const LEVEL = 'wait 3\npress START\nhold RIGHT\nwait 10\n';

  test('counts only the frames in which the buttons are read', () => {
    expect(play('skip lag\nwait 1').frame).toBe(7);
    expect(play('wait 2\nskip lag\nwait 1', 'slow-to-load').frame).toBe(10);
    expect(play('skip lag\nwait 1').run(1).frame).toBe(8);
  });

  test('gives the same picture after longer loading, where a plain replay does not', () => {
    const [first, slow] = ['first', 'slow-to-load'].map((name) => play(`skip lag\n${LEVEL}`, name));
    expect([first.frame, slow.frame]).toEqual([6 + 17 + 5, 9 + 17 + 8]);
    expect(slow.screen().png()).toEqual(first.screen().png());
    expect(slow.variable('player.x')).toBe(110);
    expect(play(`wait 6\n${LEVEL}`, 'slow-to-load').screen().png()).not.toEqual(
      play(`wait 6\n${LEVEL}`).screen().png(),
    );
  });

  test("on the PS1, counts the game's look at the pad and not the kernel's poll", () => {
    const game = play('skip lag\nwait 2\npress START\nwait 4', 'kernel-pads');
    // The first poll is in frame 2.
    expect([game.frame, game.variable('steps'), game.variable('steps_with_a_button')]).toEqual([1 + 3 * 10, 10, 2]);
  });

  test('lag runs only frames in which they are not', () => {
    expect([4, 6, 100].map((most) => play(`lag ${most}`).frame)).toEqual([4, 6, 6]);
  });

  test('fails at its own line for a game that reads them no more', () => {
    expect(() => play('wait 2\nskip lag\nwait 2\nhold B\nwait 2')).toThrow(
      /^run\.keys:5: .*for 3,600 frames[^]*at load/,
    );
  });
});

describe('until', () => {
  test.each([
    // TITLE is 0, as all memory is before the start-up code has run.
    ['until scene == TITLE', 6],
    ['until scene != LOADING', 6],
    ['until scene < 7', 6],
    ['wait 9\nuntil scene == Scene::TITLE', 9],
    ['hold START\nuntil last_scene >= LEVEL', 12],
    ['hold START\nuntil hero->lives==3', 12],
    ['hold START\nuntil log "level #2" # the comment', 12],
    ['hold START\nUNTIL call start_level', 7],
    ['hold RIGHT\nuntil player.x > 0x6D within 16', 16],
    ['wait 6\npress A\nuntil log "ouch"', 10],
    ['wait 6\npress A\nhold A\nuntil log "ouch"', 11],
  ])('%j stops at frame %d', (text, frame) => expect(play(text).frame).toBe(frame));

  test.each([
    [
      'until scene == LEVEL',
      'run.keys:1: until scene == LEVEL did not hold within 600 frames, by frame 600: scene is TITLE',
    ],
    ['hold RIGHT\nuntil player.x > 109 within 15', 'within 15 frames, by frame 15: player.x is 109'],
    ['until hero->lives != 9 within 9', 'the pointer is null'],
    ['until call start_level within 9', 'it was not called'],
    [
      'wait 6\npress A\nuntil log "ouch"\nuntil log "ouch" within 3',
      /^run\.keys:4: .*the last record is \[7\] info {2}ouch/,
    ],
  ])('%j runs out', (text, message) => expect(() => play(text)).toThrow(message));

  test('tells where the program is, or of its exit', () => {
    expect(() => play('until scene == LEVEL within 2')).toThrow(/at load \(.*game\.c/);
    expect(() => probe().play(parseInput('hold SELECT\nuntil jumps == 1'))).toThrow('exited with code 3');
  });
});

test('set and expect', () => {
  const lines = [
    ...[
      'set rng_seed 8',
      'wait 7',
      'expect rng_seed == 8',
      'expect speed == 0.1',
      'set offset = -0x10',
      'expect offset <= -16',
    ],
    ...['set last_scene LOADING', 'expect last_scene == 7', 'set scene LEVEL', 'expect scene > TITLE'],
    ...['set player {"x": 5, "lives": 1}', 'expect player.lives == true', 'press A', 'expect log "0 left"'],
  ];
  expect(play(lines.join('\n')).variable('player')).toEqual({ x: 5, lives: 0 });
  expect(failureOf(() => play('wait 7\nexpect player.lives >= 3\npress A\nexpect player.lives >= 3'))).toBe(
    'run.keys:4: expect player.lives >= 3 is false in frame 11: player.lives is 2 (line 4)',
  );
  expect(() => play('set player.lives 256')).toThrow(/^run\.keys:1: .*does not fit/);
  expect(() => play('wait 9\nexpect player != 1')).toThrow('name one number');
});

test.each([
  ['expect scene != TITEL', 'Unknown enumerator "TITEL". Nearest: TITLE'],
  ['expect last_scene != TITEL', '"TITEL"'],
  ['until scen == 1', 'Nearest: scene'],
  ['set rng_sed 1', 'Nearest: rng_seed'],
  ['until call start_levl', 'start_level'],
  ['until scene = 1', 'A condition is like'],
  ['until log ready', 'A condition is like'],
  ['expect scene == 1,5', 'A value is a number'],
  ['until scene == 1 within', 'The number of frames is missing'],
  ['set rng_seed', 'needs a variable and a value'],
  ['skip frames', 'Nearest: lag'],
])('%j is refused before any of the replay is played', (line, message) => {
  const game = boot(build('first'));
  const failure = failureOf(() => game.play(parseInput(`wait 9\n${line}`, 'run.keys')));
  expect(failure).toMatch(/^run\.keys:2: /);
  expect(failure).toContain(message);
  expect(game.frame).toBe(0);
});

test('the new lines print as they are read, and a snapshot keeps its name', () => {
  const text =
    'skip lag\nlag 3\nuntil a->b[1] <= -2 within 9\nuntil log "a  \\"#\\" within 2"\nexpect call A<int>::f\nset *(u8*)0x02000000 1\n';
  expect(String(parseInput(text))).toBe(text);
  expect(parseInput('snapshot the log "a # b"').steps).toMatchObject([{ name: 'the log "a' }]);
});

test("a run's own replay holds the test's writes", () => {
  const game = boot(build('first')).write8(0x02000001, 7).set('rng_seed', 30).run(7).write32('offset', -2);
  game.set('player', { x: 50 }).set('scene', 'TITLE').press('START').write16(0x06000000, 0x1f).run(9);
  const { text, isWhole } = reproduce(driverOf(game).session);
  expect(text).toBe(
    'set *(u8*)0x02000001 0x07\nset rng_seed 30\nwait 7\nset offset -2\nset player {"x":50}\nset scene TITLE\n' +
      'press START\nset *(u16*)0x06000000 0x001F\nwait 9\n',
  );
  expect(isWhole).toBe(true);
  const again = play(text);
  expect([again.cycles, again.read8(0x02000001), again.screen().png()]).toEqual([game.cycles, 7, game.screen().png()]);
  expect(
    boot(fixture('probe.gba'), { symbols: false }).play(parseInput('set *(u8*)0x02000001 7')).read8(0x02000001),
  ).toBe(7);
});

test('the command plays them, and fails with status 1', () => {
  const input = fileWith('run.keys', 'skip lag\npress A\nexpect player.lives == 3\n');
  const { status, stderr, stdout } = command(['run', build('first'), '--input', input, '--json']);
  expect([status, JSON.parse(stdout).frames]).toEqual([1, 10]);
  expect(stderr).toContain('run.keys:3: expect player.lives == 3 is false in frame 10');
});
