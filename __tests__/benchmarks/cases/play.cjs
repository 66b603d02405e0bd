const { job, report, cpuSeconds, bytesInUse } = require('./job.cjs');

test('plays a game', () => {
  const { rom, frames, replays } = job;
  let game;
  const seconds = cpuSeconds(() => {
    const { boot, parseInput } = require('jest-rom');
    game = boot(rom, { allowPanic: true });
    for (const replay of replays) game.play(parseInput(replay)).screen();
  });
  expect(game.frame).toBe(frames);
  report({ seconds, bytes: bytesInUse(), panicFrame: game.panic?.frame });
});
