import type { Session } from '../session/session';
import type { Job, Report } from './jobs';
import type { Rules } from './options';
import { Runner } from './runner';

/** Long work, in steps between which its caller may see to other things. After a promise, the caller must wait for that. */
export type Work<T = void> = Generator<Promise<unknown> | undefined, T>;

/** Those who play the jobs. */
export interface Crew {
  /** How many jobs are planned before the first of them is learned from. The result depends on it. */
  width(jobsDone: number): number;
  /** Gives the way to wait for the report. */
  send(job: Job): () => Work<Report>;
}

/** Plays each job at once, in this thread. */
export function soloCrew(root: Session, rules: Rules, width: Crew['width'] = () => 1): Crew {
  const runner = new Runner(root, rules);
  return {
    width,
    send(job) {
      const report = runner.run(job);
      return function* () {
        yield;
        return report;
      };
    },
  };
}
