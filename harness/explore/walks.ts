import { Bandit } from './bandit';
import type { Cell } from './cell';
import { RECALLED_FRAMES, STYLES, STYLES_FOR_VIEWS, type Hands, type Manner, type Style } from './hands';
import { BEAT, held, joined, type Play } from './play';
import type { Random } from './random';
import type { Tactic } from './tactics';
import type { Spot } from './tree';
import type { View } from './view';

/** For a walk that follows no view. Each is drawn as often as it is listed. */
const LENGTHS = [16, 32, 64, 64, 128, 128, 256, 256, 512, 1024];
const SHORTEST = 6 * BEAT;
const LONGEST = 1024;
const SLOWEST_PACE = 256;
/** About as long as a script of `inputs`. */
export const BLIND_FRAMES = 896;
const IDLE_FRAMES = 12 * BEAT;
/** How often a spot is played on from in the manner that found it. */
const LOYALTY = 0.4;
/** The furthest moment is often a fall that cannot be stopped, so now and then a walk starts up to so many beats before. */
const BACKING = 0.3;
const BACKED_BEATS = 12;
/** How often a walk that has found new cells goes on. */
const PERSISTENCE = 0.75;
/** For each round of single presses in a cell, the least time before and after one. */
const ROUND_FRAMES = [0, 3 * BEAT, 10 * BEAT];
const VARIED_PRESSES = 10;
const VARIED_FRAMES = 256;

/** A play in one manner, in as many jobs as it takes. */
export interface Walk {
  readonly tactic: Tactic;
  readonly view?: View;
  /** None where the play is made of an earlier one. */
  readonly manner?: Manner;
  readonly from: Spot;
  readonly play: Play;
}

/** Chooses how, and for how long, to play on from a spot. */
export class Walks {
  /** For those that follow no view. */
  readonly styles = new Bandit(STYLES, 3);

  /** For those that do: what each view learns is worth something to the others. */
  readonly viewStyles = new Bandit(STYLES_FOR_VIEWS, 3);

  constructor(
    private readonly hands: Hands,
    private readonly random: Random,
  ) {}

  blind(from: Spot): Walk {
    return this.walk({ tactic: 'start', from, manner: { style: 'blind', habits: 0 } }, BLIND_FRAMES);
  }

  /** With no buttons, or with those that are down. */
  wait(tactic: Tactic, from: Spot, style: 'idle' | 'keep'): Walk {
    return this.walk({ tactic, from, manner: { style, habits: 0 } }, IDLE_FRAMES);
  }

  /** `tapping` is a factor for the styles that press one button after another. */
  roam(tactic: Tactic, from: Spot, tapping = 1): Walk {
    const { random } = this;
    const style = this.styles.choose(random, (each) => (each === 'tap' || each === 'blind' ? tapping : 1));
    return this.walk({ tactic, from, manner: this.mannerAt(from, style) }, random.oneOf(LENGTHS));
  }

  /** From `cell`; or a single press in one where that has not been tried, if the view answers to those. */
  follow(tactic: Tactic, view: View, cell: Cell, isInReach: (spot: Spot) => boolean): Walk {
    const { random } = this;
    const { styles, reaction } = view;
    const styleWith = (single: number): Style =>
      styles.choose(random, (style) => (style === 'single' ? single : this.viewStyles.biasOf(style)));
    const style = styleWith(tactic === 'drift' ? 0 : reaction.directness ** 4);
    const untried = style === 'single' ? view.drawUntried(random, isInReach) : undefined;
    if (untried) {
      const from = untried.cell.spot;
      const least = ROUND_FRAMES[untried.cell.round];
      const timing = { pause: Math.max(least, reaction.pause), lag: Math.max(least, reaction.lag) };
      const play = this.hands.single(untried.button, timing, from.pressed);
      return { tactic, view, from, manner: { style, habits: 0 }, play };
    }
    const { spot } = cell;
    const picks = cell.picks++;
    const manner = this.mannerAt(spot, style === 'single' ? styleWith(0) : style);
    const isBacked = picks > 1 && (manner.style === 'steer' || tactic === 'drift') && random.chance(BACKING);
    const from = isBacked ? spot.before(BEAT * random.nextInt(1, BACKED_BEATS)) : spot;
    // What a short walk has not found, a longer one may.
    const least = tactic === 'drift' ? Math.min(SLOWEST_PACE, Math.max(2 * SHORTEST, view.pace)) : SHORTEST;
    const frames = (least * (1 + (picks / 3) * random.next())) / Math.sqrt(random.next() + 0.01);
    return this.walk({ tactic, view, from, manner }, frames + spot.depth - from.depth);
  }

  /** Plays the last few presses before a spot again, with another button in place of one; or taps on from it. */
  vary(spot: Spot): Walk {
    const { random } = this;
    const past = spot.recent(VARIED_FRAMES);
    const presses = [...past.keys()].filter((at) => past[at] !== 0 && past[at] !== past[at - 1]).slice(-VARIED_PRESSES);
    if (presses.length === 0 || random.chance(0.4))
      return this.walk(
        { tactic: 'branch', from: spot, manner: this.mannerAt(spot, random.oneOf(['tap', 'sweep', 'sweep'] as const)) },
        random.nextInt(2 * SHORTEST, 5 * SHORTEST),
      );
    const tail = past.subarray(random.oneOf(presses));
    return { tactic: 'branch', from: spot.before(tail.length), play: joined(this.hands.varied(tail), held(0, BEAT)) };
  }

  /** More of a walk that has found something, from where it has got to. */
  prolong(walk: Walk, from: Spot): Walk | undefined {
    const { manner, view, play } = walk;
    if (!manner || manner.style === 'single') return undefined;
    if (view && !this.random.chance(PERSISTENCE * Math.min(1, view.merit))) return undefined;
    return this.walk({ ...walk, manner, from }, 1.25 * play.length);
  }

  /** After a job that has found nothing. */
  givesUp({ view }: Walk): boolean {
    return view?.isOnBeatenTrack === true && this.random.chance(0.5);
  }

  private mannerAt({ trip: { manner } }: Spot, style: Style): Manner {
    const { random } = this;
    if (manner && manner.style !== 'single' && random.chance(LOYALTY)) return manner;
    return { style, habits: random.nextInt(0, 2 ** 30) };
  }

  private walk(walk: Omit<Walk, 'play'> & { manner: Manner }, frames: number): Walk {
    const { random, hands } = this;
    const beats = Math.ceil(Math.min(LONGEST, frames) / BEAT);
    // A game may care in just which frame a button comes.
    const length = BEAT * beats - (random.chance(0.1) ? random.nextInt(1, BEAT - 1) : 0);
    return { ...walk, play: hands.play(walk.manner, length, walk.from.recent(RECALLED_FRAMES)) };
  }
}
