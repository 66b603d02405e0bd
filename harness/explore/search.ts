/** Decides what to play next, and learns from what came of it. It touches no machine. */
import { CodeMap } from './code-map';
import type { Hands } from './hands';
import type { Job, Report } from './jobs';
import { KnownPlays } from './known-plays';
import { Looks } from './looks';
import { BEAT, type Play } from './play';
import { RamMap } from './ram-map';
import type { Random } from './random';
import { Readings, type Columns } from './readings';
import { StateMap } from './state-map';
import { Stops } from './stops';
import { Tactics } from './tactics';
import type { Bearings } from './trail';
import { Trip, type Guide, type Spot } from './tree';
import { Walks, type Walk } from './walks';

/** A walk is cut into jobs of so many frames, and the state at the end of each is kept. See `Readings.changesIn` for the most. */
const JOB_FRAMES = { map: 8 * BEAT, usual: 16 * BEAT, long: 32 * BEAT };
/** Whatever its length, a job also takes about the time of so many frames. */
const OVERHEAD_FRAMES = 12;
const TRIED_BEARINGS = 12;

/** A walk, as far as it has got. */
interface Progress {
  readonly walk: Walk;
  readonly from: Spot;
  /** How many of its frames have been played, and how many had been at its last find. */
  readonly played: number;
  readonly lastFind: number;
}

export interface Errand {
  readonly from: Spot;
  readonly job: Job;
  /** The frames that are played again to get to its start. */
  readonly detour: number;
  readonly trip: Trip;
  readonly progress: Progress;
  readonly columns: Columns;
}

export class Search {
  readonly code = new CodeMap();
  readonly stops: Stops;
  hasReadButtons = false;
  private readonly start = new Trip(undefined, new Uint16Array()).spotAt(0);
  private readonly ram = new RamMap();
  private readonly looks = new Looks();
  private readonly states: StateMap;
  private readonly walks: Walks;
  private readonly tactics: Tactics;
  /** The walks whose next job can be planned. */
  private readonly waiting: Progress[] = [];
  private known: KnownPlays | undefined;

  constructor(hands: Hands, random: Random, keptStates: number) {
    this.states = new StateMap(this.ram, hands.all);
    this.stops = new Stops(keptStates);
    this.walks = new Walks(hands, random);
    const { code, ram, states, looks } = this;
    this.tactics = new Tactics(this.start, { code, ram, states, looks }, this.walks, random);
    this.code.scenes.add({ spot: this.start, picks: 0, rarity: () => 1 });
  }

  /** The spots from which it would most like to go on. */
  frontier(count: number): Spot[] {
    const views = this.states.views.filter(({ size }) => size > 0).sort((a, b) => b.promise - a.promise);
    const edges = views.slice(0, count / 2).map((view) => view.best());
    return [...new Set([...edges, ...this.ram.pool.best(count - edges.length)].map(({ spot }) => spot))];
  }

  /** The ways to tell where the game is that have led to a spot. */
  bearingsTo(spot: Spot): Bearings[] {
    const uses = new Map<Guide, number>();
    for (const { trip } of spot.lineage)
      if (trip.guide) uses.set(trip.guide, (uses.get(trip.guide) ?? 0) + trip.play.length);
    const used = [...uses].sort(([, a], [, b]) => b - a).flatMap(([guide]) => guide.bearings);
    const { placeVariables } = this.states;
    const all = [...used.slice(0, TRIED_BEARINGS), ...placeVariables.map((each) => [each]), placeVariables].filter(
      (each) => each.length > 0,
    );
    return [...new Map(all.map((each) => [each.map(({ offset }) => offset).join(), each])).values()];
  }

  /** Gives the way to plan the jobs that play an earlier search's plays again. */
  resume(plays: readonly Play[]): () => Errand | undefined {
    const known = (this.known = new KnownPlays(this.start, plays));
    return () => {
      const walk = this.waiting.length === 0 ? known.next() : undefined;
      const progress = walk ? begun(walk) : this.waiting.shift();
      return progress && this.errand(progress, Infinity);
    };
  }

  /**
   * `room` is the frames that are left. Enough of them stay to confirm whatever the job finds, and it starts no deeper
   * than `maxDepth`.
   */
  plan(room: number, maxDepth: number): Errand | undefined {
    const spare = ({ depth, detour }: Spot): number => Math.floor((room - detour - depth) / 2);
    let progress = this.waiting.shift();
    if (!progress || progress.from.depth > maxDepth || spare(progress.from) <= 0)
      progress = begun(this.tactics.choose(maxDepth));
    if (spare(progress.from) <= 0) progress = begun(this.walks.roam('start', this.start));
    const most = spare(progress.from);
    if (most <= 0) return undefined;
    const errand = this.errand(progress, most);
    this.tactics.charge(progress.walk, costOf(errand));
    return errand;
  }

  /** Gives the ids of the stops that are no longer worth keeping. */
  learn(errand: Errand, report: Report): number[] {
    const { states, tactics, stops } = this;
    const { trip, progress, job } = errand;
    const { walk } = progress;
    this.hasReadButtons ||= report.hasReadButtons;
    const { changes, beats } = report;
    const code = this.code.learn(trip, report.runs, beats[beats.length - 1], walk.tactic === 'branch');
    states.learn(new Readings(trip, errand.columns, report, progress.played === 0), report.hints);
    const { novelty = 0, offers = [] } = changes ? this.ram.learn(trip, changes, states.list.isFree) : {};
    const hasFound = tactics.reward(walk, costOf(errand), { ...code, novelty });
    states.revise(offers);
    this.looks.learn(trip, report.look);
    this.known?.pass(walk, trip.spotAt(beats[beats.length - 1]));
    if (!changes) return [];

    const from = trip.spotAt(trip.play.length);
    const played = progress.played + trip.play.length;
    const lastFind = hasFound ? played : progress.lastFind;
    if (played < walk.play.length) {
      if (hasFound || !this.walks.givesUp(walk)) this.waiting.push({ walk, from, played, lastFind });
    } else if (lastFind > played / 2) {
      const more = this.walks.prolong(walk, from);
      if (more) this.waiting.push(begun(more));
    }
    stops.keep(from, job.endId);
    return stops.trim((vote) => {
      for (const each of this.waiting) vote(each.from, Number.MAX_SAFE_INTEGER);
      tactics.poll(vote);
    });
  }

  private errand(progress: Progress, most: number): Errand {
    const { stops } = this;
    const { walk, from, played } = progress;
    const { detour } = from;
    const { columns, offsets } = this.states.list;
    const frames =
      JOB_FRAMES[
        walk.tactic === 'map' ? 'map' : walk.play.length > 2 * JOB_FRAMES.long && !walk.view ? 'long' : 'usual'
      ];
    const play = walk.play.slice(played, played + Math.min(frames, most));
    stops.keep(from);
    const trip = new Trip(from, play, walk.manner, walk.view?.guide);
    return {
      from,
      job: {
        play,
        endId: stops.newId(),
        watched: offsets,
        watchesInput: !this.hasReadButtons,
        wantsLook: this.looks.wants(trip),
      },
      detour,
      trip,
      progress,
      columns,
    };
  }
}

const begun = (walk: Walk): Progress => ({ walk, from: walk.from, played: 0, lastFind: 0 });

const costOf = ({ detour, job }: Errand): number => detour + job.play.length + OVERHEAD_FRAMES;
