/** Generated play is a list of moves. Any move can be dropped and the rest is still something a hand could do. */
import { shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { splitButtons } from '../input/buttons';
import { PRESS_FRAMES, type Step } from '../input/script';

interface Random {
  /** Both ends are included. */
  nextInt(least: number, most: number): number;
}

export interface Move {
  /** Down for all of the move. */
  readonly held: readonly string[];
  /** Down for `frames` and then up, as `press` does; with none, the move just waits. */
  readonly tapped: readonly string[];
  readonly frames: number;
}

export const framesOfMove = ({ tapped, frames }: Move): number => frames + (tapped.length > 0 ? PRESS_FRAMES : 0);

export const without = (buttons: readonly string[], unwanted: readonly string[]): string[] =>
  buttons.filter((button) => !unwanted.includes(button));

/** The option that says which buttons to play with. */
export function checkButtons(buttons: unknown, known: readonly string[]): readonly string[] {
  if (buttons === undefined) return known;
  if (!Array.isArray(buttons) || buttons.length === 0) {
    throw new InputError(`buttons must be a list such as ['A', 'LEFT'], not ${shown(buttons)}`);
  }
  return [...new Set(buttons.flatMap((button) => splitButtons(button, known)))];
}

export function stepsOf(moves: readonly Move[]): Step[] {
  const steps: Step[] = [];
  let down: readonly string[] = [];
  const change = (kind: 'hold' | 'release', buttons: readonly string[]): void => {
    if (buttons.length > 0) steps.push({ kind, pad: 1, buttons });
  };
  for (const { held, tapped, frames } of moves) {
    change('release', without(down, held));
    change('hold', without(held, down));
    down = held;
    const last = steps.at(-1);
    if (tapped.length > 0) steps.push({ kind: 'press', pad: 1, buttons: tapped, frames });
    else if (last?.kind === 'wait') steps[steps.length - 1] = { kind: 'wait', frames: last.frames + frames };
    else steps.push({ kind: 'wait', frames });
  }
  return steps;
}

export const AXES = [
  ['LEFT', 'RIGHT'],
  ['UP', 'DOWN'],
];
export const DIRECTIONS = AXES.flat();
/** Played less often than the others; these mostly pause a game. */
export const RARE = ['START', 'SELECT', 'L3', 'R3'];

/** One player for one script. Each has habits, since even-handed play seldom gets far in any direction. */
class Hand {
  private readonly directions: string[];
  private readonly actions: string[];
  /** Percentages. */
  private readonly tapping: number;
  private readonly holding: number;
  /** The longest wait. */
  private readonly pause: number;
  private held: readonly string[] = [];
  private tapped: readonly string[] = [];

  constructor(
    private readonly random: Random,
    buttons: readonly string[],
  ) {
    const liked = buttons.flatMap((button) =>
      new Array<string>(RARE.includes(button) ? 1 : this.oneOf([1, 3, 12])).fill(button),
    );
    this.actions = without(liked, DIRECTIONS);
    this.directions = without(liked, this.actions);
    this.tapping = this.oneOf([30, 60, 90]);
    this.holding = this.oneOf([0, 50, 90]);
    this.pause = this.oneOf([6, 20, 60]);
  }

  move(): Move {
    if (this.chance(40)) this.held = this.grip();
    const { held } = this;
    const tapped = this.chance(this.tapping) ? (this.tapped = this.tap()) : [];
    if (tapped.length === 0) return { held, tapped, frames: this.random.nextInt(2, this.pause) };
    return { held, tapped, frames: this.chance(85) ? PRESS_FRAMES : this.random.nextInt(3, 20) };
  }

  private grip(): string[] {
    if (!this.chance(this.holding)) return [];
    const first = this.anyOf(this.directions);
    const axis = AXES.find((both) => both.includes(first[0])) ?? [];
    const diagonal = this.chance(20) ? this.anyOf(without(this.directions, axis)) : [];
    return [...first, ...diagonal, ...(this.chance(20) ? this.anyOf(without(this.actions, RARE)) : [])];
  }

  private tap(): readonly string[] {
    const thumbIsFree = !this.held.some((button) => DIRECTIONS.includes(button));
    // Menus and counters are reached by the same tap again.
    const again = without(this.tapped, thumbIsFree ? this.held : [...this.held, ...DIRECTIONS]);
    if (again.length > 0 && this.chance(30)) return again;
    if (thumbIsFree && this.directions.length > 0 && this.chance(50)) return this.anyOf(this.directions);
    const free = without(this.actions, this.held);
    const first = this.anyOf(free);
    return this.chance(10) ? [...first, ...this.anyOf(without(free, first))] : first;
  }

  private chance(percent: number): boolean {
    return this.random.nextInt(0, 99) < percent;
  }

  private oneOf<T>(choices: readonly T[]): T {
    return choices[this.random.nextInt(0, choices.length - 1)];
  }

  private anyOf(buttons: readonly string[]): string[] {
    return buttons.length > 0 ? [this.oneOf(buttons)] : [];
  }
}

/** Moves that take exactly `frames`. */
export function generateMoves(random: Random, buttons: readonly string[], frames: number): Move[] {
  const hand = new Hand(random, buttons);
  const moves: Move[] = [];
  for (let left = frames; left > 0;) {
    const move = hand.move();
    const fitting = framesOfMove(move) <= left ? move : { held: move.held, tapped: [], frames: left };
    moves.push(fitting);
    left -= framesOfMove(fitting);
  }
  return moves;
}
