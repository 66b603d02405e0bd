import type { Width } from '../../cores/core';
import type { Call } from '../call/call';
import type { PadAction } from '../input/pad-action';

/** One thing that a test did to a machine. */
export type Action =
  | PadAction
  | { readonly kind: 'poke'; readonly address: number; readonly width: Width; readonly value: number }
  | { readonly kind: 'run-to'; readonly address: number; readonly maxCycles: number }
  | { readonly kind: 'call'; readonly call: Call };

/** All that was done to a machine, newest first. It is never changed, so forks share their past. */
export interface Journal {
  readonly action: Action;
  readonly previous: Journal | undefined;
  /** How many actions there have been, counting each frame of a run as one. */
  readonly length: number;
}

/** Runs in a row become one. */
export function append(journal: Journal | undefined, action: Action): Journal {
  const length = (journal?.length ?? 0) + (action.kind === 'run' ? action.frames : 1);
  if (journal?.action.kind === 'run' && action.kind === 'run') {
    const frames = journal.action.frames + action.frames;
    return { action: { kind: 'run', frames }, previous: journal.previous, length };
  }
  return { action, previous: journal, length };
}

/** What was done after the first `skipped` actions, oldest first. */
export function actionsOf(journal: Journal | undefined, skipped = 0): Action[] {
  const actions: Action[] = [];
  for (let entry = journal; entry && entry.length > skipped; entry = entry.previous) {
    const { action, length } = entry;
    actions.push(action.kind === 'run' ? { kind: 'run', frames: Math.min(action.frames, length - skipped) } : action);
  }
  return actions.reverse();
}
