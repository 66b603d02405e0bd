import { boot, parseInput } from '../../harness/api';
import '../../matchers/setup';
import { ask, lineOf, started } from '../support/diagnostics';
import { Project } from '../support/project';
import { failureOf, probe } from '../support/roms';

describe('toKeepFrameRate', () => {
  test('holds for a light game, runs on, and fails under .not', () => {
    const game = probe().run(2);
    expect(game).toKeepFrameRate({ frames: 5, maxLoad: 0.1 });
    expect(game.frame).toBe(7);
    expect(() => expect(game).not.toKeepFrameRate({ frames: 2 })).toThrow('Of 2 frames, 0 missed');
  });

  test('a heavy frame fails, and its functions are named', () => {
    const message = failureOf(() => expect(probe().run(2).hold('R')).toKeepFrameRate({ frames: 3, maxLoad: 0.1 }));
    expect(message).toMatch(/3 over 10\.0%[^]*The worst is frame \d[^]*% {2}main \(probe\.c/);
  });

  test('a replay is measured while it plays', () => {
    const replay = parseInput('wait 3\nhold R\nwait 2');
    const game = probe().run(2);
    expect(() => expect(game).toKeepFrameRate({ replay, maxLoad: 0.1 })).toThrow(/Of 5 frames, 0 missed and [12] over/);
    expect(game.frame).toBe(7);
    expect(probe().run(2)).toKeepFrameRate({ replay, maxLoad: 0.1, frames: 3 });
  });

  test('a game that has stopped is told where', () => {
    const game = ask(started('steps-gba.elf'), 5);
    expect(() => expect(game).toKeepFrameRate({ frames: 8 })).toThrow(
      `it stays in a loop in main (steps.c:${lineOf('steps.c', 'stopped')})`,
    );
  });

  test('a program that exits fails both ways', () => {
    const games = [0, 1].map(() => probe().run(2).hold('SELECT'));
    expect(() => expect(games[0]).toKeepFrameRate()).toThrow('has exited');
    expect(() => expect(games[1]).not.toKeepFrameRate()).toThrow('has exited');
    for (const game of games) expect(game).toHaveExited(3);
  });

  test('a program that never waits keeps no rate', () => {
    // add r0, r0, #1; b .-4
    const busy = boot(new Uint32Array([0xe2800001, 0xeafffffd]).buffer).run(1);
    expect(() => expect(busy).toKeepFrameRate({ frames: 2 })).toThrow('never seen to wait');
  });

  test('a load in percent is refused', () => {
    expect(() => expect(probe()).toKeepFrameRate({ maxLoad: 80 })).toThrow('maxLoad must be');
  });
});

test('the coverage reporter adds up all workers', () => {
  const project = new Project({ reporters: ['default', ['jest-rom/coverage', { lcov: 'rom.lcov' }]] })
    .tests("test('jumps', () => { probe().run(2).press('A'); });", 'a.test.js')
    .tests("test('plays', () => { probe().run(2).fork().press('START'); });", 'b.test.js');
  const { status, stderr } = project.jest(['--maxWorkers=2', '--no-cache']);
  expect(status).toBe(0);
  expect(stderr).toMatch(/ROM coverage[^]*probe\.c +\| +[\d.]+ \| +100/);
  const lcov = String(project.read('rom.lcov'));
  expect(lcov).toContain('FNDA:2,main');
  expect(lcov).toContain('FNDA:1,tone');
});
