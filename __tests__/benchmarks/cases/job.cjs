/** What the benchmark asks of a case, and how the case answers. */
const { writeFileSync } = require('node:fs');

exports.job = JSON.parse(process.env.BENCH_JOB);

exports.report = (result) => writeFileSync('result.json', JSON.stringify(result));

/** The CPU time of all threads, so that what the engine compiles in the background counts too. */
exports.cpuSeconds = (body) => {
  const start = process.cpuUsage();
  body();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
};

/** On the heap and in buffers. */
exports.bytesInUse = () => {
  // The second collection waits for the first to free its buffers.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
};
