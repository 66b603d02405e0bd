const { job, report, cpuSeconds } = require('./job.cjs');

test('plays a game, and looks into it', () => {
  const { rom, frames, spy, path } = job;
  let game, seen;
  const seconds = cpuSeconds(() => {
    game = require('jest-rom').boot(rom).run(30).hold('RIGHT');
    seen = spy ? game.spyOn(spy).mock.calls : [];
    if (path) for (let left = frames; left > 0; left--) seen.push(game.run(1).variable(path));
    else game.run(frames);
  });
  expect([game.frame, seen.length]).toEqual([30 + frames, spy || path ? frames : 0]);
  report({ seconds });
});
