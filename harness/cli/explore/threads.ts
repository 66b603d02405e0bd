import { join } from 'node:path';
import { workerThreads } from '../../base/libraries';
import type { Crew, Work } from '../../explore/crew';
import type { Job, Report } from '../../explore/jobs';
import type { WorkerData } from './start';

/** The build puts it beside the command. */
const WORKER_FILE = join(__dirname, 'explore-worker.cjs');

class Thread {
  /** Of the jobs that it has been sent and has not answered. */
  frames = 0;
  /** The stops whose states it has. */
  readonly stops = new Set<number>();
  /** Those that it has yet to be told to let go of. */
  released: number[] = [];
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

  /** With those to get to its start from the nearest state that this thread has. */
  framesFor({ stops, past, play }: Job): number {
    return past.length - (stops.findLast(({ id }) => this.stops.has(id))?.frames ?? 0) + play.length;
  }

  async run(job: Job): Promise<Report> {
    if (this.failure) throw this.failure;
    const frames = this.framesFor(job);
    const last = job.stops.findLastIndex(({ id }) => this.stops.has(id));
    for (const { id } of job.stops.slice(last + 1)) this.stops.add(id);
    if (job.endId !== undefined) this.stops.add(job.endId);
    this.worker.postMessage({ ...job, released: this.released });
    for (const id of this.released) this.stops.delete(id);
    this.released = [];
    this.frames += frames;
    const report = await new Promise<Report>((resolve, reject) => this.waiting.push({ resolve, reject }));
    this.frames -= frames;
    return report;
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

  send(job: Job): () => Work<Report> {
    const { threads } = this;
    // A short search never has enough jobs at once for them all.
    if (threads.length < this.count && threads.every(({ frames }) => frames > 0)) threads.push(new Thread(this.data));
    for (const thread of threads)
      thread.released.push(
        ...job.released.filter((id) => thread.stops.has(id) || job.stops.some((stop) => stop.id === id)),
      );
    // Catching up counts for half, as later jobs gain by it.
    const finish = (thread: Thread): number => thread.frames + thread.framesFor(job) / 2;
    const outcome: { report?: Report; error?: unknown } = {};
    const done = threads
      .reduce((a, b) => (finish(b) < finish(a) ? b : a))
      .run(job)
      .then(
        (report) => (outcome.report = report),
        (error: unknown) => (outcome.error = error),
      );
    return function* () {
      if (!outcome.report) yield done;
      if (!outcome.report) throw outcome.error;
      return outcome.report;
    };
  }

  async stop(): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.stop()));
  }
}
