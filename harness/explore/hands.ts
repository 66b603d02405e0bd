/** Ways to play on from somewhere. No one way suits menus, codes, mazes and jumps alike. */
import type { ConsoleSpec } from '../../cores/core';
import { buttonMask } from '../input/buttons';
import { PRESS_FRAMES } from '../input/script';
import { AXES, DIRECTIONS, generateMoves, RARE, without } from '../property/moves';
import { BEAT, playOfMoves, type Play } from './play';
import { Random } from './random';

/** Each with its share of the walks. `single` is one press, and `blind` is the play of `inputs`. */
export const STYLES = {
  single: 0,
  steer: 36,
  tap: 12,
  step: 6,
  mash: 20,
  blind: 12,
  sweep: 4,
  repeat: 5,
  keep: 3,
  chords: 5,
  idle: 6,
};
/** The same for a walk that follows a view. A single press is short, and its share falls with `Reaction.directness`. */
export const STYLES_FOR_VIEWS = {
  single: 700,
  steer: 30,
  tap: 5,
  step: 12,
  mash: 5,
  blind: 2,
  sweep: 3,
  repeat: 10,
  keep: 6,
  chords: 4,
  idle: 3,
};
export type Style = keyof typeof STYLES;

/** A style, and the seed of a player's habits in it: which buttons, and at what pace. One that has paid is used again. */
export interface Manner {
  readonly style: Style;
  readonly habits: number;
}

/** So much of the way to a spot bears on how it is played on from. */
export const RECALLED_FRAMES = 64;

/** Each is drawn as often as it is listed. */
export const CONFIRMS = ['A', 'A', 'A', 'CROSS', 'CROSS', 'CIRCLE', 'START'];
/** In beats, from one tap to the next. Many games take no button while a cursor or a piece is moving. */
const PACES = [1, 1, 1, 2, 2, 3, 5];

/** What a style has to go by. */
interface Scene {
  readonly past: Play;
  readonly habits: Random;
}

export class Hands {
  readonly all: readonly number[];
  private readonly directions: readonly number[];
  private readonly actions: readonly number[];
  private readonly confirms: readonly number[];
  private readonly axes: readonly number[];
  private readonly allowed: number;
  private readonly styles: Record<Exclude<Style, 'single'>, (play: Play, scene: Scene) => void> = {
    steer: (play, scene) => this.steer(play, scene),
    tap: (play, scene) => this.tap(play, scene),
    step: (play, scene) => this.step(play, scene),
    mash: (play, scene) => this.mash(play, scene),
    blind: (play) => play.set(playOfMoves(this.spec, generateMoves(this.random, this.buttons, play.length))),
    sweep: (play, scene) => this.sweep(play, scene),
    repeat: (play, scene) => this.repeat(play, scene),
    chords: (play, scene) => this.chords(play, scene),
    keep: (play, { past }) => play.fill(past.findLast((pressed) => pressed !== 0) ?? 0),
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

  /** `past` is how the game came to where it is. For one press there is `single`. */
  play({ style, habits }: Manner, frames: number, past: Play): Play {
    const scene = { past, habits: new Random(habits) };
    const play = new Uint16Array(frames);
    if (style !== 'single') this.styles[style](play, scene);
    return play.map((pressed) => this.possible(pressed));
  }

  /** The same with other buttons in its first press. */
  varied(play: Play): Play {
    const end = play.findIndex((pressed) => pressed !== play[0]);
    return play.slice().fill(this.random.oneOf(this.all), 0, end < 0 ? undefined : end);
  }

  /** A pad cannot report left with right, nor up with down. */
  private possible(pressed: number): number {
    const [across, along] = this.axes;
    const impossible = ((pressed & across) === across ? across : 0) | ((pressed & along) === along ? along : 0);
    return pressed & this.allowed & ~impossible;
  }

  private direction(random: Random): number {
    const { directions } = this;
    if (directions.length === 0 || random.chance(0.1)) return 0;
    return random.oneOf(directions) | (random.chance(0.2) ? random.oneOf(directions) : 0);
  }

  /** One press, after `pause` frames; and `lag` more for it to show. */
  single(button: number, { pause, lag }: { pause: number; lag: number }, held: number): Play {
    const start = Math.max(pause, held & button ? BEAT : 0);
    const play = new Uint16Array(start + BEAT + lag);
    return play.fill(button, start, start + (lag > 0 ? BEAT : PRESS_FRAMES));
  }

  /** Holds directions, some more than others, and works a few buttons, each to its own rhythm. */
  private steer(play: Play, { past, habits }: Scene): void {
    const { random, actions, confirms } = this;
    const stretch = habits.oneOf([3, 8, 8, 30]);
    const [favourite, bias] = [this.direction(habits), habits.oneOf([0, 0, 0.6, 0.9])];
    const next = (): number => (random.chance(bias) ? favourite : this.direction(random));
    let held = random.chance(0.6) ? this.lastDirection(past) || next() : next();
    for (let at = 0; at < play.length; held = next()) play.fill(held, at, (at += BEAT * random.nextInt(1, stretch)));
    const share = habits.oneOf([0, 0.2, 0.2, 0.5, 0.9]);
    for (const button of actions.filter((each) => habits.chance(confirms.includes(each) ? share + 0.4 : share))) {
      const [longest, gap] = [habits.oneOf([1, 1, 8, 16, 100]), habits.oneOf([2, 10, 30, 60])];
      let at = (past.at(-1) ?? 0) & button ? PRESS_FRAMES : 0;
      for (
        at += PRESS_FRAMES * random.nextInt(0, gap / 2);
        at < play.length;
        at += PRESS_FRAMES * random.nextInt(1, gap)
      ) {
        const end = Math.min(play.length, at + PRESS_FRAMES * random.nextInt(1, longest));
        for (; at < end; at++) play[at] |= button;
      }
    }
  }

  /** Presses what `next` gives, at an even pace. */
  private taps(play: Play, { past, habits }: Scene, next: () => number): void {
    const period = BEAT * habits.oneOf(PACES);
    for (let at = past.at(-1) ? BEAT : 0; at < play.length; at += period) play.fill(next(), at, at + period / 2);
  }

  /** One button at a time, from all or from a few. */
  private tap(play: Play, scene: Scene): void {
    const { random, all } = this;
    const { habits } = scene;
    const few = Array.from({ length: habits.nextInt(1, 4) }, () => habits.oneOf(all));
    const choices = habits.oneOf([all, all, few]);
    this.taps(play, scene, () => random.oneOf(choices));
  }

  /** Goes through titles, dialogue and menus with the button that says yes, and never the one that goes back. */
  private mash(play: Play, scene: Scene): void {
    const { random, all, directions, confirms } = this;
    const { habits } = scene;
    const yes = habits.oneOf(confirms.length > 0 && habits.chance(0.85) ? confirms : all);
    const wandering = directions.length > 0 ? habits.oneOf([0, 0.2, 0.5, 0.7]) : 0;
    let last = 0;
    const aside = (): number => (last = last !== 0 && random.chance(0.5) ? last : random.oneOf(directions));
    this.taps(play, scene, () => (random.chance(wandering) ? aside() : yes));
  }

  /** Taps directions, as in a maze or a list: mostly straight on, and seldom straight back. */
  private step(play: Play, scene: Scene): void {
    const { random, axes } = this;
    const choices = this.directions.length > 0 ? this.directions : this.all;
    let last = this.lastDirection(scene.past);
    this.taps(play, scene, () => {
      const next = last !== 0 && random.chance(0.3) ? last : random.oneOf(choices);
      return (last = axes.includes(next | last) && random.chance(0.8) ? random.oneOf(choices) : next);
    });
  }

  /** Goes to a list or a dial, and then says yes at each of its positions. */
  private sweep(play: Play, scene: Scene): void {
    const { random, directions, confirms, all } = this;
    const choices = directions.length > 0 ? directions : all;
    const [across, along] = [random.oneOf(choices), random.oneOf(choices)];
    const last = scene.past.findLast((pressed) => pressed !== 0 && !choices.includes(pressed));
    const yes = last && random.chance(0.7) ? last : random.oneOf(confirms.length > 0 ? confirms : all);
    let turn = -random.nextInt(0, 3);
    this.taps(play, scene, () => (turn++ < 0 ? across : turn % 2 ? along : yes));
  }

  private lastDirection(past: Play): number {
    const pad = this.axes[0] | this.axes[1];
    return (past.findLast((pressed) => pressed & pad) ?? 0) & pad;
  }

  /** What raised a count once may raise it until it overflows. */
  private repeat(play: Play, { past, habits }: Scene): void {
    const starts = [...past.keys()].filter((at) => past[at] & ~(past[at - 1] ?? 0));
    const presses = habits.oneOf([1, 1, 1, 1, 2, 2, 3, 4]);
    if (starts.length === 0) return;
    // The rhythm is that of the presses before the last.
    const period = starts.length > presses ? starts[starts.length - 1] - starts[starts.length - 1 - presses] : BEAT;
    const motif = past.subarray(-period);
    if (presses === 1 && habits.chance(0.5))
      return this.taps(play, { past, habits }, () => past[starts[starts.length - 1]]);
    play.forEach((_, at) => (play[at] = motif[at % motif.length]));
  }

  /** Two or three buttons at once, or many; in any frame. */
  private chords(play: Play, { habits }: Scene): void {
    const { random, all } = this;
    const [size, longest] = [habits.oneOf([2, 2, 3, 6]), habits.oneOf([BEAT, 2 * BEAT, 4 * BEAT, 32 * BEAT])];
    for (let at = 0; at < play.length; at += random.nextInt(0, PRESS_FRAMES)) {
      const pressed = Array.from({ length: size }, () => random.oneOf(all)).reduce((mask, button) => mask | button);
      play.fill(pressed, at, (at += random.nextInt(1, longest)));
    }
  }
}
