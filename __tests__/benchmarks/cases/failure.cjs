require('jest-rom/setup');
const { boot } = require('jest-rom');
const { writeFileSync } = require('node:fs');
const { job, report, cpuSeconds } = require('./job.cjs');

test('fails late', () => {
  const game = boot(job.rom);
  writeFileSync('first.png', game.run(1).screen().png());
  const run = cpuSeconds(() => game.run(job.frames));
  const fail = () => expect(game).toMatchImage('first.png');
  report({ run, report: cpuSeconds(() => expect(fail).toThrow('Report:')) });
});
