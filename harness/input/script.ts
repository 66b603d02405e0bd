import type { StickMove } from './pad-action';

/** Frames for which `press` holds a button by default, and then leaves it up: long enough for a 30 Hz game. */
export const PRESS_FRAMES = 2;
export const MAX_SCRIPT_FRAMES = 10_000_000;

/** One line of a replay. `pad` is 1 or 2; a `release` with no buttons releases all. `line` is the first that says it. */
export type Step = (
  | { readonly kind: 'wait'; readonly frames: number }
  | { readonly kind: 'press'; readonly pad: number; readonly buttons: readonly string[]; readonly frames: number }
  | { readonly kind: 'hold' | 'release'; readonly pad: number; readonly buttons: readonly string[] }
  | StickMove
  | { readonly kind: 'snapshot'; readonly name: string }
) & { readonly line?: number };

export function framesOf(step: Step): number {
  if (step.kind === 'wait') return step.frames;
  return step.kind === 'press' ? step.frames + PRESS_FRAMES : 0;
}

function argumentsOf(step: Step): (string | number)[] {
  switch (step.kind) {
    case 'wait':
      return [step.frames];
    case 'press':
      return [step.buttons.join('+'), step.frames === PRESS_FRAMES ? '' : step.frames];
    case 'stick':
      return [step.stick, step.x, step.y];
    case 'snapshot':
      return [step.name];
    default:
      return [step.buttons.join('+')];
  }
}

function formatStep(step: Step): string {
  const pad = 'pad' in step && step.pad > 1 ? `p${step.pad}` : '';
  return [pad, step.kind, ...argumentsOf(step)].filter((word) => word !== '').join(' ');
}

/** Input for `play`. `String(script)` is the text of a replay file. */
export class Script {
  /** How many frames playing it takes. */
  readonly frames: number;

  /** `name` is what errors call it. */
  constructor(
    readonly steps: readonly Step[],
    readonly name = 'the script',
  ) {
    this.frames = steps.reduce((sum, step) => sum + framesOf(step), 0);
  }

  toString(): string {
    return this.steps.map((step) => `${formatStep(step)}\n`).join('');
  }
}
