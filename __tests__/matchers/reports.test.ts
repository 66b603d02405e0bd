/** The matchers on what a program says and does: its log, panics, faults and exit. */
import '../../matchers/setup';
import { failureOf, probe } from '../support/roms';

describe('toHaveLogged', () => {
  const game = probe().run(12).press('A').press('A');

  test.each([['read'], [/^jump 2$/g], ['jump', { times: 2 }], ['tenth', { level: 'warn' }], ['fly', { times: 0 }]])(
    '%s %j holds, and fails under .not',
    (...args) => {
      expect(game).toHaveLogged(...args);
      expect(() => expect(game).not.toHaveLogged(...args)).toThrow('Expected not');
    },
  );

  test.each([['READY'], ['jump', { times: 1 }], ['tenth', { level: 'info' }]])('%s %j fails', (...args) => {
    expect(game).not.toHaveLogged(...args);
    expect(() => expect(game).toHaveLogged(...args)).toThrow('and found');
  });

  test('a failure shows the nearest records first', () => {
    expect(failureOf(() => expect(game).toHaveLogged('tenht'))).toContain('The nearest records:\n  [10] warn  tenth');
  });

  test('dropped records still count, before and during the wait', () => {
    const flooded = probe({ logCapacity: 5 }).hold('L').run(5);
    expect(flooded.log.map(({ text }) => text)).toEqual(Array(5).fill('noise'));
    expect(flooded).toHaveLogged('noise', { times: 40 });
    expect(() => expect(flooded).not.toHaveLogged('ready')).toThrow('found 1');
    expect(() => expect(flooded).not.toHaveLogged('tenth', { within: 20 })).toThrow('found 1');
  });

  test('control characters from the ROM do not reach the terminal', () => {
    const noisy = probe().run(2).press('DOWN');
    expect(failureOf(() => expect(noisy).toHaveLogged('nothing'))).toContain('\\u001b[2J');
  });

  test('wrong arguments cannot pass under .not', () => {
    expect(() => expect(game).not.toHaveLogged(undefined)).toThrow('must be a string or a regular expression');
    expect(() => expect(game).not.toHaveLogged('x', { level: 'warning' })).toThrow('level must be one of');
  });
});

describe('toHavePanicked', () => {
  const panicked = (options?) => probe(options).run(2).press('B');

  test.each([
    undefined,
    { file: 'lives.rs', line: 41, column: 17 },
    { file: './src\\lives.rs' },
    { message: 'lives left' },
    { message: /^no/ },
  ])('%j claims the panic', (pattern) => {
    const game = panicked();
    expect(game).toHavePanicked(pattern);
    expect(game).toHaveLogged('ready');
  });

  test.each([
    { file: 'ives.rs' },
    { file: 'lib/lives.rs' },
    { line: 42 },
    { column: 1 },
    { message: 'some' },
    { function: 'nothing' },
  ])('%j does not match', (pattern) => {
    expect(() => expect(panicked()).toHavePanicked(pattern)).toThrow(`Expected ${Object.keys(pattern)[0]}`);
    expect(panicked({ allowPanic: true })).not.toHavePanicked(pattern);
  });

  test('fails with no panic, and under .not with one', () => {
    expect(() => expect(probe()).toHavePanicked({ within: 5 })).toThrow('has not panicked by frame 5');
    expect(() => expect(panicked({ allowPanic: true })).not.toHavePanicked()).toThrow('no lives left');
  });

  test('"not this panic" does not excuse another', () => {
    expect(() => expect(panicked()).not.toHavePanicked({ line: 1 })).toThrow('no lives left');
  });

  test('an unclaimed panic fails the next matcher, whichever way it points', () => {
    const game = panicked();
    expect(failureOf(() => expect(game).toHaveLogged('ready'))).toMatch(
      /panicked in frame 3: no lives left[^]*lives\.rs:41:17/,
    );
    expect(() => expect(game).not.toHaveLogged('nothing')).toThrow('no lives left');
    expect(() => expect(probe().hold('B')).not.toHaveLogged('nothing', { within: 5 })).toThrow('no lives left');
  });

  test('a claim on a fork counts for the panic that it shares', () => {
    const game = panicked();
    expect(game.fork()).toHavePanicked();
    expect(game).toHaveLogged('ready');
  });
});

test('toHaveFaulted', () => {
  const game = probe().run(2);
  expect(game).not.toHaveFaulted('byte-write-to-video');
  expect(() => expect(game).toHaveFaulted('byte-write-to-video')).toThrow('has made no byte-write-to-video fault');
  expect(game.hold('UP')).toHaveFaulted('byte-write-to-video', { within: 2 });
  expect(game).not.toHaveFaulted('misaligned-access');
  expect(() => expect(game).not.toHaveFaulted()).toThrow(/byte-write-to-video.*probe\.c:\d+/);
  expect(() => expect(game).not.toHaveFaulted('byte-write')).toThrow('must be one of');
});

test('toHaveExited', () => {
  const game = probe().run(2);
  expect(game).not.toHaveExited();
  expect(() => expect(game).toHaveExited(0)).toThrow('has not exited');
  expect(game.hold('SELECT')).toHaveExited(3, { within: 2 });
  expect(() => expect(game).toHaveExited(0, { within: 5 })).toThrow('exited with code 3, not 0');
  expect(() => expect(game).not.toHaveExited(3)).toThrow('exited with code 3');
});

test.each(
  Object.keys(expect(0)).filter((name) =>
    /^to(Have(Pixel|Written|Logged|Panicked|Faulted|Exited)|Keep|Match(Frame|Image|Trace|Log|Replay|Audio))/.test(name),
  ),
)('%s takes only a machine, under .not too', (name) => {
  for (const received of [undefined, {}, probe().run(1).screen()]) {
    expect(() => expect(received)[name]()).toThrow('must be a machine');
    expect(() => expect(received).not[name]()).toThrow('must be a machine');
  }
});

test.each([
  'toMatchFrameSnapshot',
  'toMatchLogSnapshot',
  'toMatchTraceSnapshot',
  'toMatchReplay',
  'toMatchAudioSnapshot',
])('%s refuses .not', (name) => expect(() => expect(probe().run(1)).not[name]()).toThrow('cannot be used with .not'));
