import { Bandit } from './bandit';
import type { Cell } from './cell';
import type { CodeMap } from './code-map';
import type { Looks } from './looks';
import type { Lead, Pool } from './pool';
import type { RamMap } from './ram-map';
import type { Random } from './random';
import type { StateMap } from './state-map';
import type { Vote } from './stops';
import type { Spot } from './tree';
import type { View } from './view';
import { BLIND_FRAMES, type Walk, type Walks } from './walks';

/**
 * Where to play on from, each with its share of the frames: the edge of a view of each `Kind`, or of the hints; rare
 * code, new values in RAM, a strange look or a new branch; or the start.
 */
const SHARES = { map: 30, count: 3, drift: 9, hint: 120, scene: 20, ram: 12, look: 20, branch: 6, start: 6 };
export type Tactic = keyof typeof SHARES;
const TACTICS = Object.keys(SHARES) as Tactic[];
/** Those whose own kind of find is new code. */
const FOR_CODE: readonly Tactic[] = ['scene', 'ram', 'look', 'start'];

/** A spot that takes this many frames to get back to is taken half as often. */
const COSTLY_DETOUR = 200;
const MAX_DRAWS = 12;
/** A tactic has half its share so many frames after its last find, or later in a large program; and never less than this. */
const DROUGHT_FRAMES = 1000;
const DRIEST = 0.1;
/** Views have their whole share while one has this much promise. */
const GOOD_PROMISE = 0.3;
/** See `View.lateFrames`. */
const LATE_FRAMES = 5000;
/** In bytes. In a smaller program there is less for the code to tell. */
const LARGE_CODE = 12_000;
/** And taps tell more than steering does, up to this many times more. */
const SMALL_TAPPING = 4;
/** How often a spot that looks familiar is passed over, whatever the tactic. */
const BOREDOM = 0.9;
/** See `RamMap.learn`. */
const STRIKING_NOVELTY = 1.5;

/** What a search knows. */
export interface Maps {
  readonly code: CodeMap;
  readonly ram: RamMap;
  readonly states: StateMap;
  readonly looks: Looks;
}

/** Of one job. */
export interface Finds {
  readonly bytes: number;
  readonly branches: number;
  readonly novelty: number;
}

const zeros = (): Record<Tactic, number> =>
  Object.fromEntries(TACTICS.map((each) => [each, 0])) as Record<Tactic, number>;

/** Chooses where to play on from, by what has lately found things. */
export class Tactics {
  private readonly bandit = new Bandit(SHARES, 1.5);
  private readonly pools: Partial<Record<Tactic, Pool>>;
  private frames = 0;
  /** Rises with the frames that a tactic has had, the slower the larger its share. A short search is spared blind play. */
  private readonly dues = { ...zeros(), start: BLIND_FRAMES / SHARES.start };
  private readonly lastFinds = zeros();
  /** Of the spots that were lately chosen for theirs. */
  private usualStrangeness = Number.MIN_VALUE;

  constructor(
    private readonly start: Spot,
    private readonly maps: Maps,
    private readonly walks: Walks,
    private readonly random: Random,
  ) {
    const { code, ram, looks } = maps;
    this.pools = { scene: code.scenes, branch: code.branches, ram: ram.pool, look: looks.pool };
  }

  /** No walk starts deeper than `maxDepth`. */
  choose(maxDepth: number): Walk {
    const { dues, walks } = this;
    const byDue = TACTICS.toSorted((a, b) => dues[a] - dues[b]);
    const tactic = byDue.find((each) => this.shareOf(each) > 0) ?? 'start';
    // One that is closed saves nothing up.
    for (const each of TACTICS) dues[each] = Math.max(dues[each], dues[tactic]);
    if (tactic === 'start') return walks.blind(this.start);
    const [lead, view] = this.leadFor(tactic, maxDepth) ?? [{ spot: this.start, picks: 0 }];
    if (view) return walks.follow(tactic, view, lead as Cell, (spot) => this.isInReach(spot, maxDepth));
    lead.picks++;
    if (tactic === 'branch') return walks.vary(lead.spot);
    // New code may be the start of something that wants the buttons held.
    if (tactic === 'scene' && lead.picks === 1 && lead.spot.pressed !== 0) return walks.wait(tactic, lead.spot, 'keep');
    if (this.maps.ram.wantsIdleTrip) return walks.wait(tactic, lead.spot, 'idle');
    return walks.roam(tactic, lead.spot, 1 + SMALL_TAPPING * (1 - this.size));
  }

  /** `frames` are all that a job is to cost. */
  charge({ tactic, view }: Walk, frames: number): void {
    this.frames += frames;
    this.dues[tactic] += frames / (this.shareOf(tactic) || SHARES[tactic]);
    if (!view) return;
    const fading = Math.exp(-frames / LATE_FRAMES);
    for (const each of this.maps.states.views) each.lateFrames *= fading;
    view.charge(frames);
  }

  /** Gives whether the job found what its walk was for. */
  reward({ tactic, view, manner }: Walk, frames: number, { bytes, branches, novelty }: Finds): boolean {
    const code = Math.log2(1 + bytes / 16);
    const cells = Math.min(4, view?.found ?? 0);
    // A tactic that goes by states would always find its own kind, so tactics are judged by code alone.
    this.bandit.learn(tactic, frames, code);
    if (manner && view)
      for (const each of [view.styles, this.walks.viewStyles]) each.learn(manner.style, frames, code + cells);
    else if (manner && tactic !== 'start')
      this.walks.styles.learn(manner.style, frames, code + Math.min(1, novelty / 8));
    for (const each of bytes > 0 ? FOR_CODE : []) this.lastFinds[each] = this.frames;
    if (branches > 0) this.lastFinds.branch = this.frames;
    return bytes > 0 || (view ? cells > 0 : novelty > STRIKING_NOVELTY);
  }

  poll(vote: Vote): void {
    for (const tactic of TACTICS) {
      const share = this.shareOf(tactic);
      this.pools[tactic]?.poll(vote, share);
      const views = this.viewsOf(tactic);
      const total = views.reduce((sum, { promise }) => sum + promise ** 2, 0);
      for (const view of views)
        if (view.promise ** 2 > total / 100) view.poll(vote, (share * view.promise ** 2) / total);
    }
  }

  /** From 0 to 1. */
  private get size(): number {
    return Math.min(1, Math.sqrt((this.maps.code.bytes + 1) / LARGE_CODE));
  }

  private viewsOf(tactic: Tactic): View[] {
    const { views, hints } = this.maps.states;
    if (tactic === 'hint') return hints.size > 1 ? [hints] : [];
    return views.filter(({ kind, promise }) => promise > 0 && kind === tactic);
  }

  /** 0 for one that has nowhere to go. */
  private shareOf(tactic: Tactic): number {
    const pool = this.pools[tactic];
    const share = pool?.isEmpty ? 0 : this.bandit.shareOf(tactic);
    if (pool || tactic === 'start') {
      // A password is more likely to be a large part of a small program.
      const size = tactic === 'branch' ? 1.5 - this.size : this.size;
      const drought = (this.frames - this.lastFinds[tactic]) / (DROUGHT_FRAMES + (size * size * this.frames) / 2);
      return share * size * Math.max(DRIEST, 1 / (1 + drought));
    }
    const best = this.viewsOf(tactic).reduce((most, { promise }) => Math.max(most, promise), 0);
    const size = tactic === 'drift' ? Math.sqrt(this.size) : 1;
    return best > 0 ? share * size * Math.min(1, DRIEST / 4 + (best / GOOD_PROMISE) ** 2) : 0;
  }

  private leadFor(tactic: Tactic, maxDepth: number): [Lead, View?] | undefined {
    const { random } = this;
    const pool = this.pools[tactic];
    const views = this.viewsOf(tactic);
    for (let draws = 0; draws < MAX_DRAWS; draws++) {
      const [lead, view] = pool ? [pool.draw(random)] : this.drawCell(views);
      const { trip } = lead.spot;
      const strangeness = this.maps.looks.strangeness(trip);
      const interest = 1 - this.size * BOREDOM + (strangeness / this.usualStrangeness) ** 2;
      if (draws < MAX_DRAWS / 2 && tactic !== 'hint' && !random.chance(interest)) continue;
      if (draws < MAX_DRAWS / 2 && lead.spot.isFarOff(random)) continue;
      if (this.isInReach(lead.spot, maxDepth)) {
        if (tactic === 'look') this.usualStrangeness += (strangeness - this.usualStrangeness) / 4;
        return [lead, view];
      }
      lead.picks++;
    }
    return undefined;
  }

  private isInReach({ depth, detour }: Spot, maxDepth: number): boolean {
    return depth <= maxDepth && this.random.chance(1 / (1 + (detour / COSTLY_DETOUR) ** 2));
  }

  /** A view's claim is only brought up to date when it is drawn. */
  private drawCell(views: readonly View[]): [Cell, View] {
    const { random } = this;
    for (let draws = 1; ; draws++) {
      const view = views[random.byWeight(views.map(({ claim }) => claim))];
      const { claim } = view;
      const cell = view.draw(random);
      if (draws === views.length || random.chance(view.claim / claim)) return [cell, view];
    }
  }
}
