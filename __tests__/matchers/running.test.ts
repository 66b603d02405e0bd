import { boot } from '../../harness/api';
import '../../matchers/setup';
import { ask, started } from '../support/diagnostics';
import { DEATHS, FLAT, STILL, WORKING } from '../support/lives';
import { example, failureOf } from '../support/roms';

const BRIEFLY = { frames: 60 };

test.each(['gba-platformer/build/platformer.gba', 'ps1-cube/build/cube.exe'])('%s keeps running', (path) => {
  const game = boot(example(path));

  expect(game).toKeepRunning(BRIEFLY);
  expect(game).toKeepRunning(BRIEFLY);
  expect(game.frame).toBeLessThan(130);
});

test.each([
  ['goes black but runs on', /blank from frame 60 to frame 660\..*The program is.*allow: \['blank'\]/s],
  ['leaves the display off', /blank from frame 60/],
  ['stops reading the buttons', /neither read the buttons nor changed the picture from frame 60/],
  ['restarts', /started again from its entry point in frame 31/],
  ['exits', /exited in frame 31/],
])('a game that %s does not', (death, message) => {
  const game = boot(DEATHS[death], { exitCall: { swi: 0x27, register: 0 } });

  expect(failureOf(() => expect(game).toKeepRunning(BRIEFLY))).toMatch(message);
});

test("the kernel's polling of the pads is no sign of life, and the game's look at the answer is", () => {
  const [alive, dead] = ['menu', 'last_picture'].map((name) => {
    const game = started('hangs/ps1.elf');
    return ask(game, game.addressOf(name)).run(10);
  });
  const options = { frames: 1, allow: ['blank'] };

  expect(alive).toKeepFrameRate({ frames: 20 });
  expect(alive).toKeepRunning(options);
  expect(failureOf(() => expect(dead).toKeepFrameRate({ frames: 20 }))).toMatch(/stopped/);
  expect(failureOf(() => expect(dead).toKeepRunning(options))).toMatch(/neither read the buttons/);
});

test('allow takes out only what it names', () => {
  expect(boot(WORKING)).toKeepRunning(BRIEFLY);
  expect(boot(STILL)).toKeepRunning({ ...BRIEFLY, allow: ['still'] });
  expect(boot(FLAT)).not.toKeepRunning({ ...BRIEFLY, allow: ['still'] });
  expect(boot(DEATHS.restarts)).toKeepRunning({ ...BRIEFLY, allow: ['restart'] });
  expect(() => expect(boot(STILL)).toKeepRunning({ allow: ['stil'] })).toThrow('still');
});
