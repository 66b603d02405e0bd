/** Mistakes in SDKs that do no harm, and that every program which uses the function would be blamed for. */
import type { FaultKind } from '../../cores/core';
import type { StackFrame } from '../base/records';

const HARMLESS: readonly (readonly [kind: FaultKind, fn: string])[] = [
  // PSYQo counts its silent sample in bytes, where DMA counts words.
  ['buffer-overflow', 'psyqo::SPU::initialize'],
];

/** The function, or one that it calls. */
const DEPTH = 2;

export const isHarmless = (kind: FaultKind, stack: readonly StackFrame[]): boolean =>
  stack.slice(0, DEPTH).some((frame) => HARMLESS.some((known) => known[0] === kind && known[1] === frame.function));
