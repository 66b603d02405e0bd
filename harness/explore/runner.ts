import type { Run } from '../../cores/probes/runs';
import { followInput } from '../session/lag';
import type { Session } from '../session/session';
import { isWholeRun, keyOfRun } from './code-map';
import { ROOT, RunField, type Job, type Report, type Route } from './jobs';
import { lookOf } from './looks';
import type { Rules } from './options';
import { BEAT } from './play';
import { Ram } from './ram';
import { forkOf, playFrames, snapshotOf } from './stepping';
import { Trial } from './trial';

/** Looking at what has run costs time for each run. It is done after each beat only where that is cheap. */
const FEW_RUNS = 160;
const SHORT_JOB = 4 * BEAT;

/** Plays jobs. What a search makes of a report does not depend on which runner had the job. */
export class Runner {
  readonly stops = new Map<number, Session>();
  private readonly ram: Ram;

  constructor(
    root: Session,
    private readonly rules: Rules,
  ) {
    this.stops.set(ROOT, root);
    this.ram = new Ram(root);
  }

  release(ids: readonly number[]): void {
    for (const id of ids) this.stops.delete(id);
  }

  /** The result is not to be changed. */
  reach({ base, stages }: Route): Session {
    let here = this.stops.get(base);
    if (!here) throw new Error(`State ${base} was not kept`);
    for (const { play, id } of stages) {
      const session = forkOf(here);
      playFrames(session, play);
      this.stops.set(id, (here = snapshotOf(session)));
    }
    return here;
  }

  run(route: Route, job: Job): Report {
    const { play, watched, endId, wantsLook } = job;
    const { ram } = this;
    const trial = new Trial(this.reach(route), this.rules);
    const { session } = trial;
    let hasReadButtons = false;
    const stopWatching = job.watchesInput ? followInput(session, (hasRead) => (hasReadButtons ||= hasRead)) : undefined;
    const beats: number[] = [];
    const hints: number[] = [];
    const samples = new Uint16Array(watched.length * (Math.ceil(play.length / BEAT) + 1));
    const sample = (): void => {
      if (this.rules.progress) hints.push(session.started ? trial.hint() : 0);
      ram.sample(session, watched, samples, watched.length * beats.length);
      beats.push(trial.frames);
    };
    sample();
    const image = ram.imageOf(session);

    const tally = new RunTally(trial);
    const stopFollowing = session.probing.follow(tally);
    if (wantsLook) trial.drawFrom = session.core.frame + play.length;
    let isFine = true;
    trial.play(play, () => {
      if (isFine) session.probing.drain();
      if (play.length > SHORT_JOB && tally.size > FEW_RUNS) isFine = tally.countsBeats = false;
      if (!trial.ending) sample();
    });
    stopFollowing();
    stopWatching?.();

    if (!trial.ending) this.stops.set(endId, snapshotOf(session));
    return {
      frames: trial.frames,
      hasReadButtons,
      beats,
      samples,
      hints,
      runs: new Int32Array(tally.fields),
      sightings: trial.findings.map(({ place, frames, panic }) => ({
        place,
        frames,
        isFault: panic?.kind === 'fault',
      })),
      changes: trial.ending ? undefined : ram.changes(image, ram.imageOf(session)),
      look: wantsLook && !trial.ending ? lookOf(session.picture()) : undefined,
    };
  }
}

/** The runs of one trial, but for those on the last stretch to a failure. */
class RunTally {
  readonly fields: number[] = [];
  countsBeats = true;
  private readonly places = new Map<number, number>();

  constructor(private readonly trial: Trial) {}

  get size(): number {
    return this.places.size;
  }

  run(run: Run): void {
    const { fields, places, trial } = this;
    if (!isWholeRun(run) || trial.ending === 'failure') return;
    const key = keyOfRun(run.start, run.end);
    const at = places.get(key);
    const most = this.countsBeats ? run.count : 0;
    if (at === undefined) {
      places.set(key, fields.length);
      fields.push(run.start | 0, run.end | 0, trial.frames, most, trial.frames);
    } else if (most > fields[at + RunField.Most]) {
      fields[at + RunField.Most] = most;
      fields[at + RunField.MostFrames] = trial.frames;
    }
  }
}
