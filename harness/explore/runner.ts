import type { Run } from '../../cores/probes/runs';
import { mix } from '../base/mix';
import type { Session } from '../session/session';
import { isWholeRun, keyOfRun } from './code-map';
import type { Job, Report, Route, Sample } from './jobs';
import type { Rules } from './options';
import { BEAT } from './play';
import { Ram } from './ram';
import { forkOf, playFrames, snapshotOf } from './stepping';
import { Trial } from './trial';

/** A play this long may change what a short one seldom does, such as the room, and pays for a look at all the RAM. */
const COMPARED_FRAMES = 64;
const EXACT_COUNTS = 12;
const COUNTS_BY_FRAME = 64;

/** One of 32 classes: exact for what a press does once, by the frame for what each frame does, and then by powers of two. */
function classOfCount(count: number): number {
  if (count <= EXACT_COUNTS) return count - 1;
  if (count <= COUNTS_BY_FRAME) return EXACT_COUNTS + Math.floor((count - EXACT_COUNTS - 1) / BEAT);
  return Math.min(31, 19 + Math.floor(Math.log2(count)));
}

/** Plays jobs. What a search makes of a report does not depend on which runner had the job. */
export class Runner {
  private readonly stops = new Map<number, Session>();
  /** For each run: the last job that made it, and a bit for each class of count that has been reported. */
  private readonly known = new Map<number, { job: number; classes: number }>();
  private readonly ram: Ram;
  private jobs = 0;

  constructor(
    private readonly root: Session,
    private readonly rules: Rules,
  ) {
    this.ram = new Ram(root);
  }

  /** Plays on from the last stop that it has. The result is not to be changed. */
  reach({ past, stops }: Route): Session {
    let last = stops.findLastIndex(({ id }) => this.stops.has(id));
    let here = this.stops.get(stops[last]?.id) ?? this.root;
    for (; last + 1 < stops.length; last++) {
      const session = forkOf(here);
      playFrames(session, past.subarray(stops[last]?.frames ?? 0, stops[last + 1].frames));
      this.stops.set(stops[last + 1].id, (here = snapshotOf(session)));
    }
    return here;
  }

  run(job: Job): Report {
    const { ram } = this;
    const start = this.reach(job);
    for (const id of job.released) this.stops.delete(id);
    const isCompared = job.hasControl || job.play.length >= COMPARED_FRAMES;
    if (isCompared) ram.remember('before', start);
    if (job.hasControl) this.runControl(start, job.play.length);

    const trial = new Trial(start, this.rules);
    const { session } = trial;
    const { inputFrames } = session.core;
    const samples = [this.sample(trial, job)];
    const runs: number[] = [];
    const loops: { key: number; frames: number }[] = [];
    const jobNumber = ++this.jobs;
    const run = (made: Run): void => {
      if (!isWholeRun(made) || trial.ending === 'failure') return;
      const key = keyOfRun(made.start, made.end);
      let known = this.known.get(key);
      if (!known) this.known.set(key, (known = { job: 0, classes: 0 }));
      if (known.job !== jobNumber) runs.push(made.start, made.end, trial.frames);
      known.job = jobNumber;
      const countClass = classOfCount(made.count);
      if (known.classes & (1 << countClass)) return;
      known.classes |= 1 << countClass;
      loops.push({ key: mix(key, countClass), frames: trial.frames });
    };
    const stopFollowing = session.probing.follow({ run });
    trial.play(job.play, () => {
      session.probing.drain();
      if (!trial.ending) samples.push(this.sample(trial, job));
    });
    stopFollowing();

    if (job.endId !== undefined && !trial.ending) this.stops.set(job.endId, snapshotOf(session));
    return {
      frames: trial.frames,
      controlFrames: job.hasControl ? job.play.length : 0,
      hasReadButtons: session.core.inputFrames > inputFrames,
      samples,
      runs: new Int32Array(runs),
      loops,
      sightings: trial.findings.map(({ place, frames }) => ({ place, frames })),
      contrast: isCompared && !trial.ending ? ram.contrast(session, job.hasControl) : undefined,
    };
  }

  private runControl(start: Session, frames: number): void {
    const session = forkOf(start);
    playFrames(session, new Uint16Array(frames));
    this.ram.remember('control', session);
  }

  private sample(trial: Trial, { watched, past }: Job): Sample {
    const { session, frames } = trial;
    // Any other spot's hint is known from the trip that came to it.
    const isNew = frames > 0 || (past.length === 0 && session.started);
    const hint = this.rules.progress && isNew ? trial.hint() : undefined;
    const values = new Uint8Array(watched.length);
    session.program.admit(session);
    for (let slot = 0; slot < watched.length; slot++)
      if (watched[slot] >= 0) values[slot] = this.ram.bytes[watched[slot]];
    return { frames, values, hint };
  }
}
