const { boot } = require('jest-rom');
const { job, report, cpuSeconds } = require('./job.cjs');

const peak = () => 1024 * process.resourceUsage().maxRSS;

test('symbols', () => {
  const before = peak();
  const game = boot(job.rom, { allowPanic: true }).run(60);
  const last = game.writes().at(-1);
  const source = cpuSeconds(() => expect(last.source).toBeDefined());
  // A name that is not there makes it look at every unit.
  const search = cpuSeconds(() => expect(() => game.variable('no_such_variable')).toThrow('Unknown variable'));
  report({ source, search, memory: peak() - before });
});
