import { Bandit } from './bandit';
import { STYLES, type Style } from './hands';
import { MAX_DEPTH, Pool } from './pool';
import type { Random } from './random';
import type { Spot } from './tree';

/** Where to play on from: a rare state, a number's extreme, new code, a new count of a loop, a hint, or a long play's end. */
const SHARES = { state: 10, extreme: 5, code: 6, loop: 1, hint: 30, marathon: 8 };
type Tactic = keyof typeof SHARES;

/** In beats. A code is best tried a press at a time, and a jump takes a second. */
const LENGTHS = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48];
/** Whatever its length, a job also costs a change of machines and a way back to its spot. */
const JOB_FRAMES = 12;
/** How often a spot is played on from in the way that found it. */
const LOYALTY = 0.4;
const SINGLE_BEATS = 2;
const MOST_SINGLES = 16;
const MARATHON_BEATS = 60;
const HOT_RUNS = 20;
const MARATHON_LEGS = 8;
/** Each is drawn as often as it is listed. */
const MARATHON_STYLES: readonly Style[] = [
  'mash',
  'mash',
  'mash',
  'steer',
  'steer',
  'steer',
  'blind',
  'blind',
  'tap',
  'idle',
];
/** A tactic has half its share once it has had so many frames since its pool last grew. */
const DROUGHT_FRAMES = 1000;
const DRIEST = 1 / 8;

export interface Choice {
  readonly tactic: Tactic;
  readonly from: Spot;
  readonly style: Style;
  /** False where the style was only kept. */
  readonly isStyleDrawn: boolean;
  readonly beats: number;
}

/** Chooses where, how and for how long to play next, by what has lately found things. */
export class Tactics {
  readonly pools = { state: new Pool(), extreme: new Pool(), code: new Pool(), loop: new Pool(), hint: new Pool() };
  /** The end of the long play, while nobody is playing on from it. */
  marathon: Spot | undefined;
  /** While it keeps coming to new code, as through a game's opening, it goes on at once. */
  private isMarathonHot = true;
  private readonly tactics = new Bandit(Object.keys(SHARES) as Tactic[], 2);
  private readonly styles = new Bandit(Object.keys(STYLES) as Style[], 6);
  private readonly lengths = new Bandit(LENGTHS, 4);

  constructor(private readonly random: Random) {}

  choose(): Choice {
    const { random, pools } = this;
    const isOpen = (each: Tactic): boolean => each === 'marathon' || !pools[each].isEmpty;
    const tactic = this.isMarathonHot ? 'marathon' : this.tactics.choose(isOpen);
    const from = tactic === 'marathon' ? this.marathonStart() : pools[tactic].draw(random);
    const kept = this.keptStyle(from);
    if (tactic === 'marathon') {
      const style = kept && kept !== 'single' ? kept : random.oneOf(MARATHON_STYLES);
      return { tactic, from, style, isStyleDrawn: false, beats: MARATHON_BEATS };
    }
    const style = kept ?? this.styles.choose();
    return {
      tactic,
      from,
      style,
      isStyleDrawn: !kept,
      beats: style === 'single' ? SINGLE_BEATS : this.lengths.choose(),
    };
  }

  charge({ tactic, style, isStyleDrawn, beats }: Choice, lead: number, frames: number): void {
    const pool = this.pools[tactic === 'marathon' ? 'code' : tactic];
    const drought = Math.max(DRIEST, 1 / (1 + (pool.barrenFrames += frames) / DROUGHT_FRAMES));
    this.tactics.charge(tactic, lead + frames, SHARES[tactic] * (tactic === 'marathon' ? drought ** 0.7 : drought));
    if (isStyleDrawn) this.styles.charge(style, frames + JOB_FRAMES, STYLES[style]);
    if (tactic !== 'marathon' && style !== 'single') this.lengths.charge(beats, frames + JOB_FRAMES, 1);
  }

  /** A tactic that goes by states would always find its own kind, so tactics are judged by code alone. */
  reward({ tactic, style, isStyleDrawn, beats }: Choice, newRuns: number, states: number): void {
    const code = Math.log2(1 + newRuns);
    this.isMarathonHot ||= tactic === 'marathon' && newRuns >= HOT_RUNS;
    this.tactics.reward(tactic, code);
    if (isStyleDrawn) this.styles.reward(style, code + states);
    if (tactic !== 'marathon' && style !== 'single') this.lengths.reward(beats, code + states);
  }

  /** A spot that a tap has led to may well be part of a code or a menu, so each button gets its turn there. */
  private keptStyle({ trip: { style }, singles }: Spot): Style | undefined {
    const isTapped = style === 'single' || style === 'tap' || style === 'step';
    if (isTapped && singles < MOST_SINGLES && this.random.chance(LOYALTY)) return 'single';
    return style !== 'idle' && style !== 'single' && this.random.chance(LOYALTY) ? style : undefined;
  }

  /** Some things take only time: a title card, a wave of enemies, a clock that runs out. */
  private marathonStart(): Spot {
    const { random, marathon, pools, isMarathonHot } = this;
    this.marathon = undefined;
    this.isMarathonHot = false;
    if (marathon && marathon.depth < MAX_DEPTH && (isMarathonHot || !random.chance(1 / MARATHON_LEGS))) return marathon;
    return (pools.state.isEmpty || random.chance(0.5) ? pools.code : pools.state).draw(random);
  }
}
