import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { boot, link, parseInput } from '../../../harness/api';
import { reproduce } from '../../../harness/replays';
import '../../../matchers/setup';
import { fixturePath, sessionOf } from '../../support/diagnostics';
import { command } from '../../support/project';
import { fileWith, ROOT } from '../../support/roms';

const SHOP = join(ROOT, 'examples/gba-power-cut/build/one-slot.elf');
const TUG = join(ROOT, 'examples/gba-link/build/tug-of-war.elf');
const JOBS = fixturePath('link/link.elf');

const play = (game, text: string) => game.play(parseInput(text, 'run.keys'));
const stateOf = (game) => [game.frame, game.cycles, game.readBytes(0x03000000, 0x100), game.read32('SIOMULTI0')];

/** Gives the replay that is written for a machine, having seen that a new machine comes to the same by it. */
function retold(game, rom: string): string {
  const { text, isWhole } = reproduce(sessionOf(game));
  expect([isWhole, stateOf(play(boot(rom), text))]).toEqual([true, stateOf(game)]);
  return text.replaceAll(`${ROOT}/`, '').replaceAll(/"?(\S*\/)+|\.elf"?/g, '');
}

describe('restart', () => {
  test('the machine goes on from frame 0 with its save, and its spies and conditions go along', () => {
    const game = boot(SHOP);
    const spy = game.spyOn('load_game');
    play(game, 'wait 2\npress A\nhold A\nrestart\nuntil call load_game\nwait 2\nexpect bag.potions == 1');
    expect([game.frame, spy.mock.results.map(({ value }) => value)]).toEqual([3, [false, true]]);
  });

  test('so do its mocks', () => {
    const game = boot(SHOP);
    game.spyOn('load_game').mockReturnValue(false);
    expect(play(game, 'wait 2\npress A\nrestart\nwait 2').variable('bag.potions')).toBe(0);
  });

  test('what would measure only up to it says so', () => {
    const game = boot(SHOP);
    const replay = parseInput('wait 2\nrestart\nwait 2');
    expect(() => expect(game).toKeepFrameRate({ replay })).toThrow('restarts the machine');
    expect(() => game.profile(() => game.play(replay))).toThrow('through a restart');
  });

  test('the power can go in mid-save', () => {
    const cutAt = (place) =>
      play(boot(SHOP), `wait 2\npress A\nhold A\n${place}\nrestart\nwait 2`).variable('bag.potions');
    const { cycles } = boot(SHOP).run(2).press('A').hold('A').runTo('sram.c:24');
    expect([cutAt('stop at save_game'), cutAt(`stop at cycle ${cycles + 60}`), cutAt('wait 2')]).toEqual([1, 0, 2]);
  });

  test("a restarted machine's replay has all its lives", () => {
    const cut = boot(SHOP).run(2).press('A').restart().run(2).hold('A').runTo('write_slot');
    expect(retold(cut.restart().run(1), SHOP)).toBe(
      `wait 2\npress A\nrestart\nwait 2\nhold A\nstop at cycle ${cut.cycles}\nrestart\nwait 1\n`,
    );
  });

  test('or only the last, if no replay could make its save', () => {
    const game = boot(SHOP).run(2);
    game.call('save_game', game.addressOf('bag'));
    expect(reproduce(sessionOf(game.restart().run(3)))).toEqual({
      text: 'wait 3\n',
      isWhole: true,
      isFromRestart: true,
    });
  });
});

describe('several GBAs', () => {
  test('a replay links a second console, and plays and checks both', () => {
    const text = `link\nwait 10\np2 press A\np2 until lead == -1\nexpect lead == -1
      p2 restart\nuntil state == ALONE\np2 wait 3\nlink p1 p2\nuntil state == PULLING\np2 expect lead == 0`;
    expect(play(boot(TUG), text).variable('lead')).toBe(0);
  });

  test('p2 is the other machine of a cable that the test has put in', () => {
    const [parent, child] = [boot(TUG), boot(TUG)];
    link(parent, child);
    play(child, 'wait 10\np2 press A\np2 press A\npress A\nwait 2');
    expect([parent.frame, parent.variable('lead')]).toEqual([24, 1]);
  });

  test("a child's replay boots the parent, with its own ROM, options and buttons", () => {
    const [parent, child] = [boot(JOBS, { dirtyRam: 3 }).run(4), boot(TUG).run(1)];
    link(parent, child);
    parent.write16('RCNT', 0).write16('SIOCNT', 0x6003).set('job', 'CHATTER').hold('B');
    child.run(2).press('A');
    expect(retold(child, TUG).split('\n')).toEqual([
      'wait 1',
      'p2 boot link {"dirtyRam":3}',
      'p2 wait 4',
      'link p2 p1',
      'p2 set *(u16*)0x04000134 0x0000',
      'p2 set *(u16*)0x04000128 0x6003',
      'p2 set job CHATTER',
      'p2 hold B',
      'wait 2',
      'press A',
      '',
    ]);
    expect(child.read16('SIOMULTI0')).not.toBe(0);
  });

  test('partners are followed through unplugging, restarts, other cables and forks', () => {
    const [a, b, c] = [boot(TUG), boot(TUG), boot(TUG)];
    const first = link(a, b);
    b.run(10).press('A');
    a.runTo('on_interrupt');
    first.unplug();
    const twin = b.run(2).fork();
    const second = link(c, b);
    c.run(3).press('A');
    second.unplug();
    link(c.restart(), a.run(1), b, twin);
    const fork = b.press('A').fork().press('A');
    expect(retold(a.run(2), TUG).match(/boot/g)).toHaveLength(4);
    retold(fork, TUG);
  });

  test('a partner that was booted from bytes is put in a file', () => {
    const [a, b] = [boot(TUG), boot(readFileSync(TUG))];
    link(a, b);
    const { text } = reproduce(sessionOf(a.run(10)), (name, bytes) => fileWith(name, bytes));
    expect([play(boot(TUG), text).variable('state'), reproduce(sessionOf(a)).isWhole]).toEqual(['PULLING', false]);
  });

  test("the command tells of every player and every life, and fails for a partner's panic", () => {
    const keys = fileWith('two.keys', `p2 boot "${JOBS}"\nwait 2\nrestart\nlink\np2 set job TRAP\nwait 3`);
    const { status, stdout } = command(['run', TUG, '--input', keys, '--json']);
    expect([status, JSON.parse(stdout)]).toMatchObject([
      1,
      { frames: 3, beforeRestarts: [{ frames: 2 }], others: [{ player: 2, panic: { kind: 'undefined-instruction' } }] },
    ]);
  });
});

test('the lines are written as they are read', () => {
  const text =
    'p2 boot "a #{b.gba" {"save":"\\u0023"}\np3 boot\nlink p3 p1\np3 stop at a.c:4 within 5\nstop at cycle 9\n';
  expect(String(parseInput(text))).toBe(text);
});

test.each([
  ['wait 1\np3 press A', 'run.keys:2: The GBA has no pad "p3"'],
  ['link p1', '2 to 4 players, not 1'],
  ['link p1 p1', 'names a player twice'],
  ['link 2', 'written as p1 or p2'],
  ['boot game.gba', 'is for another player'],
  ['wait 1\np2 boot missing.gba', /run\.keys:2: .*missing\.gba/],
  ['p2 boot {"strcit":true}', 'strict'],
  ['link\np2 boot', 'p2 is switched on already'],
  ['link\np2 expect led == 1', 'lead'],
  ['wait 1\nstop at mian', 'main'],
])('%j is refused before anything is played', (text, message) => {
  const game = boot(TUG);
  expect(() => play(game, text)).toThrow(message);
  expect(game.frame).toBe(0);
});
