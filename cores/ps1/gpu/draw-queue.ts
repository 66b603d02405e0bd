import { copyWords } from '../../aot/copy-words';
import { type Arena, asWords } from '../../arena';
import { notState } from '../../state';
import { Job, JobFlag, type JobKind } from './jobs';
import { DeadJobFinder } from './dead-jobs';
import type { Renderer } from './renderer';

/** In words. */
const CAPACITY = 1 << 18;
const FIRST_CAPACITY = 1 << 10;
/** Dead jobs are not looked for in less than this. */
const LEAST_TO_SEARCH = 1 << 14;
/** The most words that one job may have. */
export const MAX_JOB_WORDS = CAPACITY / 4;

/**
 * Jobs that wait until someone looks at VRAM or the screen. Most never run: a game clears its frame
 * buffer, and with it all that was drawn there. VRAM still always reads as if every job had run.
 */
export class DrawQueue {
  readonly jobs: Int32Array;
  /** How much of it is in use. It grows only as needed, since every saved state has a copy of what has changed. */
  private capacity = FIRST_CAPACITY;
  /** Where the newest job starts, and where it ends. */
  private last = 0;
  private end = 0;
  private readonly deadJobs = notState(new DeadJobFinder());

  constructor(
    arena: Arena,
    private readonly renderer: Renderer,
  ) {
    this.jobs = asWords(arena.state(4 * CAPACITY));
  }

  /** Starts a job with `count` words and room for `reserve` more, and gives its position. */
  add(kind: JobKind, count: number, reserve = 0): number {
    const length = Job.Words + count;
    if (this.end + length + reserve > this.capacity) this.makeRoom(length + reserve);
    const { jobs, end: job } = this;
    jobs[job + Job.Kind] = kind;
    jobs[job + Job.Length] = length;
    jobs[job + Job.PreviousLength] = job - this.last;
    this.last = job;
    this.end = job + length;
    return job;
  }

  /** The position of the newest job if it is of this kind and has room for `count` more words, else -1. */
  extensible(kind: JobKind, count: number): number {
    const fits = this.end > 0 && this.end + count <= this.capacity;
    return fits && this.jobs[this.last + Job.Kind] === kind ? this.last : -1;
  }

  extend(words: Int32Array, start: number, count: number): void {
    const { jobs, end } = this;
    copyWords(jobs, end, words, start, count);
    jobs[this.last + Job.Length] += count;
    this.end = end + count;
  }

  dropNewest(): void {
    this.end = this.last;
    this.last -= this.jobs[this.last + Job.PreviousLength];
  }

  /** Brings VRAM and the captured picture up to date. */
  flush(): void {
    if (this.end === 0) return;
    this.dropDeadJobs();
    this.renderer.runAll(this.jobs, this.end);
    this.last = this.end = 0;
  }

  private makeRoom(length: number): void {
    if (this.end >= LEAST_TO_SEARCH) this.dropDeadJobs();
    if (this.end + length > CAPACITY / 2) this.flush();
    // With three quarters free, each search is paid for by the jobs that come before the next.
    const wanted = Math.min(CAPACITY, 4 * (this.end + length));
    while (this.capacity < wanted) this.capacity *= 2;
  }

  private dropDeadJobs(): void {
    const { jobs, end } = this;
    this.deadJobs.mark(jobs, this.last);
    let last = 0;
    let to = 0;
    for (let job = 0; job < end;) {
      const length = jobs[job + Job.Length];
      if (!(jobs[job + Job.Flags] & JobFlag.Dead)) {
        if (to !== job) copyWords(jobs, to, jobs, job, length);
        jobs[to + Job.PreviousLength] = to - last;
        last = to;
        to += length;
      }
      job += length;
    }
    this.last = last;
    this.end = to;
  }
}
