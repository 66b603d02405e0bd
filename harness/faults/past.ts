/** What only a replay can tell. */
import type { StackFrame } from '../base/records';

export interface Moment {
  /** From 1. */
  readonly frame: number;
  readonly cycle: number;
}

/** When a fault came, and its address. */
export interface Scene extends Moment {
  readonly address: number;
}

export interface Past {
  /** Runs again on a copy, and once `frames` are over shows each instruction to `isLast`, until that says yes. */
  rewatch(isLast: (pc: number) => boolean, frames?: number): void;
  /** The stack when the instruction at `pc` last stored to a register, or to the scene's address. */
  stackAtStore(pc: number, scene: Scene): readonly StackFrame[] | undefined;
}
