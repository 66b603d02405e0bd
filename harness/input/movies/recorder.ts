import type { ConsoleSpec } from '../../../cores/core';
import { buttonNames } from '../buttons';
import { MAX_SCRIPT_FRAMES, type Step } from '../script';
import { tooLong } from './refusals';

export const STICK_AT_REST = 128;

/** Turns the state of the pads in each frame into the steps of a script. */
export class Recorder {
  /** Frames ended so far. */
  frames = 0;
  private readonly steps: Step[] = [];
  private readonly pressed: number[];
  private readonly sticks = new Map<string, number>();
  /** Equal steps are one object, so that a movie at the frame limit fits in memory. */
  private readonly shared = new Map<string, Step>();
  private waiting = 0;

  constructor(private readonly spec: ConsoleSpec) {
    this.pressed = new Array<number>(spec.padCount).fill(0);
  }

  /** `pad` counts from 1; `pressed` is a mask of the console's button bits. */
  setButtons(pad: number, pressed: number): void {
    const before = this.pressed[pad - 1];
    this.pressed[pad - 1] = pressed;
    this.change('release', pad, before & ~pressed);
    this.change('hold', pad, pressed & ~before);
  }

  setStick(pad: number, stick: 'left' | 'right', x: number, y: number): void {
    const key = `${pad} ${stick}`;
    const position = x * 256 + y;
    if (position === (this.sticks.get(key) ?? STICK_AT_REST * 256 + STICK_AT_REST)) return;
    this.sticks.set(key, position);
    this.endWait();
    this.add(`${key} ${position}`, () => ({ kind: 'stick', pad, stick, x, y }));
  }

  endFrame(): void {
    if (++this.frames > MAX_SCRIPT_FRAMES) throw tooLong();
    this.waiting++;
  }

  /** As when a movie ends in its own emulator, nothing stays held. */
  finish(): Step[] {
    this.endWait();
    for (let pad = 1; pad <= this.spec.padCount; pad++) {
      this.setButtons(pad, 0);
      for (const stick of ['left', 'right'] as const) this.setStick(pad, stick, STICK_AT_REST, STICK_AT_REST);
    }
    return this.steps;
  }

  private change(kind: 'hold' | 'release', pad: number, mask: number): void {
    if (mask === 0) return;
    this.endWait();
    this.add(`${pad} ${kind} ${mask}`, () => ({ kind, pad, buttons: buttonNames(this.spec, mask) }));
  }

  private endWait(): void {
    const frames = this.waiting;
    if (frames > 0) this.add(`wait ${frames}`, () => ({ kind: 'wait', frames }));
    this.waiting = 0;
  }

  private add(key: string, make: () => Step): void {
    let step = this.shared.get(key);
    if (!step) this.shared.set(key, (step = make()));
    this.steps.push(step);
  }
}
