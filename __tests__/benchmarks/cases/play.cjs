const { job, report, cpuSeconds } = require('./job.cjs');

test('plays a game', () => {
  const { rom, frames, replay, everyFrame } = job;
  let game;
  const seconds = cpuSeconds(() => {
    const { boot, parseInput } = require('jest-rom');
    game = boot(rom, { allowPanic: true });
    if (!everyFrame)
      return game.play(parseInput(replay.map(({ buttons, frames }) => lines(buttons, frames)).join(''))).screen();
    for (const { buttons, frames } of replay) {
      game.release();
      if (buttons) game.hold(buttons);
      for (let frame = 0; frame < frames; frame++) game.run(1).screen();
    }
  });
  expect(game.frame).toBe(frames);
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  report({ seconds, bytes: heapUsed + external, panicFrame: game.panic?.frame });
});

const lines = (buttons, frames) =>
  buttons ? `hold ${buttons}\nwait ${frames}\nrelease ${buttons}\n` : `wait ${frames}\n`;
