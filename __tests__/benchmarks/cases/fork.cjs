const { boot } = require('jest-rom');
const { job, report, cpuSeconds, bytesInUse } = require('./job.cjs');

const FORKS = 100_000;
const USED_FORKS = 2000;

const perRun = (runs, body) =>
  cpuSeconds(() => {
    for (let i = 0; i < runs; i++) body(i);
  }) / runs;

test('forks', () => {
  const game = boot(job.rom).run(30);
  const ram = new Uint8Array(job.ramSize).fill(1);
  const copy = perRun(USED_FORKS, () => ram.slice());
  // A fork that is never used costs almost nothing, so the fair figure changes each one.
  const used = perRun(USED_FORKS, (i) => game.fork().write32(job.ramAddress, i));
  const before = bytesInUse();
  const bare = perRun(FORKS, () => game.fork());
  expect(game.frame).toBe(30);
  report({ copy, used, bare, growth: bytesInUse() - before });
});
