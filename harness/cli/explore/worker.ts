/** A thread of `jest-rom explore`. It answers each order with its report, in order. */
import { parentPort, workerData } from 'node:worker_threads';
import { Runner } from '../../explore/runner';
import { startOf, type Order, type WorkerData } from './start';

const data = workerData as WorkerData;
const runner = new Runner(startOf(data).root, data.brief);
parentPort?.on('message', ({ released, route, job }: Order) => {
  runner.release(released);
  parentPort?.postMessage(job ? runner.run(route, job) : void runner.reach(route));
});
