/** A whole search: its budget, and what is done with each find before it is reported. */
import { InputError } from '../base/errors';
import { MIB } from '../base/files/read';
import type { Script } from '../input/script';
import type { Session } from '../session/session';
import { confirm, SETTLING_FRAMES, type Confirmed } from './confirm';
import type { Crew, Work } from './crew';
import { GOAL, placeOfTrouble, type Sighting } from './findings';
import { Hands } from './hands';
import type { Report } from './jobs';
import type { Brief, ExploreResult } from './options';
import { joined, scriptOf, type Play } from './play';
import { Random } from './random';
import { Search, type Errand } from './search';
import { coverAim, placeAim, Shrinker } from './shrinker';
import type { Spot } from './tree';
import { Trial } from './trial';

/** Of the frames, for shrinking a late find, and then the covering replays. */
const RESERVE = 0.05;
/** With less than this share of them left, shrinking comes before searching on. */
const LATE = 0.25;
/** The frames that are left hold so many replays of the deepest spot, and near the end `USUAL_SHRINK_REPLAYS`. */
const LEAST_REPLAYS = 4;
/** Ten minutes. A failure is played again many times to shrink it. */
const MAX_DEPTH = 36_000;
const MAX_FAILURES = 32;
/** Kept states share most of their pages, so this is seldom taken up. */
const STATES_MEMORY = 320 * MIB;
const MAX_STATES = 320;
/** In replays of a find: how long shrinking goes on after a gain, and in all. */
const SHRINKING = { failure: { patience: 40, most: 150 }, goal: { patience: 20, most: 30 } };
/** The same for a short find, in frames. */
const SHORT_SHRINKING = { patience: 10_000, most: 25_000 };
const USUAL_SHRINK_REPLAYS = 30;
/** Of the frames; or where they have no limit, of at least so many. */
const INTERLUDE = 0.05;
const USUAL_FRAMES = 600_000;
const RIPENING_FRAMES = 2000;
/** So many jobs in a row that end within their first beat show that there is nowhere to go. */
const MAX_DEAD_JOBS = 200;

export class Exploration {
  /** How many have been emulated, as by a crew of one. */
  frames = 0;
  readonly failures: Confirmed[] = [];
  goal: Confirmed | undefined;
  readonly search: Search;
  /** Ends the search with the jobs that are under way. */
  isOver = false;
  /** Also cuts shrinking short. */
  isInterrupted = false;
  wantsOneFailure = false;
  onFailure: ((failure: Confirmed) => void) | undefined;
  /** Finds that wait to be shrunk, each with the frame of the search at which it will be. */
  private readonly sighted = new Map<
    string,
    { play: Play; from: Spot; readonly isFault: boolean; readonly due: number }
  >();
  /** Of the places that have been sighted. They are counted apart, so that many faults hide no crash. */
  private readonly counts = { faults: 0, others: 0 };
  private readonly tried = new Set<string>();
  private budget: number;
  private isResuming = false;
  private jobsDone = 0;
  private deadJobs = 0;
  /** The most frames that the jobs under way can take. */
  private promised = 0;

  /** `root` is not to be changed while this is in use. */
  constructor(
    readonly root: Session,
    private readonly brief: Brief,
  ) {
    const { core, platform } = root.program;
    const random = new Random(brief.seed);
    const ramSize = platform.workRam.reduce((sum, { size }) => sum + size, 0);
    const keptStates = Math.min(MAX_STATES, Math.floor(STATES_MEMORY / ramSize));
    this.search = new Search(new Hands(core.spec, brief.buttons, random), random, keptStates);
    this.budget = brief.frames;

    const play = new Uint16Array();
    const panic = root.monitor.panics.find(({ kind }) => kind !== 'fault');
    if (panic) this.failures.push({ place: placeOfTrouble(panic), frames: 0, panic, play });
    else if (root.exitCode !== undefined)
      throw new InputError('The program has exited, so there is nothing to explore');
    else if (new Trial(root, brief).isAtGoal()) this.goal = { place: GOAL, frames: 0, play };
    this.isOver = panic !== undefined;
  }

  get hasReadButtons(): boolean {
    return this.search.hasReadButtons;
  }

  private get room(): number {
    return this.budget - this.frames - this.promised;
  }

  /** Plays what an earlier search has left, on top of the budget. Gives whether it came to their end. */
  *resume(crew: Crew, plays: readonly Play[]): Work<boolean> {
    const next = this.search.resume(plays);
    this.isResuming = true;
    // What it comes upon may be shrunk out of the budget, but the plays themselves are not paid for from there.
    yield* this.work(crew, () => {
      const errand = this.isInterrupted || this.isOver ? undefined : next();
      this.budget += errand ? errand.detour + errand.job.play.length : 0;
      return errand;
    });
    this.isResuming = false;
    return !this.isInterrupted && !this.isOver;
  }

  *run(crew: Crew): Work {
    const end = this.budget - RESERVE * this.brief.frames;
    yield* this.work(crew, () => {
      const isDone = this.isOver || this.isInterrupted || this.goal || this.deadJobs >= MAX_DEAD_JOBS;
      const room = [...this.sighted.values()].reduce((left, { play }) => left - play.length, this.room);
      return isDone || this.frames >= end || room <= 0 ? undefined : this.search.plan(room, this.maxDepth(room));
    });
  }

  /** The covering plays, shrunk with the frames that are left, up to the reserve. */
  *covering(): Work<Play[]> {
    const covers = this.search.code.cover();
    const end = Math.min(this.budget, this.frames * (1 + RESERVE));
    const plays: Play[] = [];
    // The last have the least code of their own, and so the most to lose.
    for (const [index, cover] of [...covers.entries()].reverse()) {
      const allowance = (end - this.frames) / (index + 1);
      const allowed = (): number => (this.isInterrupted ? 0 : allowance);
      const { check } = this.brief;
      const shrinker = new Shrinker(this.root, { check }, cover.spot.past, coverAim(cover), allowed, true);
      yield* shrinker.shrink();
      this.frames += shrinker.frames;
      plays.unshift(shrinker.best);
    }
    return plays;
  }

  scriptOf(play: Play): Script {
    return scriptOf(this.root.program.core.spec, this.root.pressed, play);
  }

  resultWith(covering: readonly Play[]): ExploreResult {
    return {
      reached: this.goal && this.scriptOf(this.goal.play),
      failures: this.failures.map(({ panic, fault, error, play }) => ({
        panic,
        fault,
        error,
        script: this.scriptOf(play),
      })),
      replays: covering.map((play) => this.scriptOf(play)),
      frames: this.frames,
      code: this.search.code.bytes,
    };
  }

  /** Towards the end the search keeps near the start, so that there is room to shrink what it finds. */
  private maxDepth(room: number): number {
    const lateness = Math.max(0, 1 - room / this.brief.frames) ** 4;
    return Math.min(MAX_DEPTH, room / (LEAST_REPLAYS + lateness * (USUAL_SHRINK_REPLAYS - LEAST_REPLAYS)));
  }

  /** Reports are learned from in the order of their jobs, whichever comes first. */
  private *work(crew: Crew, next: () => Errand | undefined): Work {
    const underWay: { errand: Errand; most: number; wait: () => Work<Report> }[] = [];
    for (;;) {
      for (let errand; underWay.length < crew.width(this.jobsDone) && (errand = next());) {
        const { from, job, detour } = errand;
        const most = detour + 2 * job.play.length;
        this.promised += most;
        underWay.push({ errand, most, wait: crew.send(from, job) });
      }
      const oldest = underWay.shift();
      if (!oldest) return yield* this.settleAll(false);
      const report = yield* oldest.wait();
      this.promised -= oldest.most;
      yield* this.learn(crew, oldest.errand, report);
    }
  }

  private *learn(crew: Crew, errand: Errand, report: Report): Work {
    const { from, job, detour } = errand;
    this.jobsDone++;
    this.frames += detour + report.frames;
    this.deadJobs = report.beats.length > 1 ? 0 : this.deadJobs + 1;
    crew.release(this.search.learn(errand, report));
    for (const sighting of report.sightings) this.sight(sighting, from, job.play);
    const waiting = [...this.sighted];
    const needed = waiting.reduce((sum, [, each]) => sum + USUAL_SHRINK_REPLAYS * each.play.length, 0);
    const isDue = waiting.some(([place, { due }]) => place === GOAL || due <= this.frames);
    const isLast = this.sighted.has(GOAL) || this.wantsOneFailure || (!isDue && this.room < LATE * this.brief.frames);
    if (isDue || needed > this.room) yield* this.settleAll(!isLast);
  }

  /** A failure is not shrunk at once, since the search often comes upon it again by a shorter way. */
  private sight({ place, frames, isFault }: Sighting, from: Spot, last: Play): void {
    if (this.tried.has(place)) return;
    const known = this.sighted.get(place);
    const kind = isFault ? 'faults' : 'others';
    const isFull = this.wantsOneFailure
      ? this.failures.length + this.sighted.size > 0
      : this.counts[kind] >= MAX_FAILURES;
    if (known ? from.cost >= known.from.cost : place === GOAL ? this.goal : isFull) return;
    const play = joined(from.past, last.subarray(0, frames));
    if (known) return void Object.assign(known, { play, from });
    this.counts[kind]++;
    this.sighted.set(place, {
      play,
      from,
      isFault,
      due: this.frames + Math.min(this.brief.frames / 4, RIPENING_FRAMES + 10 * play.length),
    });
  }

  /** Crashes before faults, and the shortest first, so that what it does not need goes to the others. `goesOn` keeps a share for the search. */
  private *settleAll(goesOn: boolean): Work {
    const waiting = [...this.sighted].sort(
      ([, a], [, b]) => Number(a.isFault) - Number(b.isFault) || a.play.length - b.play.length,
    );
    this.sighted.clear();
    for (const [index, [place, { play, from, isFault }]] of waiting.entries()) {
      // One wild jump can bring more faults than there are frames left to confirm.
      if (isFault && play.length > this.room && this.failures.length > 0 && !this.isResuming) continue;
      const rest = waiting.slice(index).filter(([, each]) => isFault || !each.isFault);
      const spare = rest.reduce((left, [, each]) => left - each.play.length - SETTLING_FRAMES, this.room);
      const fair = spare / (rest.length + Number(goesOn));
      yield* this.settle(place, play, from, goesOn ? Math.min(fair, this.interludeFor(play, isFault)) : fair);
    }
  }

  /** The frames for shrinking a failure while the search has more to do. Many faults must not take them all. */
  private interludeFor({ length }: Play, isFault: boolean): number {
    const whole = Math.min(this.brief.frames, Math.max(USUAL_FRAMES, 2 * this.frames));
    const usual = Math.max(SHORT_SHRINKING.patience, INTERLUDE * whole);
    return Math.max(LEAST_REPLAYS * length, usual) / (isFault ? Math.max(1, this.counts.faults / 2) : 1);
  }

  private *settle(place: string, found: Play, from: Spot, allowance: number): Work {
    const { patience, most } = SHRINKING[place === GOAL ? 'goal' : 'failure'];
    const allowed = (): number => {
      const wanted = shrinker.framesAtGain + Math.max(SHORT_SHRINKING.patience, patience * shrinker.best.length);
      return this.isInterrupted
        ? 0
        : Math.min(allowance, wanted, Math.max(SHORT_SHRINKING.most, most * shrinker.best.length));
    };
    const { frameRate } = this.brief;
    const shrinker: Shrinker = new Shrinker(this.root, this.brief, found, placeAim(place), allowed, Boolean(frameRate));
    // A missed frame is only known at the end of a play.
    if (!frameRate) yield* shrinker.retrace(place, this.search.bearingsTo(from));
    yield* shrinker.shrink();
    this.frames += shrinker.frames;

    const [confirmed, frames] = confirm(this.root, this.brief, place, shrinker.best, this.room - shrinker.best.length);
    this.frames += frames;
    this.tried.add(place);
    if (!confirmed || this.failures.some((failure) => failure.place === confirmed.place)) return;
    if (place === GOAL) return void (this.goal = confirmed);
    this.tried.add(confirmed.place);
    this.failures.push(confirmed);
    this.isOver ||= this.wantsOneFailure;
    this.onFailure?.(confirmed);
  }
}
