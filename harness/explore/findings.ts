/** What a trial can come upon, and the place by which one is told from another. */
import { messageOf } from '../base/errors';
import { hex } from '../base/format';
import type { Fault, Panic } from '../base/records';
import type { Trouble } from '../session/mishap';
import type { ExploreFailure } from './options';

export interface Sighting {
  readonly place: string;
  /** How many frames of the trial it takes. */
  readonly frames: number;
  readonly isFault: boolean;
}

export interface Finding extends Omit<Sighting, 'isFault'>, Omit<ExploreFailure, 'script'> {}

export const GOAL = 'goal';
/** How the place of a broken invariant begins. */
export const CHECK = 'check';

/** After a wild jump the address is as good as random, but that of the last call is not. A compiler's trap is no such jump. */
const WILD: readonly Trouble['kind'][] = ['bad-jump', 'undefined-instruction'];

const withoutNumbers = (text: string): string => text.replace(/0x[\da-f]+|-?\d+/gi, '');

export function placeOfTrouble({ kind, message, file, line, backtrace }: Trouble): string {
  // A fault's message starts with its own kind.
  const what = kind === 'fault' ? message.split(/[ :]/, 1)[0] : kind;
  if (file) return `${what} ${file}:${line}`;
  if (WILD.includes(kind) && !/\btrap\b/.test(message)) return `${what} after ${hex(backtrace.at(1)?.address ?? 0)}`;
  const where = kind === 'hang' || kind === 'deadlock' ? backtrace.at(0)?.function : hex(backtrace.at(0)?.address ?? 0);
  return `${what} ${where ?? ''} ${kind === 'fault' ? '' : withoutNumbers(message)}`.trim();
}

/** As `strict` would have it. */
export const panicOf = ({ kind, address, message, source, frame, backtrace }: Fault): Panic => ({
  kind: 'fault',
  message: `${kind} at ${hex(address)}: ${message}`,
  ...source,
  frame,
  backtrace,
});

/** The calls that led to the throw from `caller` on, since the message may hold values. */
export function placeOfError(error: unknown, caller: string): string {
  const stack = String((error as Partial<Error> | undefined)?.stack).split('\n');
  const calls = stack.filter((line) => /^\s+at /.test(line));
  const end = calls.findIndex((line) => line.includes(caller));
  return `${CHECK} ${calls.slice(0, end < 0 ? undefined : end).join('') || withoutNumbers(messageOf(error))}`;
}
