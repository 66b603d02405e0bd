/** A program that has exited, or has used what is not emulated, must not pass for one that works. */
import '../../matchers/setup';
import { Project } from '../support/project';
import { failureOf, probe } from '../support/roms';

test('a test fails for an exit or a gap that it has not accounted for', () => {
  const { failures, passed } = new Project()
    .tests(
      `const exited = (options) => probe(options).run(2).press('SELECT');
      const SEMIHOSTING = 0xab, REMOVE_FILE = 0x0e;
      function withGap(options) {
        const game = probe(options).run(2);
        game.swi(SEMIHOSTING, { r0: REMOVE_FILE });
        return game;
      }
      test('unasked', () => expect(exited()).not.toHavePanicked());
      test('allowPanic', () => void exited({ allowPanic: true }));
      test('asked too soon', () => {
        const game = probe().run(2);
        expect(game.exitCode).toBeUndefined();
        game.press('SELECT');
      });
      test('gap', () => expect(withGap({ allowPanic: true })).not.toHaveFaulted('null-access'));

      test('asked last', () => {
        const game = exited();
        expect(game).toHaveLogged('ready');
        expect(game).toHaveExited(3);
      });
      test('read', () => expect(exited().exitCode).toBe(3));
      test('read of a fork', () => expect(exited().fork().exitCode).toBe(3));
      test.failing('expected to fail', () => void exited());
      test('gap claimed', () => expect(withGap()).toHaveFaulted('unsupported'));
      test('gap ignored', () => expect(withGap({ ignoreFaults: ['unsupported'] })).not.toHaveFaulted());`,
    )
    .jest();

  const exit = expect.stringMatching(/exited in frame 3 with code 3.*probe\.c:\d+.*toHaveExited/s);
  expect(failures).toEqual({
    unasked: exit,
    allowPanic: exit,
    'asked too soon': exit,
    gap: expect.stringMatching(/unsupported: Semihosting.*cannot be trusted/s),
  });
  expect(passed).toBe(6);
});

describe('frames that did not run', () => {
  const leaving = () => probe().run(2).hold('SELECT');

  test.each([
    ['.not', (game) => expect(game).not.toHaveLogged('jump', { within: 60 })],
    ['times: 0', (game) => expect(game).toHaveLogged('jump', { times: 0, within: 60 })],
    ['frame', (game) => expect(game).not.toHaveWritten('DISPCNT', { frame: 50, within: 60 })],
    ['a picture', (game) => expect(game).not.toHavePixel(0, 0, 0x1234, { within: 60 })],
    ['a panic', (game) => expect(game).not.toHavePanicked({ within: 60 })],
    ['sound', (game) => expect(game).toMatchAudioSnapshot()],
  ])('satisfy no %s', (_, assertion) => {
    expect(failureOf(() => assertion(leaving()))).toContain('in frame 3 with code 3, so 59 of 60 frames never ran');
  });

  test('nor does input that came after the exit', () => {
    const game = leaving().run(2).press('A');
    expect(failureOf(() => expect(game).not.toHaveLogged('jump'))).toContain('before the test pressed its buttons');
    expect(game).toHaveExited(3);
    expect(game).not.toHaveLogged('jump');
  });

  test('take nothing from what did happen', () => {
    const game = leaving();
    expect(game).not.toHaveExited(0, { within: 60 });
    expect(game).toHaveLogged('ready', { within: 60 });
  });
});
