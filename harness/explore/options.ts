import type { ConsoleSpec } from '../../cores/core';
import type { Machine } from '../api/machine';
import { checkInteger, checkOptions, shown } from '../base/arguments';
import { InputError } from '../base/errors';
import type { Fault, Panic } from '../base/records';
import type { Script } from '../input/script';
import type { Condition } from '../input/step';
import { checkButtons } from '../property/moves';

export interface ExploreOptions {
  /** How many frames to emulate at most, with those for shrinking. Default 20,000. */
  frames?: number;
  /** Default 0. */
  seed?: number;
  /** The buttons to play with. Default: all. */
  buttons?: readonly string[];
  /** A goal, asked after each frame. It ends the search. */
  until?(game: Machine): unknown;
  /** A hint: each new value counts as somewhere new. */
  progress?(game: Machine): unknown;
  /** Called after each frame. It throws where an invariant is broken. */
  check?(game: Machine): unknown;
  /** Also looks for missed frames. `30` is for a game that is meant to run at 30 Hz. */
  frameRate?: boolean | number;
}

export interface ExploreFailure {
  /** A panic, a crash, a hang, or as kind `fault` a misuse of the hardware. */
  readonly panic?: Panic;
  /** The fault itself, where it is one. */
  readonly fault?: Fault;
  /** What `check` threw; or an Error for a missed frame, or for an exit with a code other than 0. */
  readonly error?: unknown;
  /** Ends with the frame in which it shows. */
  readonly script: Script;
}

export interface ExploreResult {
  /** The script that meets `until`, if one was found. */
  readonly reached: Script | undefined;
  /** One for each place, in the order in which they were found. */
  readonly failures: ExploreFailure[];
  /** Together they run all the code that was reached on the way to no failure. */
  readonly replays: Script[];
  /** How many were emulated. */
  readonly frames: number;
  /** How many bytes of code ran. */
  readonly code: number;
}

/** What is asked of each frame. */
export interface Rules extends Pick<ExploreOptions, 'until' | 'progress' | 'check' | 'frameRate'> {
  /** As `until`, in the words of a replay. */
  readonly goal?: Condition;
}

export interface Brief extends Rules {
  readonly frames: number;
  readonly seed: number;
  readonly buttons: readonly string[];
}

const DEFAULT_FRAMES = 20_000;
export const MAX_FPS = 60;
const CALLBACKS = ['until', 'progress', 'check'] as const;

export function checkExploreOptions(spec: ConsoleSpec, options: ExploreOptions | undefined): Brief {
  const given = checkOptions(options, ['frames', 'seed', 'buttons', ...CALLBACKS, 'frameRate']);
  const { frames = DEFAULT_FRAMES, seed = 0, buttons, frameRate = false } = given;
  for (const name of CALLBACKS) {
    if (given[name] !== undefined && typeof given[name] !== 'function')
      throw new InputError(`${name} must be a function of the game, not ${shown(given[name])}`);
  }
  return {
    ...given,
    frames: checkInteger('frames', frames, 1),
    seed: checkInteger('seed', seed, Number.MIN_SAFE_INTEGER),
    buttons: checkButtons(buttons, Object.keys(spec.buttons)),
    frameRate: typeof frameRate === 'boolean' ? frameRate : checkInteger('frameRate', frameRate, 1, MAX_FPS),
  };
}
