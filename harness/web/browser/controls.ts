/** The keyboard and a gamepad, as a console's first pad. */
import type { ConsoleSpec } from '../../../cores/core';
import type { Move } from '../protocol';
import { isShortcut } from './dom';

/** Each button's key, by its place on the keyboard, and its number on a standard gamepad. */
const BINDINGS: Readonly<Record<string, readonly [key: string, gamepad: number]>> = {
  UP: ['ArrowUp', 12],
  DOWN: ['ArrowDown', 13],
  LEFT: ['ArrowLeft', 14],
  RIGHT: ['ArrowRight', 15],
  START: ['Enter', 9],
  SELECT: ['ShiftRight', 8],
  A: ['KeyX', 0],
  B: ['KeyZ', 2],
  L: ['KeyA', 4],
  R: ['KeyS', 5],
  CROSS: ['KeyX', 0],
  CIRCLE: ['KeyC', 1],
  SQUARE: ['KeyZ', 2],
  TRIANGLE: ['KeyS', 3],
  L1: ['KeyQ', 4],
  R1: ['KeyW', 5],
  L2: ['Digit1', 6],
  R2: ['Digit2', 7],
  L3: ['Digit3', 10],
  R3: ['Digit4', 11],
};

/** Which axis of the left stick works each direction, on a console that has no stick. */
const DIRECTIONS: Readonly<Record<string, readonly [axis: number, sign: number]>> = {
  LEFT: [0, -1],
  RIGHT: [0, 1],
  UP: [1, -1],
  DOWN: [1, 1],
};

const STICK_REST = 128;
/** Coarse steps keep a trembling thumb out of the replay. */
const STICK_STEP = 32;

const stickValue = (axis = 0): number =>
  Math.min(255, STICK_REST + Math.trunc((axis * 1.1 * STICK_REST) / STICK_STEP) * STICK_STEP);

export const keyLabel = (button: string): string =>
  BINDINGS[button][0].replace(/^(Key|Digit|Arrow)/, '').replace('ShiftRight', 'Right Shift');

export class Controls {
  private readonly names: string[];
  private readonly held = new Set<string>();
  /** A tap shorter than a frame still counts for one. */
  private readonly tapped = new Set<string>();
  private readonly movedSticks = new Set<string>();

  constructor(
    private readonly spec: ConsoleSpec,
    private readonly hasSticks: boolean,
  ) {
    this.names = Object.keys(spec.buttons);
    addEventListener('keydown', (event) => {
      if (!isShortcut(event) || !this.names.some((name) => BINDINGS[name][0] === event.code)) return;
      event.preventDefault();
      this.held.add(event.code);
      this.tapped.add(event.code);
    });
    addEventListener('keyup', ({ code }) => this.held.delete(code));
    addEventListener('blur', () => this.held.clear());
  }

  private get gamepad(): Gamepad | undefined {
    return navigator.getGamepads().find(Boolean) ?? undefined;
  }

  get down(): string[] {
    const { gamepad } = this;
    return this.names.filter((name) => {
      const [key, number] = BINDINGS[name];
      const [axis, sign] = (!this.hasSticks && DIRECTIONS[name]) || [0, 0];
      return (
        this.held.has(key) ||
        this.tapped.has(key) ||
        gamepad?.buttons[number]?.pressed ||
        sign * (gamepad?.axes[axis] ?? 0) > 0.5
      );
    });
  }

  /** For the next frame. */
  take(): Move[] {
    const pressed = this.down.reduce((mask, name) => mask | (1 << this.spec.buttons[name]), 0);
    this.tapped.clear();
    const axes = (this.hasSticks && this.gamepad?.axes) || [];
    const sticks = (['left', 'right'] as const).flatMap((stick, i): Move[] => {
      const [x, y] = [axes[2 * i], axes[2 * i + 1]].map(stickValue);
      if (x !== STICK_REST || y !== STICK_REST) this.movedSticks.add(stick);
      return this.movedSticks.has(stick)
        ? [{ kind: 'stick', pad: 0, stick, x: Math.max(0, x), y: Math.max(0, y) }]
        : [];
    });
    return [{ kind: 'buttons', pad: 0, pressed }, ...sticks];
  }
}
