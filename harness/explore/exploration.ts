/** A whole search: its budget, and what is done with each find before it is reported. */
import { InputError } from '../base/errors';
import { MIB } from '../base/files/read';
import type { Script } from '../input/script';
import type { Session } from '../session/session';
import { confirm, SETTLING_FRAMES, type Confirmed } from './confirm';
import type { Crew, Work } from './crew';
import { GOAL, placeOfTrouble } from './findings';
import { Hands } from './hands';
import type { Report } from './jobs';
import type { Brief, ExploreResult } from './options';
import { joined, scriptOf, type Play } from './play';
import { Random } from './random';
import { Search, type Errand } from './search';
import { costOf, coverAim, placeAim, Shrinker } from './shrinker';
import { Trial } from './trial';

/** Of the frames, for shrinking a late find, and then the covering replays. */
const RESERVE = 0.05;
const MAX_FAILURES = 32;
/** Kept states share most of their pages, so this is seldom taken up. */
const STATES_MEMORY = 192 * MIB;
const MAX_STATES = 256;
/** A find may take the frames of this many replays to shrink, but no more than a share of those that are left. */
const SHRINK_REPLAYS = { failure: 150, goal: 20 };
const USUAL_SHRINK_REPLAYS = 30;
const RIPENING_FRAMES = 2000;
const LEAST_SHRINK_FRAMES = 10_000;
/** So many jobs in a row that end within their first beat show that there is nowhere to go. */
const MAX_DEAD_JOBS = 200;

export class Exploration {
  /** How many have been emulated, as by a crew of one. */
  frames = 0;
  hasReadButtons = false;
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
  private readonly sighted = new Map<string, { play: Play; readonly due: number }>();
  private readonly tried = new Set<string>();
  private budget: number;
  private jobsDone = 0;
  private deadJobs = 0;
  /** The most frames that the jobs under way can take, with one replay of each. */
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

  private get room(): number {
    return this.budget - this.frames - this.promised;
  }

  /** Plays what an earlier search has left, on top of the budget. Gives how many of them it came to. */
  *resume(crew: Crew, plays: readonly Play[]): Work<number> {
    let count = 0;
    this.budget += plays.reduce((sum, play) => sum + play.length, 0);
    const next = (): Errand | undefined =>
      count < plays.length && !this.isInterrupted && !this.isOver ? this.search.planKnown(plays[count++]) : undefined;
    yield* this.work(crew, next);
    return count;
  }

  *run(crew: Crew): Work {
    const end = this.budget - RESERVE * this.brief.frames;
    yield* this.work(crew, () => {
      const isDone = this.isOver || this.isInterrupted || this.goal || this.deadJobs >= MAX_DEAD_JOBS;
      const room = [...this.sighted.values()].reduce((left, { play }) => left - play.length, this.room);
      return isDone || this.frames >= end || room <= 0 ? undefined : this.search.plan(room);
    });
  }

  /** The covering plays, shrunk with the frames that are left, up to the reserve. */
  *covering(): Work<Play[]> {
    const covers = this.search.code.cover();
    const end = Math.min(this.budget, this.frames * (1 + RESERVE));
    const plays: Play[] = [];
    // The last have the least code of their own, and so the most to lose.
    for (const [index, cover] of [...covers.entries()].reverse()) {
      const shrinker = new Shrinker(this.root, { check: this.brief.check }, cover.spot.past, coverAim(cover), true);
      const allowance = (end - this.frames) / (index + 1);
      yield* shrinker.shrink(() => (this.isInterrupted ? 0 : allowance));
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

  /** Reports are learned from in the order of their jobs, whichever comes first. */
  private *work(crew: Crew, next: () => Errand | undefined): Work {
    const underWay: { errand: Errand; most: number; wait: () => Work<Report> }[] = [];
    for (;;) {
      for (let errand; underWay.length < crew.width(this.jobsDone) && (errand = next());) {
        const { play, past, hasControl } = errand.job;
        const most = errand.lead + past.length + (hasControl ? 3 : 2) * play.length;
        this.promised += most;
        underWay.push({ errand, most, wait: crew.send(errand.job) });
      }
      const oldest = underWay.shift();
      if (!oldest) return yield* this.settleAll(false);
      const report = yield* oldest.wait();
      this.promised -= oldest.most;
      yield* this.learn(oldest.errand, report);
    }
  }

  private *learn(errand: Errand, report: Report): Work {
    const { past, play } = errand.job;
    this.jobsDone++;
    this.frames += errand.lead + report.frames + report.controlFrames;
    this.deadJobs = report.samples.length > 1 ? 0 : this.deadJobs + 1;
    this.hasReadButtons ||= report.hasReadButtons;
    this.search.learn(errand, report);
    for (const { place, frames } of report.sightings) this.sight(place, joined(past, play.subarray(0, frames)));
    const waiting = [...this.sighted];
    const needed = waiting.reduce((sum, [, each]) => sum + USUAL_SHRINK_REPLAYS * each.play.length, 0);
    const isDue = waiting.some(([place, { due }]) => place === GOAL || due <= this.frames);
    if (isDue || needed > this.room) yield* this.settleAll(isDue && !this.sighted.has(GOAL) && !this.wantsOneFailure);
  }

  /** A failure is not shrunk at once, since the search often comes upon it again by a shorter way. */
  private sight(place: string, play: Play): void {
    const known = this.sighted.get(place);
    const isFull = this.failures.length + this.sighted.size >= (this.wantsOneFailure ? 1 : MAX_FAILURES);
    if (known && costOf(play) < costOf(known.play)) known.play = play;
    if (known || (place === GOAL ? this.goal : isFull || this.tried.has(place))) return;
    this.sighted.set(place, {
      play,
      due: this.frames + Math.min(this.brief.frames / 4, RIPENING_FRAMES + 10 * play.length),
    });
  }

  /** The shortest first, so that what it does not need goes to the others. `goesOn` keeps a share for the search. */
  private *settleAll(goesOn: boolean): Work {
    const waiting = [...this.sighted].sort(([, a], [, b]) => a.play.length - b.play.length);
    this.sighted.clear();
    for (const [index, [place, { play }]] of waiting.entries()) {
      const rest = waiting.slice(index);
      const spare = rest.reduce((left, [, each]) => left - each.play.length - SETTLING_FRAMES, this.room);
      const wanted = Math.max(LEAST_SHRINK_FRAMES, play.length * SHRINK_REPLAYS[place === GOAL ? 'goal' : 'failure']);
      yield* this.settle(place, play, Math.min(wanted, spare / (rest.length + Number(goesOn))));
    }
  }

  private *settle(place: string, found: Play, allowance: number): Work {
    const shrinker = new Shrinker(this.root, this.brief, found, placeAim(place), Boolean(this.brief.frameRate));
    yield* shrinker.shrink(() => (this.isInterrupted ? 0 : allowance));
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
