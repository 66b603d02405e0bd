const { job, report } = require('./job.cjs');
const { boot, parseInput } = require('jest-rom');
require('jest-rom/setup');

test('plays a game, with or without measuring its frame rate', () => {
  const game = boot(job.rom, { allowPanic: true, ignoreFaults: ['unsupported'] });
  const replay = parseInput(job.replay);
  let holds = true;
  try {
    if (job.keeps === undefined) game.play(replay);
    else (job.keeps ? expect(game) : expect(game).not).toKeepFrameRate({ replay });
  } catch (error) {
    if (!error.message.includes('The worst is frame')) throw error;
    holds = false;
  }
  expect(game.frame).toBe(replay.frames);
  report(holds);
});
