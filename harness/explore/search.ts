/** Decides what to play next, and learns from what came of it. It touches no machine. */
import { CodeMap } from './code-map';
import type { Hands } from './hands';
import { HintMap } from './hint-map';
import type { Job, Report } from './jobs';
import { BEAT, joined, type Play } from './play';
import { MAX_DEPTH, Pool } from './pool';
import type { Random } from './random';
import { StateMap } from './state-map';
import { Stops, Trip, type Spot } from './tree';

/** Where to play on from: a rare state, new code, a new count of a loop, a hint, or the end of a long play. */
const SHARES = { state: 10, code: 4, loop: 1, hint: 20, marathon: 4 };
type Tactic = keyof typeof SHARES;
const TACTICS = Object.keys(SHARES) as Tactic[];

/** In beats. A code is best tried a press at a time, and a jump takes a second. */
const LENGTHS = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48];
const MARATHON_BEATS = 60;
const MARATHON_LEGS = 10;
/** A contrast ends with the buttons up, so that the game's own copies of them are the same on both sides. */
const REST = new Uint16Array(2 * BEAT);
const CONTRAST_FRAMES = 4 * BEAT;
const MAX_WAITING_CONTRASTS = 4;
/** What a tactic has found counts for less and less as these many frames go by. */
const MEMORY_FRAMES = 20_000;

export interface Errand {
  readonly job: Job;
  readonly trip: Trip;
  readonly tactic?: Tactic;
  /** The frames that are played again to get to its start. */
  readonly lead: number;
}

const byTactic = <T>(make: () => T): Record<Tactic, T> =>
  Object.fromEntries(TACTICS.map((tactic) => [tactic, make()])) as Record<Tactic, T>;

export class Search {
  readonly code = new CodeMap();
  readonly stops: Stops;
  private readonly start = new Trip(undefined, new Uint16Array()).spotAt(0);
  private readonly states = new StateMap();
  private readonly hints = new HintMap();
  private readonly loops = new Set<number>();
  private readonly pools = byTactic(() => new Pool());
  /** `due` rises with the frames that a tactic has had, the slower the more it has found with them. */
  private readonly accounts = byTactic(() => ({ due: 0, frames: 0, finds: 0 }));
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

    const tactic = this.nextTactic();
    const beats = tactic === 'marathon' ? MARATHON_BEATS : random.oneOf(LENGTHS);
    // A game may care in just which frame a button comes.
    let frames = BEAT * beats + (random.chance(0.1) ? random.nextInt(1, BEAT - 1) : 0);
    let from = tactic === 'marathon' ? this.marathonStart() : this.pools[tactic].draw(random);
    if (!fits(from, frames)) [from, frames] = [this.start, Math.min(frames, Math.floor(room / 2))];
    if (frames === 0) return undefined;
    from.picks++;
    const play = hands.play(frames, from.past);
    const wantsControl = frames <= 2 * CONTRAST_FRAMES && random.chance(Math.max(0.2, 1 - ++this.planned / 60));
    const hasControl = wantsControl && fits(from, 2 * (frames + REST.length));
    const errand = this.errand(from, hasControl ? joined(play, REST) : play, { hasControl, tactic });
    this.charge(tactic, errand.lead + frames);
    return errand;
  }

  learn({ job, trip, tactic }: Errand, report: Report): void {
    const { pools } = this;
    const lastAlive = report.samples[report.samples.length - 1].frames;
    const discoveries = this.code.learn(trip, report.runs);
    for (const discovery of discoveries) if (discovery.spot.frames <= lastAlive) pools.code.add(discovery);
    const last = discoveries.findLast(({ spot }) => spot.frames <= lastAlive)?.spot;
    if (last && !job.hasControl) this.wantContrast(last);
    if (tactic) this.accounts[tactic].finds += Math.sqrt(discoveries.reduce((sum, { size }) => sum + size, 0));

    let loopFrames = 0;
    for (const { key, frames } of report.loops) {
      if (!this.loops.has(key) && frames <= lastAlive) loopFrames = frames;
      this.loops.add(key);
    }
    if (loopFrames > 0) pools.loop.add({ spot: trip.spotAt(loopFrames), rarity: () => 1 });
    for (const lead of this.states.learn(trip, job.watched, report.samples)) pools.state.add(lead);
    for (const lead of this.hints.learn(trip, report.samples)) pools.hint.add(lead);
    if (report.contrast) this.states.learnContrast(report.contrast);

    if (lastAlive < trip.play.length) return;
    if (tactic === 'marathon') this.marathon = trip.spotAt(lastAlive);
    else if (!tactic && !job.hasControl) pools.code.add({ spot: trip.spotAt(lastAlive), rarity: () => 1 });
  }

  private errand(
    from: Spot,
    play: Play,
    { hasControl = false, tactic }: { hasControl?: boolean; tactic?: Tactic },
  ): Errand {
    const { stops } = this;
    const { lead } = from;
    const trip = new Trip(from, play);
    const route = stops.routeTo(from);
    const endId = tactic === 'marathon' ? stops.keep(trip.spotAt(play.length)) : undefined;
    const job = { ...route, released: stops.trim(), play, endId, watched: this.states.watched, hasControl };
    return { job, trip, tactic, lead };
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

  private nextTactic(): Tactic {
    const { accounts, pools } = this;
    const open = TACTICS.filter((tactic) => tactic === 'marathon' || !pools[tactic].isEmpty);
    const next = open.reduce((a, b) => (accounts[b].due < accounts[a].due ? b : a));
    for (const tactic of TACTICS) accounts[tactic].due = Math.max(accounts[tactic].due, accounts[next].due);
    return next;
  }

  private charge(tactic: Tactic, frames: number): void {
    const all = Object.values(this.accounts);
    const own = this.accounts[tactic];
    for (const account of all) {
      account.frames *= Math.exp(-frames / MEMORY_FRAMES);
      account.finds *= Math.exp(-frames / MEMORY_FRAMES);
    }
    own.frames += frames;
    const usual = all.reduce((sum, { finds }) => sum + finds, 1) / all.reduce((sum, each) => sum + each.frames, 0);
    // As if it had also had the frames for two finds at the usual rate, so that one lucky find does not settle it.
    const success = (own.finds + 2) / (usual * own.frames + 2);
    own.due += frames / (SHARES[tactic] * Math.min(4, Math.max(0.4, success ** 2)));
  }
}
