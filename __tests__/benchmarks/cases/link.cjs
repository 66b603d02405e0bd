const { boot, link } = require('jest-rom');
const { job, report, cpuSeconds } = require('./job.cjs');

test('plays a game on linked machines, or on one', () => {
  const { rom, frames, players } = job;
  const games = Array.from({ length: players }, () => boot(rom));
  if (players > 1) link(...games);
  // Until the engine has compiled what is hot.
  games[0].run(frames);
  const seconds = cpuSeconds(() => games[0].run(frames));
  expect(games.at(-1).frame).toBe(2 * frames);
  // This plays one machine's whole run again, with the traffic that it had and no partner.
  const replayed = cpuSeconds(() => games[0].partialSaves()) / 2;
  report({ seconds, replayed });
});
