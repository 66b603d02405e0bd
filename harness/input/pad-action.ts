export const STICK_MAX = 255;

/** Where a stick is moved to: 0 to 255 on each axis, 128 at rest. */
export interface StickMove {
  readonly kind: 'stick';
  readonly pad: number;
  readonly stick: 'left' | 'right';
  readonly x: number;
  readonly y: number;
}

/** Input as a core takes it. Pads count from 0 here, and from 1 in a replay. */
export type PadAction =
  | { readonly kind: 'run'; readonly frames: number }
  | { readonly kind: 'buttons'; readonly pad: number; readonly pressed: number }
  | StickMove;
