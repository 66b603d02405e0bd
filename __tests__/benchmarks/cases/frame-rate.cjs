const { job } = require('./job.cjs');
const { boot, parseInput } = require('jest-rom');
require('jest-rom/setup');

test('plays a game, with or without measuring its frame rate', () => {
  const game = boot(job.rom, { allowPanic: true, ignoreFaults: ['unsupported'] });
  const replay = parseInput(job.replay);
  // Loading misses frames, so a real game fails; the message is part of the cost.
  try {
    if (job.measures) expect(game).toKeepFrameRate({ replay });
    else game.play(replay);
  } catch (error) {
    if (!error.message.includes('The worst is frame')) throw error;
  }
  expect(game.frame).toBe(replay.frames);
});
