/** Slips in a test that must not turn into a pass. */
import { boot, parseInput } from '../../harness/api';
import '../../matchers/setup';
import { RETURN, SPIN, WAIT_FOR_VBLANK, assemble, fatal, forever, storeByte } from '../support/arm';
import { probe } from '../support/roms';

test('a pattern in place of options is refused, and does not match everything', () => {
  const game = probe({ allowPanic: true }).run(2).press('UP+B');
  expect(() => expect(game).toHavePanicked(/another/)).toThrow('Options must be an object');
  expect(() => expect(game).toHaveFaulted(/unmapped/)).toThrow('The kind of fault must be');
  expect(() => expect(game).toMatchFrameSnapshot(/name/)).toThrow('must be a string');
});

test('options in the wrong place are refused, and not ignored', () => {
  expect(() => expect(probe()).not.toHaveLogged('tenth', {}, { within: 20 })).toThrow('at most 2 arguments');
  expect(() => expect(probe()).not.toHavePanicked({}, { within: 20 })).toThrow('at most 1 argument');
  expect(() => expect(probe()).toMatchLogSnapshot('name')).toThrow('no arguments');
});

test.each([
  ['toHaveLogged', 'tenth'],
  ['toHaveWritten', 'BG1HOFS'],
])('%s with times: 0 must hold for all of within', (matcher, what) => {
  const game = probe();
  expect(game)[matcher](what, { times: 0, within: 9 });
  expect(game.frame).toBe(9);
  expect(() => expect(probe())[matcher](what, { times: 0, within: 20 })).toThrow('by frame 10');
  expect(probe()).not[matcher](what, { times: 0, within: 20 });
});

test('a frame that has not run cannot be said to have no write', () => {
  expect(() => expect(probe().run(9)).not.toHaveWritten('BG1HOFS', { frame: 10 })).toThrow('one that has run');
});

test('a program that has exited makes no golden sound', () => {
  expect(() => expect(probe().run(2).press('SELECT')).toMatchAudioSnapshot()).toThrow('has exited');
});

test('a replay does not take the last frame of a program that has exited for a later one', () => {
  const replay = parseInput('wait 2\nhold SELECT\nwait 60\nsnapshot level');
  const game = probe();
  expect(() => expect(game).toMatchReplay(replay)).toThrow(
    /exited with code \d+ in frame 3, so level \(frame 62, input:4\) was never reached/,
  );
  expect(game).toHaveExited(3);
});

test('toEqual compares screens by their pixels, and refuses two machines', () => {
  const [game, twin] = [probe().run(10), probe().run(10)];
  expect(game.screen()).toStrictEqual(twin.screen());
  expect(game.screen()).not.toEqual(twin.run(1).screen());
  expect(() => expect(game).toEqual(twin)).toThrow('Two machines cannot be compared');
  expect([game]).toEqual([game]);
});

test('a missing logo is a fault only to one who asks for it', () => {
  const game = boot(assemble(SPIN)).run(1);
  expect(game.faults).toEqual([]);
  expect(game).not.toHaveFaulted();
  expect(game).toHaveFaulted('bad-header');
});

test('under strict, a function that faults throws at every call', () => {
  const game = boot(assemble(SPIN, storeByte(0x06000000), RETURN), { strict: true });
  for (let i = 0; i < 3; i++) expect(() => game.call(0x08000004)).toThrow('byte-write-to-video');
});

describe('a claim', () => {
  const FIRST = fatal('panicked at a.rs:4:5:');

  test.each([
    ['prints it again', forever(fatal('panicked at a.rs:4:5: again'), WAIT_FOR_VBLANK)],
    ['adds the message later', [FIRST, WAIT_FOR_VBLANK, fatal('the message'), SPIN]],
  ])('lasts while the handler %s', (_, code) => {
    const game = boot(assemble(code));
    expect(game).toHavePanicked({ line: 4, within: 1 });
    expect(game.run(5)).not.toHaveExited();
  });

  test('does not cover the next panic', () => {
    const game = boot(assemble(FIRST, WAIT_FOR_VBLANK, fatal('panicked at a.rs:9:5: next'), SPIN));
    expect(game).toHavePanicked({ line: 4, within: 1 });
    expect(() => expect(game.run(5)).not.toHaveExited()).toThrow('next');
  });
});

test('a panic past those that are kept cannot be denied', () => {
  const panics = Array.from({ length: 1001 }, (_, i) => fatal(`panicked at a.rs:${i + 1}:1: x`));
  const game = boot(assemble(panics, SPIN), { allowPanic: true }).run(8);
  expect(game).toHaveLogged('a.rs:1001');
  expect(() => expect(game).not.toHavePanicked({ line: 1001 })).toThrow('later ones are not kept');
});

test('a panic is claimed by its kind, and by no other', () => {
  const game = boot(assemble(fatal('panicked at a.rs:1:1: x'), SPIN)).run(1);
  expect(() => expect(game).toHavePanicked({ kind: 'hang' })).toThrow('Expected kind');
  expect(() => expect(game).toHavePanicked({ kind: 'dedlock' })).toThrow('Nearest: deadlock');
  expect(game).toHavePanicked({ kind: 'panic' });
});

test('a matcher whose time runs out says where the program is', () => {
  const game = boot(assemble(SPIN));
  expect(() => expect(game).toHaveLogged('never', { within: 3 })).toThrow(/at 0x0800[^]*endless loop/);
});
