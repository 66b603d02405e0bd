/** Ways to play on from somewhere. No one way suits menus, codes, mazes and jumps alike. */
import type { ConsoleSpec } from '../../cores/core';
import { buttonMask } from '../input/buttons';
import { PRESS_FRAMES } from '../input/script';
import { AXES, DIRECTIONS, generateMoves, RARE, without } from '../property/moves';
import { BEAT, playOfMoves, type Play } from './play';
import type { Random } from './random';

/** Each with its share of the frames. `single` tries each button in turn, and `blind` is the play of `inputs`. */
export const STYLES = { single: 8, steer: 28, tap: 14, step: 16, mash: 12, blind: 10, repeat: 5, chords: 2, idle: 3 };
export type Style = keyof typeof STYLES;

/** Each is drawn as often as it is listed. */
const CONFIRMS = ['A', 'A', 'A', 'CROSS', 'CROSS', 'CIRCLE', 'START'];

export class Hands {
  private readonly all: readonly number[];
  private readonly directions: readonly number[];
  private readonly actions: readonly number[];
  private readonly confirms: readonly number[];
  private readonly axes: readonly number[];
  private readonly allowed: number;
  private readonly styles: Record<Style, (play: Play, past: Play, turn: number) => void> = {
    single: (play, _, turn) => play.fill(this.all[turn % this.all.length], PRESS_FRAMES, BEAT),
    steer: (play, past) => this.steer(play, past),
    tap: (play, past) => this.tap(play, past),
    step: (play, past) => this.step(play, past),
    mash: (play, past) => this.mash(play, past),
    blind: (play) => play.set(playOfMoves(this.spec, generateMoves(this.random, this.buttons, play.length))),
    repeat: (play, past) => this.repeat(play, past),
    chords: (play) => this.chords(play),
    idle: () => undefined,
  };

  constructor(
    private readonly spec: ConsoleSpec,
    private readonly buttons: readonly string[],
    private readonly random: Random,
  ) {
    const bits = (names: readonly string[]): number[] => names.map((name) => buttonMask(spec, [name]));
    this.all = bits([...DIRECTIONS.filter((name) => buttons.includes(name)), ...without(buttons, DIRECTIONS)]);
    this.directions = bits(buttons.filter((name) => DIRECTIONS.includes(name)));
    this.actions = bits(without(buttons, [...DIRECTIONS, ...RARE]));
    this.confirms = bits(CONFIRMS.filter((name) => buttons.includes(name)));
    this.axes = AXES.map((axis) => buttonMask(spec, axis));
    this.allowed = buttonMask(spec, buttons);
  }

  /** `past` is how the game came to where it is, and `turn` how many single presses have been tried there. */
  play(style: Style, frames: number, past: Play, turn: number): Play {
    const play = new Uint16Array(frames);
    this.styles[style](play, past, turn);
    return play.map((pressed) => this.possible(pressed));
  }

  /** A pad cannot report left with right, nor up with down. */
  private possible(pressed: number): number {
    return this.axes.reduce((rest, axis) => ((rest & axis) === axis ? rest & ~axis : rest), pressed & this.allowed);
  }

  private direction(): number {
    const { random, directions } = this;
    if (directions.length === 0 || random.chance(0.1)) return 0;
    return random.oneOf(directions) | (random.chance(0.2) ? random.oneOf(directions) : 0);
  }

  /** Holds a direction, at first most often the one that led here, and works some buttons, each to its own rhythm. */
  private steer(play: Play, past: Play): void {
    const { random } = this;
    const stretch = random.oneOf([3, 8, 40]);
    const last = this.lastDirection(past);
    let held = last !== 0 && random.chance(0.6) ? last : this.direction();
    for (let at = 0; at < play.length; held = this.direction()) {
      play.fill(held, at, (at += BEAT * random.nextInt(1, stretch)));
    }
    const share = random.oneOf([0.2, 0.6, 0.9]);
    for (const button of this.actions.filter(() => random.chance(share))) {
      const [longest, gap] = [random.oneOf([1, 4, 30]), random.oneOf([2, 8, 20])];
      for (
        let at = PRESS_FRAMES * random.nextInt(0, gap);
        at < play.length;
        at += PRESS_FRAMES * random.nextInt(1, gap)
      ) {
        const end = Math.min(play.length, at + PRESS_FRAMES * random.nextInt(1, longest));
        for (; at < end; at++) play[at] |= button;
      }
    }
  }

  /** One button at a time, from all or from a few. */
  private tap(play: Play, past: Play): void {
    const { random, all } = this;
    const few = Array.from({ length: random.nextInt(1, 4) }, () => random.oneOf(all));
    const choices = random.oneOf([all, all, few]);
    const period = BEAT * random.oneOf([1, 1, 1, 2, 4]);
    for (let at = past.at(-1) ? BEAT : 0; at < play.length; at += period) {
      play.fill(random.oneOf(choices), at, at + period / 2);
    }
  }

  /** Goes through titles, dialogue and menus with the button that says yes, and never the one that goes back. */
  private mash(play: Play, past: Play): void {
    const { random, all, directions } = this;
    const last = past.findLast((pressed) => pressed !== 0) ?? 0;
    const isKnown = this.confirms.length > 0 && random.chance(0.85);
    const yes = this.confirms.includes(last) && random.chance(0.5) ? last : random.oneOf(isKnown ? this.confirms : all);
    const [period, wandering] = [BEAT * random.oneOf([1, 2, 3]), random.oneOf([0, 0, 0.3])];
    for (let at = PRESS_FRAMES; at < play.length; at += period) {
      const isAside = random.chance(wandering) && directions.length > 0;
      play.fill(isAside ? random.oneOf(directions) : yes, at, at + period / 2);
    }
  }

  /** Taps directions, as in a maze or a list: mostly straight on, and seldom straight back. */
  private step(play: Play, past: Play): void {
    const { random, axes } = this;
    const choices = this.directions.length > 0 ? this.directions : this.all;
    const period = BEAT * random.oneOf([1, 1, 1, 2, 4]);
    let last = this.lastDirection(past);
    for (let at = past.at(-1) ? BEAT : 0; at < play.length; at += period) {
      const next = last !== 0 && random.chance(0.3) ? last : random.oneOf(choices);
      last = axes.includes(next | last) && random.chance(0.8) ? random.oneOf(choices) : next;
      play.fill(last, at, at + period / 2);
    }
  }

  private lastDirection(past: Play): number {
    const pad = this.axes[0] | this.axes[1];
    return (past.findLast((pressed) => pressed & pad) ?? 0) & pad;
  }

  /** What raised a count once may raise it until it overflows. */
  private repeat(play: Play, past: Play): void {
    const motif = past.subarray(-BEAT * this.random.oneOf([1, 1, 2, 3, 4, 8]));
    if (motif.length > 0) play.forEach((_, at) => (play[at] = motif[at % motif.length]));
  }

  /** Several buttons at once, in any frame. */
  private chords(play: Play): void {
    const { random } = this;
    for (let at = 0; at < play.length;) {
      const pressed = this.all.reduce((mask, button) => (random.chance(0.3) ? mask | button : mask), 0);
      play.fill(pressed, at, (at += random.nextInt(1, 2 * BEAT)));
    }
  }
}
