import { framesOf, writeStep } from './lines';
import type { Step } from './step';

export { MAX_SCRIPT_FRAMES, PRESS_FRAMES, type Step } from './step';

/** Input for `play`. `String(script)` is the text of a replay file. */
export class Script {
  /** How many frames playing it takes. Lag and what `until` waits come on top. */
  readonly frames: number;

  /** `name` is what errors call it. */
  constructor(
    readonly steps: readonly Step[],
    readonly name = 'the script',
  ) {
    this.frames = steps.reduce((sum, step) => sum + framesOf(step), 0);
  }

  toString(): string {
    return this.steps.map((step) => `${writeStep(step)}\n`).join('');
  }
}
