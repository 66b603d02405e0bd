/** Decides what to play next, and learns from what came of it. It touches no machine. */
import { CodeMap } from './code-map';
import { Extremes } from './extremes';
import type { Hands } from './hands';
import { HintMap } from './hint-map';
import type { Job, Report } from './jobs';
import { BEAT, joined, type Play } from './play';
import type { Random } from './random';
import { StateMap } from './state-map';
import { Tactics, type Choice } from './tactics';
import { Stops, Trip, type Spot } from './tree';
import { WatchList } from './watch-list';

/**
 * A contrast ends with the buttons up, so that the game's own copies of them are the same on both sides. Now and then
 * it waits out a fade, after which alone a press may show.
 */
const RESTS = [2, 2, 2, 12].map((beats) => new Uint16Array(beats * BEAT));
const CONTRAST_FRAMES = 4 * BEAT;
const MAX_WAITING_CONTRASTS = 4;

export interface Errand {
  readonly job: Job;
  readonly trip: Trip;
  readonly choice?: Choice;
  /** The frames that are played again to get to its start. */
  readonly lead: number;
}

export class Search {
  readonly code = new CodeMap();
  readonly stops: Stops;
  private readonly start = new Trip(undefined, new Uint16Array()).spotAt(0);
  private readonly watchList = new WatchList();
  private readonly states = new StateMap(this.watchList);
  private readonly extremes = new Extremes();
  private readonly hints = new HintMap();
  private readonly loops = new Set<number>();
  private readonly tactics: Tactics;
  /** Stretches in which new code ran, where the bytes that changed are likely to matter. */
  private readonly contrasts: { from: Spot; play: Play }[] = [];
  private planned = 0;

  constructor(
    private readonly hands: Hands,
    private readonly random: Random,
    keptStates: number,
  ) {
    this.stops = new Stops(keptStates);
    this.tactics = new Tactics(random);
    this.tactics.pools.code.add({ spot: this.start, rarity: () => 1 });
  }

  /** The spots from which it would most like to go on. */
  frontier(count: number): Spot[] {
    return this.tactics.pools.state.best(count);
  }

  /** For a play of an earlier search. */
  planKnown(play: Play): Errand {
    return this.errand(this.start, play, {});
  }

  /** `room` is the frames that are left. Enough of them stay to confirm whatever the job finds. */
  plan(room: number): Errand | undefined {
    const { random, hands } = this;
    const fits = (from: Spot, frames: number): boolean => from.lead + from.depth + 2 * frames <= room;
    const waiting = random.chance(0.2) ? this.contrasts.pop() : undefined;
    if (waiting && fits(waiting.from, 2 * waiting.play.length))
      return this.errand(waiting.from, waiting.play, { hasControl: true });

    const choice = this.tactics.choose();
    // A game may care in just which frame a button comes.
    let frames = BEAT * choice.beats + (random.chance(0.1) ? random.nextInt(1, BEAT - 1) : 0);
    let { from } = choice;
    if (!fits(from, frames)) [from, frames] = [this.start, Math.min(frames, Math.floor(room / 2))];
    if (frames === 0) return undefined;
    from.picks++;
    const play = hands.play(choice.style, frames, from.past, choice.style === 'single' ? from.singles++ : 0);
    const wantsControl =
      choice.style !== 'single' &&
      frames <= 2 * CONTRAST_FRAMES &&
      random.chance(Math.max(0.15, 1 - ++this.planned / 40));
    const rest = random.oneOf(RESTS);
    const hasControl = wantsControl && fits(from, 2 * (frames + rest.length));
    const errand = this.errand(from, hasControl ? joined(play, rest) : play, { hasControl, choice });
    this.tactics.charge(choice, errand.lead, frames);
    return errand;
  }

  learn({ job, trip, choice }: Errand, report: Report): void {
    const { pools } = this.tactics;
    const lastAlive = report.samples[report.samples.length - 1].frames;
    const discoveries = this.code.learn(trip, report.runs);
    const alive = discoveries.filter(({ spot }) => spot.frames <= lastAlive);
    // A scene that loads or fades has new code in each beat, and one spot in it is as good as the next.
    alive.forEach((discovery, index) => {
      if ((alive[index + 1]?.spot.frames ?? Infinity) > discovery.spot.frames + CONTRAST_FRAMES)
        pools.code.add(discovery);
    });
    if (alive.length > 0 && !job.hasControl) this.wantContrast(alive[alive.length - 1].spot);

    let loopFrames = 0;
    for (const { key, frames } of report.loops) {
      if (!this.loops.has(key) && frames <= lastAlive) loopFrames = frames;
      this.loops.add(key);
    }
    if (loopFrames > 0) pools.loop.add({ spot: trip.spotAt(loopFrames), rarity: () => 1 });
    const { leads, surprise } = this.states.learn(trip, job.watched, report.samples);
    for (const lead of leads) pools.state.add(lead);
    for (const lead of this.extremes.learn(trip, this.watchList.variables, job.watched, report.samples))
      pools.extreme.add(lead);
    const hints = this.hints.learn(trip, report.samples);
    for (const lead of hints) pools.hint.add(lead);
    if (choice) {
      const newRuns = discoveries.reduce((sum, { size }) => sum + size, 0);
      this.tactics.reward(choice, newRuns, surprise + Math.min(1, hints.length));
    }
    if (report.contrast) this.states.learnContrast(report.contrast);

    if (lastAlive < trip.play.length) return;
    if (choice?.tactic === 'marathon') this.tactics.marathon = trip.spotAt(lastAlive);
    else if (!choice && !job.hasControl) pools.code.add({ spot: trip.spotAt(lastAlive), rarity: () => 1 });
  }

  private errand(
    from: Spot,
    play: Play,
    { hasControl = false, choice }: { hasControl?: boolean; choice?: Choice },
  ): Errand {
    const { stops } = this;
    const { lead } = from;
    const trip = new Trip(from, play, choice?.style);
    const route = stops.routeTo(from);
    const endId = choice?.tactic === 'marathon' ? stops.keep(trip.spotAt(play.length)) : undefined;
    const job = { ...route, released: stops.trim(), play, endId, watched: this.watchList.offsets, hasControl };
    return { job, trip, choice, lead };
  }

  private wantContrast({ trip, frames }: Spot): void {
    const first = Math.max(0, frames - CONTRAST_FRAMES);
    this.contrasts.push({ from: trip.spotAt(first), play: joined(trip.play.subarray(first, frames), RESTS[0]) });
    if (this.contrasts.length > MAX_WAITING_CONTRASTS) this.contrasts.shift();
  }
}
