import { join } from 'node:path';
import { workerThreads } from '../../base/libraries';
import type { Crew, Work } from '../../explore/crew';
import type { Job, Report } from '../../explore/jobs';
import { routeTo } from '../../explore/stops';
import type { Spot } from '../../explore/tree';
import type { Order, WorkerData } from './start';

/** The build puts it beside the command. */
const WORKER_FILE = join(__dirname, 'explore-worker.cjs');

class Thread {
  /** Of the jobs that it has been sent and has not answered. */
  frames = 0;
  /** The stops whose states it has. */
  private readonly stops = new Set<number>();
  /** Those that it has yet to be told to let go of. */
  private readonly released: number[] = [];
  private readonly worker;
  private readonly waiting: { resolve(report: Report): void; reject(error: unknown): void }[] = [];
  private failure: unknown;

  constructor(workerData: WorkerData) {
    this.worker = new (workerThreads().Worker)(WORKER_FILE, { workerData });
    this.worker.on('message', (report: Report) => this.waiting.shift()?.resolve(report));
    this.worker.on('error', (error) => {
      this.failure = error;
      for (const { reject } of this.waiting.splice(0)) reject(error);
    });
  }

  /** The frames that it would have to play again to get there. */
  framesTo(spot: Spot): number {
    return routeTo(spot, this.stops).stages.reduce((sum, { play }) => sum + play.length, 0);
  }

  /** With no job it only gets there, and the report is undefined. */
  async run(from: Spot, job?: Job): Promise<Report> {
    if (this.failure) throw this.failure;
    const frames = this.framesTo(from) + (job?.play.length ?? 0);
    const route = routeTo(from, this.stops);
    for (const { id } of route.stages) this.stops.add(id);
    if (job) this.stops.add(job.endId);
    this.worker.postMessage({ released: this.released.splice(0), route, job } satisfies Order);
    this.frames += frames;
    const report = await new Promise<Report>((resolve, reject) => this.waiting.push({ resolve, reject }));
    this.frames -= frames;
    if (job && !report.changes) this.stops.delete(job.endId);
    return report;
  }

  release(ids: readonly number[]): void {
    this.released.push(...ids.filter((id) => this.stops.delete(id)));
  }

  stop(): Promise<unknown> {
    return this.worker.terminate();
  }
}

/** Plays jobs on worker threads, each with a core of its own. */
export class Threads implements Crew {
  private readonly threads: Thread[] = [];

  constructor(
    private readonly count: number,
    private readonly data: WorkerData,
    readonly width: Crew['width'],
  ) {}

  send(from: Spot, job: Job): () => Work<Report> {
    const { threads } = this;
    // A short search never has enough jobs at once for them all.
    if (threads.length < this.count && threads.every(({ frames }) => frames > 0)) threads.push(new Thread(this.data));
    const finishes = threads.map((thread) => thread.frames + thread.framesTo(from));
    const soonest = threads[finishes.indexOf(Math.min(...finishes))];
    const outcome: { report?: Report; error?: unknown } = {};
    const done = soonest.run(from, job).then(
      (report) => (outcome.report = report),
      (error: unknown) => (outcome.error = error),
    );
    // One that is too far behind to be given the job catches up while nobody waits for it. A failure shows at its next job.
    const idle = threads.find((thread) => thread.frames === 0);
    if (idle && idle.framesTo(from) > 0) idle.run(from).catch(() => undefined);
    return function* () {
      if (!outcome.report) yield done;
      if (!outcome.report) throw outcome.error;
      return outcome.report;
    };
  }

  release(ids: readonly number[]): void {
    for (const thread of this.threads) thread.release(ids);
  }

  async stop(): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.stop()));
  }
}
