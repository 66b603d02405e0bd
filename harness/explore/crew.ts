import type { Session } from '../session/session';
import type { Job, Report } from './jobs';
import type { Rules } from './options';
import { Runner } from './runner';
import { routeTo } from './stops';
import type { Spot } from './tree';

/** Long work, in steps between which its caller may see to other things. After a promise, the caller must wait for that. */
export type Work<T = void> = Generator<Promise<unknown> | undefined, T>;

/** Those who play the jobs. */
export interface Crew {
  /** How many jobs are planned before the first of them is learned from. The result depends on it. */
  width(jobsDone: number): number;
  /** `from` is a stop, or the start. Gives the way to wait for the report. */
  send(from: Spot, job: Job): () => Work<Report>;
  /** These stops are no longer worth keeping. */
  release(ids: readonly number[]): void;
}

/** Plays each job at once, in this thread. */
export function soloCrew(root: Session, rules: Rules, width: Crew['width'] = () => 1): Crew {
  const runner = new Runner(root, rules);
  return {
    width,
    send(from, job) {
      const report = runner.run(routeTo(from, runner.stops), job);
      return function* () {
        yield;
        return report;
      };
    },
    release: (ids) => runner.release(ids),
  };
}
