const fc = require('fast-check');
const { boot } = require('jest-rom');
const { job, report, cpuSeconds } = require('./job.cjs');

const RUNS = 200_000;

test('calls a trivial function', () => {
  const game = boot(job.rom).run(1);
  const empty = fc.property(fc.integer(), () => {});
  const property = cpuSeconds(() => fc.assert(empty, { numRuns: RUNS, seed: 1 }));
  const call = cpuSeconds(() => {
    for (let i = 0; i < RUNS; i++) game.call(job.name, i);
  });
  expect(game.panic).toBeUndefined();
  report({ call: call / RUNS, property: property / RUNS });
});
