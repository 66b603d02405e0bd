require('jest-rom/setup');
const { boot } = require('jest-rom');

test('shows its title', () => {
  expect(boot(JSON.parse(process.env.BENCH_JOB).rom).run(60)).toMatchFrameSnapshot('title');
});
