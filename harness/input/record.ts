/** Turns what was done to a machine back into a replay. */
import type { ConsoleSpec } from '../../cores/core';
import { buttonNames } from './buttons';
import { Script } from './script';
import { PRESS_FRAMES, type Step } from './step';

/** Builds a tidy script from the state of the pads, frame by frame. */
export class Recorder {
  private readonly steps: Step[] = [];
  /** As far as the steps have told it, and as it is now. */
  private readonly told: number[];
  private readonly pressed: number[];

  /** `held` has the buttons that are down on each pad at the start. */
  constructor(
    private readonly spec: ConsoleSpec,
    held: readonly number[] = [],
  ) {
    this.told = Array.from({ length: spec.padCount }, (_, pad) => held[pad] ?? 0);
    this.pressed = this.told.slice();
  }

  /** `pad` counts from 0. */
  setButtons(pad: number, pressed: number): void {
    this.pressed[pad] = pressed;
  }

  /** For a step that neither presses nor waits. */
  add(step: Step): void {
    this.steps.push(step);
  }

  /** `pad` is the player who runs, if it is another GBA. */
  wait(frames: number, pad?: number): void {
    this.tellButtons();
    const last = this.steps.at(-1);
    if (last?.kind === 'wait' && last.pad === pad)
      this.steps[this.steps.length - 1] = waiting(last.frames + frames, pad);
    else this.steps.push(waiting(frames, pad));
  }

  /** Before any time passes. */
  tellButtons(): void {
    this.pressed.forEach((pressed, index) => {
      const told = this.told[index] ?? 0;
      const changes = { release: told & ~pressed, hold: pressed & ~told };
      for (const kind of ['release', 'hold'] as const) {
        if (changes[kind]) this.steps.push({ kind, pad: index + 1, buttons: buttonNames(this.spec, changes[kind]) });
      }
      this.told[index] = pressed;
    });
  }

  /** After a restart, which lets go of them with no line. */
  forgetButtons(pad: number): void {
    this.told[pad] = this.pressed[pad] = 0;
  }

  script(): Script {
    return new Script(withPresses(this.steps));
  }
}

const waiting = (frames: number, pad: number | undefined): Step =>
  pad ? { kind: 'wait', frames, pad } : { kind: 'wait', frames };

/** Hold, wait, release and a short wait say the same as one `press`. */
function withPresses(steps: readonly Step[]): Step[] {
  const tidy: Step[] = [];
  for (let i = 0; i < steps.length; i++) {
    const [hold, down, release, up]: (Step | undefined)[] = steps.slice(i, i + 4);
    const isPress =
      hold?.kind === 'hold' &&
      down?.kind === 'wait' &&
      release?.kind === 'release' &&
      up?.kind === 'wait' &&
      hold.pad === release.pad &&
      down.pad === up.pad &&
      String(hold.buttons) === String(release.buttons) &&
      up.frames >= PRESS_FRAMES;
    if (isPress) {
      tidy.push({ ...hold, kind: 'press', frames: down.frames });
      if (up.frames > PRESS_FRAMES) tidy.push(waiting(up.frames - PRESS_FRAMES, up.pad));
      i += 3;
    } else {
      tidy.push(steps[i]);
    }
  }
  return tidy;
}
