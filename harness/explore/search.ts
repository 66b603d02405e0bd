/** Decides what to play next, and learns from what came of it. It touches no machine. */
import { Bandit } from './bandit';
import { CodeMap } from './code-map';
import { Extremes } from './extremes';
import { STYLES, type Hands, type Style } from './hands';
import { HintMap } from './hint-map';
import type { Job, Report } from './jobs';
import { BEAT, joined, type Play } from './play';
import { MAX_DEPTH, Pool } from './pool';
import type { Random } from './random';
import { StateMap } from './state-map';
import { Stops, Trip, type Spot } from './tree';
import { WatchList } from './watch-list';

/** Where to play on from: a rare state, a number's extreme, new code, a new count of a loop, a hint, or the end of a long play. */
const SHARES = { state: 8, extreme: 6, code: 4, loop: 1, hint: 20, marathon: 4 };
type Tactic = keyof typeof SHARES;
const TACTICS = Object.keys(SHARES) as Tactic[];

/** In beats. A code is best tried a press at a time, and a jump takes a second. */
const LENGTHS = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48];
const JOB_FRAMES = 12;
const MARATHON_BEATS = 60;
const MARATHON_LEGS = 10;
/** A contrast ends with the buttons up, so that the game's own copies of them are the same on both sides. */
const REST = new Uint16Array(2 * BEAT);
const CONTRAST_FRAMES = 4 * BEAT;
const MAX_WAITING_CONTRASTS = 4;
/** A tactic has half its share once it has had so many frames since its pool last grew. */
const DROUGHT_FRAMES = 1000;
const DRIEST = 1 / 6;

interface Choice {
  readonly tactic: Tactic;
  readonly style: Style;
  readonly beats: number;
}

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
  private readonly pools = {
    state: new Pool(),
    extreme: new Pool(),
    code: new Pool(),
    loop: new Pool(),
    hint: new Pool(),
  };
  private readonly tactics = new Bandit(TACTICS);
  private readonly styles = new Bandit(Object.keys(STYLES) as Style[]);
  private readonly lengths = new Bandit(LENGTHS);
  /** Stretches in which new code ran, where the bytes that changed are likely to matter. */
  private readonly contrasts: { from: Spot; play: Play }[] = [];
  private marathon: Spot | undefined;
  private planned = 0;

  constructor(
    private readonly hands: Hands,
    private readonly random: Random,
    keptStates: number,
  ) {
    this.stops = new Stops(keptStates);
    this.pools.code.add({ spot: this.start, rarity: () => 1 });
  }

  /** The spots from which it would most like to go on. */
  frontier(count: number): Spot[] {
    return this.pools.state.best(count);
  }

  /** For a play of an earlier search. */
  planKnown(play: Play): Errand {
    return this.errand(this.start, play, {});
  }

  /** `room` is the frames that are left. Enough of them stay to confirm whatever the job finds. */
  plan(room: number): Errand | undefined {
    const { random, hands } = this;
    const fits = (from: Spot, frames: number): boolean => from.lead + from.depth + 2 * frames <= room;
    const waiting = random.chance(0.5) ? this.contrasts.pop() : undefined;
    if (waiting && fits(waiting.from, 2 * waiting.play.length))
      return this.errand(waiting.from, waiting.play, { hasControl: true });

    const choice = this.choose();
    const { tactic, style, beats } = choice;
    // A game may care in just which frame a button comes.
    let frames = BEAT * beats + (random.chance(0.1) ? random.nextInt(1, BEAT - 1) : 0);
    let from = tactic === 'marathon' ? this.marathonStart() : this.pools[tactic].draw(random);
    if (!fits(from, frames)) [from, frames] = [this.start, Math.min(frames, Math.floor(room / 2))];
    if (frames === 0) return undefined;
    from.picks++;
    const play = hands.play(style, frames, from.past);
    const wantsControl = frames <= 2 * CONTRAST_FRAMES && random.chance(Math.max(0.2, 1 - ++this.planned / 60));
    const hasControl = wantsControl && fits(from, 2 * (frames + REST.length));
    const errand = this.errand(from, hasControl ? joined(play, REST) : play, { hasControl, choice });
    this.charge(choice, errand.lead, frames);
    return errand;
  }

  learn({ job, trip, choice }: Errand, report: Report): void {
    const { pools } = this;
    const lastAlive = report.samples[report.samples.length - 1].frames;
    const discoveries = this.code.learn(trip, report.runs);
    for (const discovery of discoveries) if (discovery.spot.frames <= lastAlive) pools.code.add(discovery);
    const last = discoveries.findLast(({ spot }) => spot.frames <= lastAlive)?.spot;
    if (last && !job.hasControl) this.wantContrast(last);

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
      const code = Math.log2(1 + discoveries.reduce((sum, { size }) => sum + size, 0));
      const finds = code + surprise + Math.min(1, hints.length);
      this.tactics.reward(choice.tactic, code);
      if (choice.tactic !== 'marathon') this.styles.reward(choice.style, finds);
      this.lengths.reward(choice.beats, finds);
    }
    if (report.contrast) this.states.learnContrast(report.contrast);

    if (lastAlive < trip.play.length) return;
    if (choice?.tactic === 'marathon') this.marathon = trip.spotAt(lastAlive);
    else if (!choice && !job.hasControl) pools.code.add({ spot: trip.spotAt(lastAlive), rarity: () => 1 });
  }

  private errand(
    from: Spot,
    play: Play,
    { hasControl = false, choice }: { hasControl?: boolean; choice?: Choice },
  ): Errand {
    const { stops } = this;
    const { lead } = from;
    const trip = new Trip(from, play);
    const route = stops.routeTo(from);
    const endId = choice?.tactic === 'marathon' ? stops.keep(trip.spotAt(play.length)) : undefined;
    const job = { ...route, released: stops.trim(), play, endId, watched: this.watchList.offsets, hasControl };
    return { job, trip, choice, lead };
  }

  private choose(): Choice {
    const { random, pools } = this;
    const tactic = this.tactics.choose((each) => each === 'marathon' || !pools[each].isEmpty);
    if (tactic !== 'marathon') return { tactic, style: this.styles.choose(), beats: this.lengths.choose() };
    const style = (Object.keys(STYLES) as Style[])[random.byWeight(Object.values(STYLES))];
    return { tactic, style, beats: MARATHON_BEATS };
  }

  private charge({ tactic, style, beats }: Choice, lead: number, frames: number): void {
    const pool = this.pools[tactic === 'marathon' ? 'code' : tactic];
    const drought = Math.max(DRIEST, 1 / (1 + (pool.barrenFrames += frames) / DROUGHT_FRAMES));
    this.tactics.charge(tactic, lead + frames, SHARES[tactic] * drought);
    if (tactic === 'marathon') return;
    // Each job also costs a change of machines and a way back to its spot, whatever its length.
    this.styles.charge(style, frames + JOB_FRAMES, STYLES[style]);
    this.lengths.charge(beats, frames + JOB_FRAMES, 1);
  }

  private wantContrast({ trip, frames }: Spot): void {
    const first = Math.max(0, frames - CONTRAST_FRAMES);
    this.contrasts.push({ from: trip.spotAt(first), play: joined(trip.play.subarray(first, frames), REST) });
    if (this.contrasts.length > MAX_WAITING_CONTRASTS) this.contrasts.shift();
  }

  /** Some things take only time: a title card, a wave of enemies, a clock that runs out. */
  private marathonStart(): Spot {
    const { random, marathon, pools } = this;
    this.marathon = undefined;
    if (marathon && marathon.depth < MAX_DEPTH && !random.chance(1 / MARATHON_LEGS)) return marathon;
    return (pools.state.isEmpty || random.chance(0.5) ? pools.code : pools.state).draw(random);
  }
}
