import type { Core, Width } from '../../cores/core';
import { applyPlug, type PlugAction } from './plug-action';

export const STICK_MAX = 255;

/** Where a stick is moved to: 0 to 255 on each axis, 128 at rest. */
export interface StickMove {
  readonly kind: 'stick';
  readonly pad: number;
  readonly stick: 'left' | 'right';
  readonly x: number;
  readonly y: number;
}

/** What is done to a core from outside, and takes no time. Pads count from 0 here, and from 1 in a replay. */
export type Input =
  | { readonly kind: 'buttons'; readonly pad: number; readonly pressed: number }
  | StickMove
  | PlugAction
  | { readonly kind: 'poke'; readonly address: number; readonly width: Width; readonly value: number };

export type PadAction = Input | { readonly kind: 'run'; readonly frames: number };

/** For a session, and for the play page, which has a core alone. */
export function applyInput(core: Core, input: Input): void {
  switch (input.kind) {
    case 'buttons':
      return core.setButtons(input.pad, input.pressed);
    case 'stick':
      return core.setStick?.(input.pad, input.stick, input.x, input.y);
    case 'poke':
      return core.poke(input.address, input.width, input.value);
    default:
      return applyPlug(core, input);
  }
}
