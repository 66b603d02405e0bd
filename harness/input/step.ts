import type { PadModel } from '../../cores/sockets';
import type { StickMove } from './pad-action';

/** Frames for which `press` holds a button by default, and then leaves it up: long enough for a 30 Hz game. */
export const PRESS_FRAMES = 2;
export const MAX_SCRIPT_FRAMES = 10_000_000;
export const DEFAULT_WITHIN = 600;
/** Under `skip lag`, a game that has not read the buttons for a minute is not expected to again. */
export const MAX_LAG_FRAMES = 3600;

export type Operator = '==' | '!=' | '<' | '<=' | '>' | '>=';

/** `value` is as written: a number, an enum's name, `true` or `false`. */
export interface Comparison {
  readonly kind: 'compare';
  readonly path: string;
  readonly operator: Operator;
  readonly value: string;
}

/** A log record that contains `text`, or a call of the function that it names. */
export interface Occurrence {
  readonly kind: 'log' | 'call';
  readonly text: string;
}

export type Condition = Comparison | Occurrence;

/** Ports count from 1, and `null` is nothing. A `target` is a file on the disc, or a sector. */
export type PlugStep =
  | { readonly kind: 'plug'; readonly port: number; readonly model: PadModel | null }
  | { readonly kind: 'card'; readonly port: number; readonly card: string | null }
  | { readonly kind: 'lid'; readonly isOpen: boolean }
  | { readonly kind: 'disc'; readonly disc: string | null }
  | { readonly kind: 'fail'; readonly target: string | number; readonly times?: number };

/** `options` are those of `boot`, as JSON. `players` has the parent first. A `place` is as for `runTo`, or a cycle. */
export type PowerStep =
  | { readonly kind: 'boot'; readonly path: string | undefined; readonly options: string | undefined }
  | { readonly kind: 'link'; readonly players: readonly number[] }
  | { readonly kind: 'unplug' }
  | { readonly kind: 'restart' }
  | { readonly kind: 'stop'; readonly place: string | number; readonly within: number };

/**
 * One line of a replay. `pad` is the number after its `p`: a pad of a PS1, or one of several GBAs. A `release` with no
 * buttons releases all. `line` is the first that says it.
 */
export type Step = (
  | { readonly kind: 'wait' | 'lag'; readonly frames: number }
  | { readonly kind: 'press'; readonly pad: number; readonly buttons: readonly string[]; readonly frames: number }
  | { readonly kind: 'hold' | 'release'; readonly pad: number; readonly buttons: readonly string[] }
  | StickMove
  | PlugStep
  | { readonly kind: 'snapshot'; readonly name: string }
  | { readonly kind: 'skip' }
  | PowerStep
  | { readonly kind: 'until'; readonly condition: Condition; readonly within: number }
  | { readonly kind: 'expect'; readonly condition: Condition }
  | { readonly kind: 'set'; readonly path: string; readonly value: string }
) & { readonly line?: number; readonly pad?: number };
