/** A thread of `jest-rom explore`. It answers each job with its report, in order. */
import { parentPort, workerData } from 'node:worker_threads';
import type { Job } from '../../explore/jobs';
import { Runner } from '../../explore/runner';
import { startOf, type WorkerData } from './start';

const data = workerData as WorkerData;
const runner = new Runner(startOf(data).root, data.brief);
parentPort?.on('message', (job: Job) => parentPort?.postMessage(runner.run(job)));
