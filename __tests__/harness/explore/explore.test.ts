/** See fixtures/explore/puzzles.c. */
import { boot, explore, parseInput } from '../../../index';
import { isWholeRun } from '../../../harness/explore/code-map';
import { placeOfTrouble } from '../../../harness/explore/findings';
import { KnownPlays } from '../../../harness/explore/known-plays';
import { playOfScript, scriptOf } from '../../../harness/explore/play';
import { Trip } from '../../../harness/explore/tree';
import { assemble, load, storeByte, storeHalfword } from '../../support/arm';
import { fixturePath, lineOf, sessionOf } from '../../support/diagnostics';

const puzzle = (scene, console = 'gba', options?) =>
  boot(fixturePath(`explore/${console}.elf`), options)
    .run(5)
    .set('scene', scene);
const line = (comment) => lineOf('explore/puzzles.c', comment);

test.each(['gba', 'ps1'])(
  '%s: each failure is found once, at its line, with a short script that shows it',
  (console) => {
    const game = puzzle('TRAPS', console).set('cursor', 2);
    const { failures, frames } = explore(game, {
      frames: 4000,
      buttons: ['DOWN', 'UP', console === 'gba' ? 'A' : 'CROSS'],
    });

    const lines = failures.map(({ panic }) => panic.line).sort((a, b) => a - b);
    expect(lines).toEqual([line('fault'), line('crash'), line('hang')]);
    for (const { panic, fault, script } of failures) {
      const again = game.fork().play(parseInput(String(script)));
      if (fault) expect(again.faults).toMatchObject([{ kind: 'null-access', frame: panic.frame }]);
      else expect(again.panic).toEqual(panic);
      expect(script.steps.length).toBeLessThan(12);
    }
    expect(frames).toBeLessThanOrEqual(4000);
    expect([game.frame, game.panic]).toEqual([5, undefined]);
  },
);

test('finds a code of ten buttons among a clock, dice and a count of steps, with no symbols and no hint', () => {
  const scene = puzzle('CODE').addressOf('scene');
  const game = boot(fixturePath('explore/gba.elf'), { symbols: false }).run(5).write8(scene, 2);
  const { reached } = explore(game, { frames: 40_000, seed: 3, until: (fork) => fork.read8(scene) === 5 });

  expect(game.play(reached).read8(scene)).toBe(5);
  expect(reached.steps.length).toBeLessThan(16);
});

test('the way through a maze is one press for each step, with none of the wandering that found it', () => {
  const until = (game) => game.variable('x') === 3 && game.variable('y') === 5;
  const { reached } = explore(puzzle('MAZE'), { frames: 20_000, until });

  // From the map in puzzles.c.
  const way = `${'RIGHT '.repeat(6)}DOWN DOWN LEFT LEFT DOWN DOWN LEFT LEFT`.split(' ');
  expect(String(reached).match(/LEFT|RIGHT|UP|DOWN/g)).toEqual(way);
  expect(reached.steps.length).toBeLessThanOrEqual(way.length + 2);
});

test('with no symbols, traps are told apart by their address and wild jumps by the last call', () => {
  const placeOf = (message, ...addresses) =>
    placeOfTrouble({
      kind: 'undefined-instruction',
      message,
      backtrace: addresses.map((address) => ({ address })),
    } as never);
  expect(placeOf("A compiler's trap was reached", 2, 8)).not.toBe(placeOf("A compiler's trap was reached", 4, 8));
  expect(placeOf('Undefined instruction', 2, 8)).toBe(placeOf('Undefined instruction', 4, 8));
  expect(placeOf('Undefined instruction', 2, 8)).not.toBe(placeOf('Undefined instruction', 2, 16));
});

test('what the plays of an earlier search share is played once', () => {
  const plays = [[1, 2, 3, 4], [1, 2, 5], [1, 2], [1, 2, 5, 6], [7]].map((play) => Uint16Array.from(play));
  const known = new KnownPlays(new Trip(undefined, new Uint16Array()).spotAt(0), plays);
  const walks = [];
  for (let walk; (walk = known.next());) {
    walks.push([[...walk.from.past], [...walk.play]].join(' + '));
    known.pass(walk, new Trip(walk.from, walk.play).spotAt(walk.play.length));
  }
  expect(walks).toEqual([' + 1,2,3,4', ' + 7', '1,2 + 5', '1,2,5 + 6']);
});

test('a flood of faults hides no crash and keeps within the frames, also where the state grows on the way', () => {
  const [DISPSTAT, IE, IF] = [0x04000004, 0x04000200, 0x04000202];
  const [KEYINPUT, OAM, EWRAM_MIRROR] = [0x04000130, 0x07000000, 0x02040000];
  const [HALT, LOAD_HALFWORD, UNDEFINED] = [0xef020000, 0xe1d010b0, 0xe7f000f0];
  const wakeAtBlanks = [storeHalfword(DISPSTAT, 8), storeHalfword(IE, 1)];
  const steps = Array(6).fill([HALT, storeHalfword(IF, 1), load(0, KEYINPUT), LOAD_HALFWORD]);
  // The first store through a mirror gives the core a record of such stores.
  const rom = assemble(
    wakeAtBlanks,
    steps,
    storeHalfword(EWRAM_MIRROR, 0),
    Array(40).fill(storeByte(OAM)),
    steps,
    UNDEFINED,
  );

  const { failures, frames } = explore(boot(rom), { frames: 1500 });

  const kinds = failures.map(({ panic }) => panic.kind).sort();
  expect(kinds).toEqual([...Array(32).fill('fault'), 'undefined-instruction']);
  expect(frames).toBeLessThanOrEqual(1500);
});

test('a hint leads the way', () => {
  const { reached } = explore(puzzle('CODE').set('matched', 4), {
    frames: 12_000,
    progress: (game) => game.variable('matched'),
    until: (game) => game.variable('scene') === 'WON',
  });
  expect(reached).toBeDefined();
});

test('broken checks are told apart by where they throw, not by their words', () => {
  const check = (game) => {
    if (game.variable('x') > 2) throw new Error(`x is ${game.variable('x')} in frame ${game.frame}`);
    if (game.variable('steps') > 3) throw new Error('tired');
  };
  const { failures } = explore(puzzle('MAZE'), { frames: 1500, check });
  expect(failures.map(({ error }) => (error as Error).message.split(' ')[0]).sort()).toEqual(['tired', 'x']);
});

test('a missed frame is a failure only when asked for, and names the function', () => {
  const options = { frames: 400, buttons: ['B'] };
  expect(explore(puzzle('SLOW'), { ...options, frames: 100 }).failures).toEqual([]);
  const { failures } = explore(puzzle('SLOW'), { ...options, frameRate: true });
  expect(failures.map(({ error }) => (error as Error).message)).toEqual([
    expect.stringMatching(/missed frame .* think/),
  ]);
});

test('the replays run all the code that was reached, and a seed settles the result', () => {
  const game = puzzle('MAZE').hold('RIGHT');
  const result = explore(game, { frames: 1500, seed: 7 });
  const halfwords = new Set();
  for (const script of result.replays) {
    const fork = game.fork();
    const run = (made) => {
      for (let at = made.start; isWholeRun(made) && at < made.end; at += 2) halfwords.add(at);
    };
    const stop = sessionOf(fork).probing.follow({ run });
    fork.play(script);
    stop();
  }
  expect(2 * halfwords.size).toBeGreaterThanOrEqual(result.code);
  expect(result.code).toBeGreaterThan(200);
  expect(explore(game, { frames: 1500, seed: 7 })).toEqual(result);
});

test('a game that has already failed does not pass, and a goal that is met needs no input', () => {
  const frozen = puzzle('TRAPS').set('cursor', 4).press('A').run(10);
  expect(explore(frozen).failures).toMatchObject([{ panic: { kind: 'hang' }, script: { frames: 0 } }]);
  expect(explore(puzzle('WON'), { until: (game) => game.variable('scene') === 'WON' }).reached.frames).toBe(0);
});

test.each([
  [{ frame: 5 }, /frames/],
  [{ frames: 0 }, /frames must be/],
  [{ buttons: ['STRAT'] }, /START/],
  [{ until: 'scene == WON' }, /until must be a function/],
  [{ check: async () => undefined }, /must not be async/],
  [{ until: (game) => game.run(1).frame > 99 }, /may only look/],
])('refuses %p', (options, message) => {
  expect(() => explore(puzzle('MAZE'), options as never)).toThrow(message);
});

test('any input survives being written as a script', () => {
  const { spec } = sessionOf(puzzle('MAZE')).core;
  const play = Uint16Array.of(0, 1, 1, 0, 0, 17, 16, 16, 16, 2, 0, 3, 3, 1, 1, 1, 0);
  expect(playOfScript(spec, parseInput(String(scriptOf(spec, [0], play))))).toEqual(play);
});
